import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import { type Box, boxOf } from '../../geo/shape.js';
import type { Block, Outline } from './outlines.js';

export const TILE = 256;
/** Over all bands. The index of so many tiles takes about 50 MB. */
export const MAX_PIXELS = 200e9;

/** The pixels that hold all the fields. Its corner is in the units of an `Outline`, and a whole number of them. */
export interface Grid {
  left: number;
  top: number;
  /** The full raster, and then overviews of half the size each, until one tile holds all. */
  levels: Level[];
  /** The blocks that have a polygon, in their order. */
  blocks: { block: Block; box: Box }[];
  polygons: number;
}

export interface Level {
  width: number;
  height: number;
  /** How many tiles there are in a row, and in a column. */
  across: number;
  down: number;
}

const SAMPLED_BLOCKS = 32;

export async function gridOf(
  all: Block[],
  outlinesOf: (block: Block) => Outline[],
  bands: number,
  advance: (blocks: number) => void,
): Promise<Grid> {
  const measure = async (chosen: Block[], step: number): Promise<Grid> => {
    const blocks: Grid['blocks'] = [];
    let polygons = 0;
    for (const block of chosen) {
      const outlines = outlinesOf(block);
      polygons += outlines.length;
      if (outlines.length > 0) blocks.push({ block, box: boxOf(outlines.map(({ box }) => box)) });
      advance(step);
      await setImmediate();
    }
    const [west, north, east, south] = boxOf(blocks.map(({ box }) => box));
    const [left, top] = [Math.floor(west), Math.floor(north)];
    const levels = polygons > 0 ? levelsOf(Math.ceil(east) - left, Math.ceil(south) - top, bands) : [];
    return { left, top, levels, blocks, polygons };
  };
  // A few blocks from all over show at once most rasters that are too large.
  const every = Math.ceil(all.length / SAMPLED_BLOCKS);
  await measure(
    all.filter((_, i) => i % every === 0),
    0,
  );
  const grid = await measure(all, 1);
  if (grid.polygons > 0) return grid;
  throw new InputError('The fields are all points or lines, and only polygons hold pixels. Export another format.');
}

function levelsOf(width: number, height: number, bands: number): Level[] {
  const level = { width, height, across: Math.ceil(width / TILE), down: Math.ceil(height / TILE) };
  if (level.across * level.down * TILE * TILE * bands > MAX_PIXELS) {
    const [columns, rows, most] = [width, height, MAX_PIXELS].map((count) => count.toLocaleString('en'));
    throw new InputError(
      `The raster would have at least ${columns} by ${rows} pixels${bands > 1 ? ` in each of ${bands} bands` : ''}, and the limit is ${most} in all. Give a larger --resolution${bands > 1 ? ', or one --time' : ''}.`,
    );
  }
  return [
    level,
    ...(level.across * level.down > 1 ? levelsOf(Math.ceil(width / 2), Math.ceil(height / 2), bands) : []),
  ];
}
