import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, UsageError } from '../errors.js';
import { createIris } from '../rdf/iris.js';
import { chooseBackend } from '../sparql/engines/choose.js';
import { endpointAt } from '../sparql/engines/remote/endpoint.js';
import { type SyncReport, type SyncSettings, syncStore } from '../sparql/engines/remote/sync.js';
import { DEFAULT_LIMITS, type Limits } from '../sparql/limits.js';
import { Cache } from '../store/cache.js';
import { catalogueFile } from '../store/catalogue.js';
import { DataFolder } from '../store/folder.js';
import { publish } from './publication.js';

export interface SyncOptions extends SyncSettings {
  data: string;
  /** The URL of a SPARQL endpoint, or `disk`. */
  engine: Limits['engine'];
  /** These three must be as the server has them. */
  base: string;
  namespace?: string | undefined;
  federate?: string[] | undefined;
}

/** Brings a remote store up to date with a data folder, or builds the disk engine's store in its cache. */
export async function sync(options: SyncOptions): Promise<SyncReport> {
  const {
    data,
    engine,
    base,
    namespace,
    federate = [],
    signal = new AbortController().signal,
    onProgress = () => {},
  } = options;
  if (engine !== 'disk' && !engine.startsWith('http'))
    throw new UsageError('Name the store with --engine URL, or --engine disk.');
  // An empty folder would delete everything from the store.
  if (!existsSync(catalogueFile(data)))
    throw new InputError(`Nothing has been ingested into ${data}. Name the data folder with --data.`);
  const folder = new DataFolder(resolve(data));
  const cache = new Cache(folder.path);
  try {
    const { site, plan } = publish(folder, createIris(base, namespace), federate.length > 0);
    if (engine !== 'disk') return await syncStore(site, plan, endpointAt(engine), options);
    if (cache.folder() !== cache.home) throw new InputError(`Cannot write to ${cache.home}, where the store is kept.`);
    let built = false;
    const { backend, reason } = chooseBackend(
      // A server reads whole seasons from the columns.
      { ...plan, seasons: [] },
      { ...DEFAULT_LIMITS, engine, columns: false },
      cache,
      (progress) => {
        built = true;
        onProgress(progress);
      },
    );
    if (!backend) throw new InputError(reason);
    await (await backend.attach(signal).finally(() => signal.throwIfAborted())).stop?.();
    return { sent: built ? plan.statedGraphs : [], unchanged: built ? [] : plan.statedGraphs, removed: [] };
  } finally {
    cache.close();
    folder.close();
  }
}
