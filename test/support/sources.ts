import { join } from 'node:path';
import { readWkb } from '../../src/geo/wkb.js';
import { chooseLayers, findLayers } from '../../src/read/open.js';
import type { ReadOptions, SourceRow } from '../../src/read/source.js';
import { tempFile, tempFolder } from './files.js';

/** A file's rows as its reader gives them, which is much quicker than an ingest. */
export async function readPath(path: string, options: ReadOptions = {}) {
  const [folder, rows, notes]: [string, SourceRow[], string[]] = [tempFolder(), [], []];
  let count = 0;
  const context = { ...options, scratch: (name: string) => join(folder, `${name}-${++count}`) };
  for (const layer of chooseLayers(await findLayers({ path, label: path }, context), path, undefined)) {
    const source = await layer.open();
    try {
      for await (const some of source.batches()) rows.push(...some);
      notes.push(...source.notes);
    } finally {
      source.close();
    }
  }
  return {
    rows,
    notes: notes.join('\n'),
    properties: rows.map((row) => row.properties),
    column: (name: string) => rows.map((row) => row.properties[name]),
    shapes: () => rows.map(({ geometry }) => geometry && readWkb(geometry)),
  };
}

export const readContent = (content: unknown, name: string, options: ReadOptions = {}) =>
  readPath(tempFile(content, name), options);

/** Longitudes and latitudes well inside countries. */
export const PLACES = {
  Germany: [10, 51],
  France: [2, 47],
  Britain: [-1, 52],
  Switzerland: [8, 47],
  Czechia: [15, 49.8],
  Poland: [19, 52],
  Hungary: [19.5, 47],
  Croatia: [16.5, 45.7],
  Romania: [25, 45],
  Latvia: [25, 57],
  Lithuania: [24, 55.3],
  Denmark: [9, 56],
  Turkey: [33, 39],
  Bulgaria: [25, 43],
  Greece: [22, 39.5],
  Japan: [138, 36],
  Brazil: [-47, -15],
  sea: [-30, 40],
} satisfies Record<string, number[]>;

export const triangleAt = ([x, y]: number[]) =>
  `POLYGON ((${x} ${y}, ${x! + 0.001} ${y}, ${x} ${y! + 0.001}, ${x} ${y}))`;

/** A table of these columns, whose every row has a made-up field. Only cells that need quotes get them. */
export function csvOf(columns: Record<string, string[]>, separator = ';', place = PLACES.Germany) {
  const rows = Object.values(columns)[0]!.map((_, i) => [
    ...Object.values(columns).map((cells) => cells[i]!),
    triangleAt(place),
  ]);
  return [[...Object.keys(columns), 'wkt'], ...rows]
    .map((cells) => `${cells.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator)}\n`)
    .join('');
}
