// Which rasters make up which day.

import { basename, dirname } from 'node:path';
import { InputError } from '../../errors.js';
import { type Day, dateOf, UNDATED } from '../../fields/days.js';
import { dayInName, refuseDoubtfulDate } from '../../read/raster/dates.js';
import { decoded, isUrl, parseUrl } from '../../read/remote/address.js';
import { listed, type Scene } from './scenes.js';
import { checkTwins } from './twins.js';

/** One slab of a scene, and the place in that of each of the round's days. */
export interface Layer {
  scene: number;
  slab: number;
  steps: number[];
}

/** What is measured in one go: the days of one slab, or the mosaic of one day. */
export interface Round {
  days: Day[];
  layers: Layer[];
}

/** The bands of a Sentinel or Landsat product may have only their own names, in a folder that has the product's. */
const PRODUCT = /^(S[123][A-D]_|L[COTEM]0\d_)/;
const MAX_DAYS_OF_A_ROUND = 4096;

/** The day of a scene that has no time axis, and what says so. */
function ownDay({ source, within, stamp }: Scene): [Day, string] | undefined {
  if (stamp?.ofBand) return [stamp.day, 'its band'];
  const path = isUrl(source) ? decoded(parseUrl(source).pathname) : source;
  const folder = basename(dirname(path));
  const inName = dayInName(basename(path));
  if (inName !== undefined) return [inName, 'its name'];
  if (stamp) return [stamp.day, 'its metadata'];
  const inFolder = dayInName(PRODUCT.test(folder) ? folder : dirname(within ?? '').replaceAll('\\', '/'));
  return inFolder === undefined ? undefined : [inFolder, "its folder's name"];
}

/** `wanted` is the day of --time, and `UNDATED` for "none". */
export function roundsOf(scenes: Scene[], wanted: Day | undefined, notes: string[]): Round[] {
  const layersOf = new Map<Day, Layer[]>();
  const [undated, dated, guessed]: [string[], string[], string[]] = [[], [], []];
  for (const scene of scenes) {
    const hasAxis = scene.days[0] !== undefined;
    if (hasAxis && wanted === UNDATED)
      throw new InputError(
        `${scene.label} has several dates. Leave out --time none, or choose one of them with --time or --band.`,
      );
    const [own, by] = (!hasAxis && wanted !== UNDATED && ownDay(scene)) || [];
    if (own !== undefined && own !== wanted) guessed.push(`${scene.label} is of ${dateOf(own)} by ${by}`);
    if (!hasAxis && (wanted ?? own) === undefined) refuseDoubtfulDate(scene.label);
    const days = hasAxis ? (scene.days as Day[]) : [wanted ?? own ?? UNDATED];
    (days[0] === UNDATED ? undated : dated).push(scene.label);
    for (const [step, day] of days.entries()) {
      if (wanted !== undefined && day !== wanted) continue;
      const layers = layersOf.get(day) ?? layersOf.set(day, []).get(day)!;
      if (layers.at(-1)?.scene === scene.number) throw twoSteps(scene, day);
      layers.push({
        scene: scene.number,
        slab: Math.floor(step / scene.chunk.steps),
        steps: [step % scene.chunk.steps],
      });
    }
  }
  if (undated.length > 0 && dated.length > 0)
    throw new InputError(
      `${dated[0]} has a date, and none is found for ${listed(undated)}. Put one like 2025-05-01 in each file's name, or observe them apart with --time.`,
    );
  if (guessed.length > 0)
    notes.push(
      wanted === undefined
        ? `${listed(guessed)}. To give another date or none, use --time.`
        : `WARNING: ${listed(guessed)}, but the values have the date of --time, ${dateOf(wanted)}.`,
    );
  const lacking = scenes.filter(({ days }) => wanted !== undefined && days[0] !== undefined && !days.includes(wanted));
  if (layersOf.size === 0) throw noSuchDay(lacking, wanted!);
  if (lacking.length > 0)
    notes.push(`Left out, with no step on ${dateOf(wanted!)}: ${listed(lacking.map(({ label }) => label))}.`);
  const twins = [...layersOf].map(([day, layers]) =>
    checkTwins(
      layers.map(({ scene }) => scenes[scene]!),
      day,
      wanted !== undefined,
    ),
  );
  notes.push(...twins.filter((note) => note !== undefined).slice(0, 1));
  return joined(layersOf);
}

function twoSteps({ label, format }: Scene, day: Day): InputError {
  const advice =
    format === 'zarr'
      ? 'Reduce it to days first, as with xarray\'s resample(time="1D")'
      : 'Choose bands by a name that only one of each day has, as with --band NDVI, or one by its number. gdalinfo lists them';
  return new InputError(`${label} has several steps on ${dateOf(day)}, and a series has one value a day. ${advice}.`);
}

function noSuchDay(scenes: Scene[], wanted: Day): InputError {
  const days = (scenes.flatMap((scene) => scene.days) as Day[]).sort((a, b) => a - b);
  const nearest = days.reduce((best, day) => (Math.abs(day - wanted) < Math.abs(best - wanted) ? day : best));
  return new InputError(
    `There is no step on ${dateOf(wanted)} in ${listed(scenes.map(({ label }) => label))}. The dates run from ${dateOf(days[0]!)} to ${dateOf(days.at(-1)!)}, and the nearest is ${dateOf(nearest)}.`,
  );
}

function joined(layersOf: Map<Day, Layer[]>): Round[] {
  const rounds: Round[] = [];
  const ofSlab = new Map<string, Round>();
  for (const [day, layers] of layersOf) {
    const { scene, slab, steps } = layers[0]!;
    const known = layers.length === 1 ? ofSlab.get(`${scene} ${slab}`) : undefined;
    if (known && known.days.length < MAX_DAYS_OF_A_ROUND) {
      known.days.push(day);
      known.layers[0]!.steps.push(steps[0]!);
    } else {
      rounds.push({ days: [day], layers });
      if (layers.length === 1) ofSlab.set(`${scene} ${slab}`, rounds.at(-1)!);
    }
  }
  return rounds;
}

/** The day of each scene that is read for only one, by its number. */
export function onlyDays(rounds: Round[]): Map<number, Day | undefined> {
  const found = new Map<number, Day | undefined>();
  for (const { days, layers } of rounds)
    for (const { scene } of layers)
      found.set(scene, found.has(scene) || days.length > 1 || days[0] === UNDATED ? undefined : days[0]);
  return found;
}
