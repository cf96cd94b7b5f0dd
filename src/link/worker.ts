import { loadGeosApi } from '../geo/geos-api.js';
import { BLOCK } from '../store/geopackage.js';
import { Release } from '../store/release.js';
import { answerCalls } from '../threads.js';
import { findOverlaps, type Overlap } from './overlaps.js';

const geos = await loadGeosApi();
let releases: Release[] | undefined;

function overlapsOfBlock({ files, block, least }: { files: string[]; block: number; least: number }): Overlap[] {
  releases ??= files.map((file) => new Release(file));
  return findOverlaps(releases[0]!.page(block * BLOCK, BLOCK), releases[1]!, least, geos);
}

const handlers = { overlapsOfBlock };
export type LinkHandlers = typeof handlers;
answerCalls(handlers);
