/** One of `count` equal parts, from 0. */
export interface Chunk {
  index: number;
  count: number;
}

export const WHOLE: Chunk = { index: 0, count: 1 };

/** Where a chunk starts among `total` things that are numbered from 0, and where the next one does. */
export function rangeOf({ index, count }: Chunk, total: number): [start: number, end: number] {
  return [Math.floor((total * index) / count), Math.floor((total * (index + 1)) / count)];
}

/** As people count them, from 1. */
export function chunkName({ index, count }: Chunk): string {
  return `${index || count}/${count}`;
}
