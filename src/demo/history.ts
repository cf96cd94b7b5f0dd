// Makes up the past of today's made-up fields: what grew on them, and which were split, merged or left out.
import { CROPS, type Crop, cropFor } from './crops.js';
import { halvesOf, type Plot, type Ring, seededRandom, unionOf } from './farmland.js';

export const THIS_SEASON = 2025;
/** From the latest. */
export const PAST_SEASONS = [2024, 2023, 2022];

export interface MadeUpField {
  ring: Ring;
  crop: Crop;
  lot: number;
}

export interface History {
  /** For each of today's fields, the crop on most of it in each past season. There is none while it was not declared. */
  rotations: (Crop | undefined)[][];
  /** The fields of each past season, in the order of that year's numbers. */
  seasons: MadeUpField[][];
}

const [WHEAT, GRASS, MAIZE, BARLEY, RAPESEED, BEET, POTATOES, FALLOW] = CROPS;

/** Each repeats. One that is listed twice is twice as common. */
const CYCLES: Crop[][] = [
  [RAPESEED, WHEAT, BARLEY],
  [RAPESEED, WHEAT, BARLEY],
  [BEET, WHEAT, BARLEY],
  [POTATOES, WHEAT, MAIZE, WHEAT],
  [MAIZE, WHEAT],
  [MAIZE],
  [GRASS],
  [FALLOW],
  [FALLOW, WHEAT, RAPESEED, WHEAT],
];

/** The shares of today's fields. */
const [PLOUGHED, MERGED, SPLIT, GAP, NEW] = [0.03, 0.015, 0.04, 0.01, 0.01];

export function historyOf(plots: Plot[], seed: number): History {
  const random = seededRandom(seed + THIS_SEASON);
  const below = (count: number): number => Math.floor(random() * count);
  const rotations: History['rotations'] = [];
  const seasons: MadeUpField[][] = PAST_SEASONS.map(() => []);

  /** The crops before `crop`, from the latest. */
  function cropsBefore(crop: Crop): Crop[] {
    const cycles = CYCLES.filter((cycle) => cycle.includes(crop));
    const cycle = cycles[below(cycles.length)]!;
    const grassFrom = random() < PLOUGHED ? below(seasons.length) : seasons.length;
    const at = cycle.indexOf(crop);
    return seasons.map((_, age) => (age >= grassFrom ? GRASS : cycle.at((at - 1 - age) % cycle.length)!));
  }

  /** From which age on the next plot was part of this one. */
  let joinedFrom = seasons.length;
  for (const [i, plot] of plots.entries()) {
    const { ring, lot } = plot;
    const crops = cropsBefore(cropFor(lot));
    const [fate, since] = [random(), below(seasons.length)];
    const isJoined = joinedFrom < seasons.length;
    const union = !isJoined && fate < SPLIT && plots[i + 1] ? unionOf(plot, plots[i + 1]!) : undefined;
    const happens = (from: number, share: number): boolean => !isJoined && fate >= from && fate < from + share;
    const halves = happens(SPLIT, MERGED) ? halvesOf(plot) : undefined;
    const isMissing = (age: number): boolean =>
      (happens(SPLIT + MERGED, GAP) && age === 1) || (happens(SPLIT + MERGED + GAP, NEW) && age >= since);
    rotations[i] = crops.map((crop, age) => {
      if (age >= joinedFrom) return rotations[i - 1]![age];
      if (isMissing(age)) return undefined;
      if (halves && age >= since)
        seasons[age]!.push({ ring: halves[0], crop, lot }, { ring: halves[1], crop: cropFor(random()), lot });
      else seasons[age]!.push({ ring: union && age >= since ? union : ring, crop, lot });
      return crop;
    });
    joinedFrom = union ? since : seasons.length;
  }
  // Each year's numbers start at another field, so that an id names other land in every season.
  const renumbered = seasons.map((fields) => {
    const first = 1 + below(fields.length - 1);
    return [...fields.slice(first), ...fields.slice(0, first)];
  });
  return { rotations, seasons: renumbered };
}
