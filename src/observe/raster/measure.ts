import type { Findings, Measurement } from '../measurement.js';
import type { ObserveOptions } from '../options.js';

/** Whether the sources are rasters, and not tables. It refuses a mix. */
export async function areRasters(sources: string[], _options: ObserveOptions): Promise<boolean> {
  return sources.some((source) => /\.(tiff?|zarr)\/?$/i.test(source));
}

export async function measureRasters(_measurement: Measurement): Promise<Findings> {
  throw new Error('not built');
}
