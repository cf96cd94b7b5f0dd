// Rows wait on disk until their columns are settled, in parts that keep the rows of a field together.
import { appendFileSync, createReadStream } from 'node:fs';
import type { Workspace } from '../../store/workspace.js';

/** A field's number, the table's, the line, the day in each order, and the value with each decimal mark. */
export const ROW = 7;

const PARTS = 256;
const BUFFERED_ROWS = 1024;
/** Neighbours stay together, as the series' writer likes them. */
const NEIGHBOURS = 128;

export interface Spool {
  add(row: Float64Array): void;
  /** Each part that has rows, in pieces. They keep the order in which they were added. */
  parts(): Generator<AsyncIterable<Float64Array>>;
}

export function spoolIn(workspace: Workspace): Spool {
  const parts: { rows: Float64Array; used: number; path: string }[] = [];
  const flush = (part: (typeof parts)[number]): void => {
    appendFileSync(part.path, new Uint8Array(part.rows.buffer, 0, 8 * part.used));
    part.used = 0;
  };
  return {
    add(row) {
      const at = Math.floor(row[0]! / NEIGHBOURS) % PARTS;
      parts[at] ??= { rows: new Float64Array(ROW * BUFFERED_ROWS), used: 0, path: workspace.file(`rows-${at}`) };
      const part = parts[at];
      for (let i = 0; i < ROW; i++) part.rows[part.used++] = row[i]!;
      if (part.used === part.rows.length) flush(part);
    },
    *parts() {
      for (const part of parts.filter(Boolean)) {
        flush(part);
        yield piecesOf(part.path);
      }
    },
  };
}

async function* piecesOf(path: string): AsyncGenerator<Float64Array> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { highWaterMark: 8 * ROW * 8 * BUFFERED_ROWS })) {
    const bytes: Buffer = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = bytes.length - (bytes.length % (8 * ROW));
    rest = bytes.subarray(end);
    yield new Float64Array(new Uint8Array(bytes.subarray(0, end)).buffer);
  }
}
