import { basename, resolve } from 'node:path';
import { sha256Of } from '../../checksum.js';
import { isFolder, readStart } from '../../read/files.js';
import { sessionFor } from '../../read/raster/ranges.js';
import { isUrl, withoutSecrets } from '../../read/remote/address.js';
import type { Place } from '../../read/source.js';
import { cacheFolder } from '../../store/catalogue.js';
import type { Findings } from '../measurement.js';
import type { ObserveOptions } from '../options.js';

/** Where a table is on disk, after downloading it if it is at a URL, and how the series names it. */
export async function locate(
  source: string,
  options: ObserveOptions,
  notes: string[],
): Promise<Place & { named: Findings['sources'][number] }> {
  if (!isUrl(source)) {
    // It explains a file that is missing.
    if (!isFolder(source)) await readStart(source);
    const sha256 = isFolder(source) ? undefined : await sha256Of(source, options.signal);
    return { path: source, label: source, named: { name: basename(resolve(source)), sha256 } };
  }
  const label = withoutSecrets(source);
  const onTransfer = (what: string, done: number, total: number): void =>
    options.onProgress?.({ label: what, done, total, unit: 'kB' });
  const session = sessionFor(source, { ...options, onTransfer }, notes);
  const { fetchUrl } = await import('../../read/remote/fetch.js');
  return { path: (await fetchUrl(source, session, cacheFolder(options.data))).path, label, named: { name: label } };
}
