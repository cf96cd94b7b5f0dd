// Files of one day and one area are more likely other dates or other bands than a mosaic.
import Flatbush from 'flatbush';
import { InputError } from '../../errors.js';
import { type Day, dateOf, UNDATED } from '../../fields/days.js';
import type { Box } from '../../geo/shape.js';
import type { Scene } from './scenes.js';

/** Two flights over one place never have the very same bounds. */
const SAME_AREA = 0.9;
/** In the names of Sentinel, Landsat and HLS. */
const BAND = /(?<=[_.])(B\d\d?A?|SCL|TCI|AOT|WVP|Fmask|QA_[A-Z]+)(?=[_.])/i;

const areaOf = ([west, south, east, north]: Box): number => Math.max(0, east - west) * Math.max(0, north - south);

function isSameArea(a: Box, b: Box): boolean {
  const shared = areaOf([Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])]);
  return shared >= SAME_AREA * Math.max(areaOf(a), areaOf(b));
}

function* twinsAmong(scenes: Scene[]): Generator<[Scene, Scene]> {
  const boxes = scenes.map(({ extent }): Box => extent ?? [-180, -90, 180, 90]);
  const index = new Flatbush(boxes.length);
  for (const box of boxes) index.add(...box);
  index.finish();
  for (const [at, box] of boxes.entries()) {
    const earlier = index.search(...box, (other) => other < at && isSameArea(box, boxes[other]!));
    if (earlier.length > 0) yield [scenes[earlier.reduce((a, b) => Math.min(a, b))]!, scenes[at]!];
  }
}

/** `scenes` are those of one day, which `isGiven` by the user. Gives a warning for twins that it does not refuse. */
export function checkTwins(scenes: Scene[], day: Day, isGiven: boolean): string | undefined {
  let warning: string | undefined;
  for (const pair of scenes.length > 1 ? twinsAmong(scenes) : []) {
    const both = `${pair[0].label} and ${pair[1].label} cover the same area`;
    if (day === UNDATED)
      throw new InputError(
        `${both} and have no dates. For a time series, put a date like 2025-05-01 in each name, or observe each with its --time. To fill the gaps of one from the other, give both one --time.`,
      );
    const [first, second] = pair.map(({ label }) => BAND.exec(label.replace(/^.*[/\\]/, '_'))?.[0].toUpperCase());
    if (first && second && first !== second && !isGiven)
      throw new InputError(
        `${both}, and are the bands ${first} and ${second} of ${dateOf(day)}. Name the files of one band, as with *${first}*.tif.`,
      );
    warning ??= `${isGiven ? '' : 'WARNING: '}${both} on ${dateOf(day)}. Of such files, the later only fills the gaps of the earlier.`;
  }
  return warning;
}
