import { appendFileSync } from 'node:fs';
import { stringifyJson } from '../fields/value.js';
import type { SourceRow } from '../read/source.js';

export interface Rejected {
  source: string;
  reason: string;
  row: SourceRow;
}

/** Adds a line of JSON for each row: where it stood, why it was rejected, and all that it held. */
export function appendRejected(file: string, rejected: Rejected[]): void {
  const lines = rejected.map(({ source, reason, row: { number, line, id, properties, geometry, fault } }) => {
    const content = fault
      ? { original: fault.original }
      : { id, properties, wkb: geometry && Buffer.from(geometry).toString('hex') };
    return `${stringifyJson({ source, row: number, line, reason, ...content })}\n`;
  });
  if (lines.length > 0) appendFileSync(file, lines.join(''));
}
