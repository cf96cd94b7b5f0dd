import { InputError } from '../errors.js';

/** Real field data packs to a twentieth or so. */
const MAX_RATIO = 250;
const LEAST_LIMIT = 2 ** 30;

/** How much a file of this size may unpack to, unless the user says otherwise. */
export function unpackingLimit(packedBytes: number): number {
  return Math.max(LEAST_LIMIT, MAX_RATIO * packedBytes);
}

export function unpacksTooFar(label: string, limit: number): InputError {
  return new InputError(
    `${label} unpacks to more than ${Math.round(limit / 2 ** 20)} MiB. If that is right, raise --max-unpacked.`,
  );
}
