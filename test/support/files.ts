import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const cleanups: (() => unknown)[] = [];

/** Runs when the test file is done, in reverse order. */
export function later(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

export async function cleanUp() {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'fieldgraph-test-'));
  later(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes text, bytes, or anything else as JSON, into a folder of its own. */
export function tempFile(content: unknown, name = 'fields.geojson') {
  const path = join(tempFolder(), name);
  writeFileSync(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}

export function box(west: number, south: number, east: number, north: number) {
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
}

export function polygon(...rings: number[][][]) {
  return { type: 'Polygon', coordinates: rings };
}

/** The nth of many made-up squares that do not touch. */
export function square(n = 0) {
  const [west, south] = [5 + (n % 100) / 500, 52 + Math.floor(n / 100) / 500];
  return polygon(box(west, south, west + 0.001, south + 0.001));
}

export function feature(id: unknown, properties: object = {}, geometry: unknown = square()) {
  return { type: 'Feature', id, properties, geometry };
}

export function featureCollection(features: unknown[], members: object = {}) {
  return { type: 'FeatureCollection', ...members, features };
}

export function squares(count: number, members: object = {}) {
  return featureCollection(
    Array.from({ length: count }, (_, n) => feature(String(n + 1), {}, square(n))),
    members,
  );
}
