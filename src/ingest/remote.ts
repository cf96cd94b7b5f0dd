import { basename } from 'node:path';
import { loadMapping } from '../mapping/load.js';
import { parseUrl, shown } from '../read/remote/address.js';
import type { Session } from '../read/remote/session.js';
import { cacheFolder } from '../store/catalogue.js';
import type { NamedSource } from './named.js';
import type { IngestOptions } from './options.js';
import { type Finding, record } from './report.js';
import { stemFor, urlKey } from './url-names.js';

/** Fetches a file or a service's layer into the cache. `taken` has the names of this ingest's other URLs. */
export async function fetchSource(
  source: string,
  options: IngestOptions,
  notes: Finding[],
  taken: string[],
): Promise<NamedSource> {
  const url = parseUrl(source);
  const layer = options.layer ?? (await layerOfMapping(options, url));
  let last = { done: 0, total: 0, unit: 'kB' };
  const report = (label: string): void => options.onProgress?.({ stage: 'fetching', label, ...last });
  const session: Session = {
    url,
    options: { ...options, layer },
    reached: false,
    note: (message) => record(notes, message, () => shown(url), 0),
    progress(done, total, unit) {
      last = { done, total, unit };
      report(url.host);
    },
    waiting: (_, pauseMs) => report(`${url.host} has failed, and is asked again in ${Math.ceil(pauseMs / 1000)} s`),
  };
  const { fetchUrl } = await import('../read/remote/fetch.js');
  const fetched = await fetchUrl(source, session, cacheFolder(options.data));
  const key = urlKey(url, fetched.layer);
  return {
    path: fetched.path,
    // `--layer` is matched again with the end of the label, and must find this file's one layer by it.
    label: fetched.layer === undefined ? shown(url) : `${shown(url)}#/${layer ?? fetched.layer}`,
    name: basename(fetched.path),
    remote: { key, stem: stemFor(options.data, key, url, fetched, taken), about: fetched.about },
  };
}

/** The mapping is loaded for good once the files' names are known, which may choose its variant. */
async function layerOfMapping(
  { mapping, variant }: IngestOptions,
  { pathname, search }: URL,
): Promise<string | undefined> {
  if (typeof mapping !== 'string') return undefined;
  const loading = loadMapping(mapping, variant, [pathname + search]);
  return (
    await loading.catch((error) =>
      /variant/.test(String(error)) && variant === undefined ? undefined : Promise.reject(error),
    )
  )?.layer;
}
