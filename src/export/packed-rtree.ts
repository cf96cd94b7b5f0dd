import { writeSync } from 'node:fs';
import type { Box } from '../geo/shape.js';

export const NODE_SIZE = 16;
const NODE_BYTES = 40;

/** FlatGeobuf's index, written in place as the features come. It stands root first, and so holds one open node a level. */
export class PackedRTree {
  readonly bytes: number;
  readonly #file: number;
  readonly #start: number;
  /** From the leaves up. `first` counts nodes from the root. */
  readonly #levels: { first: number; size: number; done: number; open: [Box, number][] }[];

  constructor(file: number, start: number, count: number) {
    const sizes = [count];
    do sizes.push(Math.ceil(sizes.at(-1)! / NODE_SIZE));
    while (sizes.at(-1)! > 1);
    const above = (level: number): number => sizes.slice(level + 1).reduce((sum, size) => sum + size, 0);
    this.#levels = sizes.map((size, level) => ({ first: above(level), size, done: 0, open: [] }));
    this.bytes = above(-1) * NODE_BYTES;
    this.#file = file;
    this.#start = start;
  }

  /** `offset` is that of the feature from the first. Above the leaves it is the number of the node's first child. */
  add(box: Box, offset: number, depth = 0): void {
    const level = this.#levels[depth];
    if (!level || (level.open.push([box, offset]) < NODE_SIZE && level.done + level.open.length < level.size)) return;
    const nodes = level.open.splice(0);
    const bytes = Buffer.alloc(nodes.length * NODE_BYTES);
    for (const [i, [sides, target]] of nodes.entries()) {
      for (const [n, side] of sides.entries()) bytes.writeDoubleLE(side, i * NODE_BYTES + n * 8);
      bytes.writeBigUInt64LE(BigInt(target), i * NODE_BYTES + 32);
    }
    const first = level.first + level.done;
    writeSync(this.#file, bytes, 0, bytes.length, this.#start + first * NODE_BYTES);
    level.done += nodes.length;
    const bounds = [0, 1, 2, 3].map((side) =>
      (side < 2 ? Math.min : Math.max)(...nodes.map(([sides]) => sides[side]!)),
    );
    this.add(bounds as Box, first, depth + 1);
  }
}
