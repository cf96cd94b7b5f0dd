import { loadGeosApi } from '../geo/geos-api.js';
import { Release } from '../store/release.js';
import { answerCalls } from '../threads.js';
import { measure } from './measure.js';

const geos = await loadGeosApi();
let releases: Release[] | undefined;

const handlers = {
  measure({ files, fids }: { files: string[]; fids: number[] }): Float64Array {
    releases ??= files.map((file) => new Release(file));
    return measure(releases[0]!, releases[1]!, fids, geos);
  },
  /** Windows does not move a file that an ended thread has left open. */
  close(_: undefined): void {
    for (const release of releases ?? []) release.close();
  },
};
export type MeasureHandlers = typeof handlers;
answerCalls(handlers);
