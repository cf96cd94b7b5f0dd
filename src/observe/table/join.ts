import type { Findings, Measurement } from '../measurement.js';

export async function joinTables(_measurement: Measurement): Promise<Findings> {
  throw new Error('not built');
}
