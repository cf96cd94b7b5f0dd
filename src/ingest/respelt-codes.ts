import type { CropTotal } from '../fields/summary.js';
import { currentRelease, releaseFile, seasonsOf } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import { infoOf, type StagedInfo } from '../store/release.js';

/** A code as a column of numbers would leave it, in one case of letters. */
function plainly({ code }: CropTotal): string {
  return code.toLowerCase().replace(/^0+(?=\d)|\.0+$/g, '');
}

/** The crop codes that another season spells differently, as "014" and "14". A rotation has them as two crops. */
export function respeltCodes(
  { data, before }: Draft,
  { crops }: StagedInfo,
  season: number | undefined,
): [own: string, other: string][] {
  if (!before || season === undefined) return [];
  const releases = [currentRelease(before), ...seasonsOf(before.releases).values()];
  const others = releases
    .filter((release) => release.season !== season)
    .flatMap((release) => infoOf(releaseFile(data, before.slug, release)).crops);
  const own = new Set(crops.map(({ code }) => code));
  const lacking = new Map(others.filter(({ code }) => !own.has(code)).map((crop) => [plainly(crop), crop.code]));
  return crops.flatMap((crop) => (lacking.has(plainly(crop)) ? [[crop.code, lacking.get(plainly(crop))!]] : []));
}
