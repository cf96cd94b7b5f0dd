// Tiles are made depth first, each overview from the four below it, so memory holds only one for each level.
import { crossings } from '../../geo/scanline.js';
import { type Box, boxesMeet } from '../../geo/shape.js';
import { type Grid, TILE } from './grid.js';
import type { Block, Outline } from './outlines.js';

/** A tile that has a field. */
export interface FieldTile {
  /** 0 is the full raster. */
  level: number;
  column: number;
  row: number;
  /** Row by row, the number of the field at each pixel's centre, or 0. Where fields overlap, the last. */
  numbers: Uint32Array;
}

type Candidate = Grid['blocks'][number] | Outline;

/** Where so few blocks are left, their fields are narrowed down in their place. */
const FEW_BLOCKS = 8;

/** `advance` is told of each tile of the full raster, the empty ones too. */
export function* fieldTiles(
  { left, top, levels, blocks }: Grid,
  outlinesOf: (block: Block) => Outline[],
  advance: (tiles: number) => void,
): Generator<FieldTile> {
  const { across, down } = levels[0]!;
  function* visit(
    level: number,
    column: number,
    row: number,
    around: Candidate[],
  ): Generator<FieldTile, Uint32Array | undefined> {
    const span = 2 ** level;
    const [x, y] = [left + column * span * TILE, top + row * span * TILE];
    const window: Box = [x, y, x + span * TILE, y + span * TILE];
    const meets = ({ box }: Candidate): boolean => boxesMeet(box, window);
    const opened = (one: Candidate): Outline[] => ('block' in one ? outlinesOf(one.block).filter(meets) : [one]);
    const near = around.filter(meets);
    const candidates = near.length <= FEW_BLOCKS ? near.flatMap(opened) : near;
    if (candidates.length === 0) {
      const inside = (first: number, end: number): number => Math.max(0, Math.min(span, end - first * span));
      return void advance(inside(column, across) * inside(row, down));
    }
    const numbers = new Uint32Array(TILE * TILE);
    if (level === 0) {
      for (const candidate of candidates) for (const outline of opened(candidate)) paint(numbers, outline, x, y);
      advance(column < across && row < down ? 1 : 0);
    } else {
      for (const [right, lower] of QUARTERS) {
        const quarter = yield* visit(level - 1, 2 * column + right, 2 * row + lower, candidates);
        if (quarter) shrink(quarter, numbers, ((lower * TILE + right) * TILE) / 2);
      }
    }
    if (!numbers.some(Boolean)) return undefined;
    yield { level, column, row, numbers };
    return numbers;
  }
  yield* visit(levels.length - 1, 0, 0, blocks);
}

const QUARTERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
] as const;

/** Fills the pixels whose centres are in the outline, of the tile whose corner is at `x` and `y`. */
function paint(numbers: Uint32Array, { number, rings, box }: Outline, x: number, y: number): void {
  const firstFrom = (place: number): number => Math.max(0, Math.min(TILE, Math.ceil(place - 0.5)));
  const first = firstFrom(box[1] - y);
  crossings(rings, y + first + 0.5, firstFrom(box[3] - y) - first).forEach((line, i) => {
    const start = (first + i) * TILE;
    for (let at = 0; at < line.length; at += 2)
      numbers.fill(number, start + firstFrom(line[at]! - x), start + firstFrom(line[at + 1]! - x));
  });
}

/** Takes one of each four pixels, since classes have no mean. */
function shrink(from: Uint32Array, to: Uint32Array, start: number): void {
  for (let row = 0; row < TILE / 2; row++)
    for (let column = 0; column < TILE / 2; column++)
      to[start + row * TILE + column] = from[2 * (row * TILE + column)]!;
}
