import { loadGeosApi } from '../geo/geos-api.js';
import { BLOCK } from '../store/geopackage.js';
import { Release } from '../store/release.js';
import { answerCalls } from '../threads.js';
import { findOverlaps } from './overlaps.js';

const geos = await loadGeosApi();
let releases: Release[] | undefined;

function overlapsOfBlock({
  files,
  block,
  least,
}: {
  files: string[];
  block: number;
  least: number;
}): [from: string, to: string, fromShare: number, toShare: number][] {
  releases ??= files.map((file) => new Release(file));
  const fields = releases[0]!.outlinesOf(Array.from({ length: BLOCK }, (_, i) => block * BLOCK + i + 1));
  return findOverlaps(fields, releases[1]!, least, geos).map(([a, b, ...shares]) => [a.id, b.id, ...shares]);
}

const handlers = { overlapsOfBlock };
export type LinkHandlers = typeof handlers;
answerCalls(handlers);
