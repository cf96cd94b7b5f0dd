// Files of one day and one area are more likely other dates or other bands than a mosaic.

import Flatbush from 'flatbush';
import { InputError } from '../../errors.js';
import { type Day, dateOf, UNDATED } from '../../fields/days.js';
import type { Box } from '../../geo/shape.js';
import { fileNameIn, wordsOf } from '../../read/raster/dates.js';
import type { Scene } from './scenes.js';

/** Two flights over one place never have the very same bounds. */
const SAME_AREA = 0.9;

/** The words of a file's name that say what it holds. Those with digits tell scenes apart, but for the bands of satellites. */
function contentOf({ label }: Scene): string {
  const words = wordsOf(fileNameIn(label).replace(/\.\w+$/, '')).split(' ');
  return words.filter((word) => /^(\D+|b\d\d?a?)$/.test(word)).join(' ');
}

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

/** `scenes` are those of one day, which `isGiven` by the user. Gives a note on twins that it does not refuse. */
export function checkTwins(scenes: Scene[], day: Day, isGiven: boolean): string | undefined {
  let note: string | undefined;
  for (const pair of scenes.length > 1 ? twinsAmong(scenes) : []) {
    const both = `${pair[0].label} and ${pair[1].label} cover the same area`;
    if (day === UNDATED && !isGiven)
      throw new InputError(
        `${both} and have no dates. For a time series, put a date like 2025-05-01 in each name, or observe each with its --time. To fill the gaps of one from the other, give both one --time.`,
      );
    if (contentOf(pair[0]) !== contentOf(pair[1]) && !isGiven)
      throw new InputError(
        `${both} on ${dateOf(day)}, and by their names hold different things. Name the files of one band or quantity. To fill the gaps of one from the other, give both one --time.`,
      );
    note ??= `${both}${day === UNDATED ? '' : ` on ${dateOf(day)}`}. Of such files, the later only fills the gaps of the earlier.`;
  }
  return note;
}
