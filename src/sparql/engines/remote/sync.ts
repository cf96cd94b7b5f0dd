import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../errors.js';
import type { Site } from '../../../rdf/site/site.js';
import { type StoreGraph, storeGraphs } from '../../../rdf/site/store-graphs.js';
import { N_TRIPLES } from '../../../rdf/write/formats.js';
import { MIB } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { LoadProgress } from '../backend.js';
import { type Endpoint, exchange, patienceFor, StoreError } from './endpoint.js';
import { isKnownVirtuoso } from './solutions.js';
import { readState, type SyncState, stateGraph, writeState } from './state.js';

export interface SyncReport {
  /** The names of graphs. */
  sent: string[];
  unchanged: string[];
  removed: string[];
}

export interface SyncSettings {
  /** The address of the Graph Store Protocol. By default it is guessed from the endpoint's. */
  graphStore?: string | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: LoadProgress) => void) | undefined;
}

const BATCH_BYTES = 4 * MIB;
const REQUEST_MS = 600_000;
const PAUSES_MS = [250, 2000];

/** Where Oxigraph, RDF4J and GraphDB, Virtuoso and Fuseki have it. */
function graphStoreBeside(endpoint: string): string {
  const url = new URL(endpoint);
  const path = url.pathname.replace(/\/$/, '');
  if (path === '/query') url.pathname = '/store';
  else if (/\/repositories\/[^/]+$/.test(path)) url.pathname = `${path}/rdf-graphs/service`;
  else if (path.endsWith('/sparql-auth') || isKnownVirtuoso(endpoint))
    url.pathname = path.replace(/[^/]*$/, 'sparql-graph-crud-auth');
  else url.pathname = path.replace(/\/(sparql|query)$/, '/data');
  return url.href;
}

/** The same graph always gives the same batches, and at least one. */
function* batchesOf({ lines }: StoreGraph): Generator<string> {
  let batch = '';
  for (const text of lines()) {
    if (batch.length >= BATCH_BYTES) {
      yield batch;
      batch = '';
    }
    batch += text;
  }
  yield batch;
}

/** Sends the graphs that the store lacks or has in another version, from where an earlier run stopped. */
export async function syncStore(
  site: Site,
  plan: StorePlan,
  endpoint: Endpoint,
  settings: SyncSettings,
): Promise<SyncReport> {
  const { signal, onProgress } = settings;
  const state: SyncState = (await readState(endpoint, plan.base, patienceFor(REQUEST_MS, signal)).catch((error) => {
    signal?.throwIfAborted();
    throw error instanceof StoreError ? new InputError(`Cannot query ${endpoint.url}. ${error.message}`) : error;
  })) ?? { graphs: {} };
  // By now the store has said what it is.
  const graphStore = settings.graphStore ?? graphStoreBeside(endpoint.url);

  // There are no blank nodes, so sending a batch twice does no harm.
  async function send(method: 'PUT' | 'POST' | 'DELETE', graph: string, body = '', attempt = 0): Promise<void> {
    const url = new URL(graphStore);
    url.searchParams.set('graph', graph);
    const patience = patienceFor(REQUEST_MS, signal);
    try {
      (
        await exchange({ ...endpoint, url: url.href }, method, { 'content-type': N_TRIPLES.mediaType }, body, patience)
      ).resume();
    } catch (error) {
      signal?.throwIfAborted();
      const { status = 503, message } = error as StoreError;
      if (status === 404 && method === 'DELETE') return;
      if (status >= 500 && attempt < PAUSES_MS.length)
        return sleep(PAUSES_MS[attempt]).then(() => send(method, graph, body, attempt + 1));
      const advice = [400, 404, 405, 415].includes(status)
        ? 'Name the address of its Graph Store Protocol with --graph-store.'
        : 'Run sync again, and it goes on from there.';
      throw new InputError(`Cannot write to ${graphStore}. ${message} ${advice}`);
    }
  }

  const save = (): Promise<void> => send('PUT', stateGraph(plan.base), writeState(plan.base, state));
  const graphs = storeGraphs(site, plan.smallGraphs, true).map((graph) => ({ graph, key: graph.key() }));
  const stale = graphs.filter(
    ({ graph: { name }, key }) => state.graphs[name]?.key !== key || !state.graphs[name].done,
  );
  const removed = Object.keys(state.graphs).filter((name) => !graphs.some(({ graph }) => graph.name === name));
  const progress = { done: 0, total: stale.reduce((sum, { graph }) => sum + graph.size, 0) };

  if (stale.length + removed.length > 0) {
    // Servers refuse queries from here on, since the store holds a mixture.
    state.complete = undefined;
    for (const { graph, key } of stale)
      if (state.graphs[graph.name]?.key !== key) state.graphs[graph.name] = { key, batches: 0, done: false };
    await save();
  }
  for (const name of removed) {
    await send('DELETE', name);
    delete state.graphs[name];
  }
  for (const { graph } of stale) {
    const record = state.graphs[graph.name]!;
    let number = 0;
    for (const batch of batchesOf(graph)) {
      if (++number > record.batches) {
        await send(batch === '' && number === 1 ? 'DELETE' : number === 1 ? 'PUT' : 'POST', graph.name, batch);
        record.batches = number;
        if (batch.length >= BATCH_BYTES) await save();
      }
      progress.done += batch.split('\n').length - 1;
      onProgress?.(progress);
    }
    record.done = true;
    await save();
  }
  if (state.complete !== plan.dataKey) {
    state.complete = plan.dataKey;
    await save();
  }
  const names = (some: typeof graphs): string[] => some.map(({ graph }) => graph.name);
  return { sent: names(stale), unchanged: names(graphs.filter((graph) => !stale.includes(graph))), removed };
}
