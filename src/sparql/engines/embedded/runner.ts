import { existsSync } from 'node:fs';
import { namedNode, type Store } from 'oxigraph/web.js';
import { codeOf, messageOf } from '../../../errors.js';
import { graphsBesideColumns, quadsOf, type StoreGraph, storeGraphs } from '../../../rdf/site/store-graphs.js';
import type { Triple } from '../../../rdf/terms.js';
import { writeNTriples } from '../../../rdf/write/ntriples.js';
import { GIB, type Limits, MIB } from '../../limits.js';
import { type StorePlan, siteOf } from '../../plan.js';
import type { Dataset } from '../../request.js';
import { badGraphName, oxigraphRunner, readTsv, refusal, wellFormed } from '../oxigraph/runner.js';
import { Breakdown, type Connection, type Runner } from '../runner.js';
import { instantiate } from './wasm.js';

export interface Opened {
  restored?: boolean;
  mib?: number;
  /** Why the store could not be saved. */
  warning?: string;
}

/** Which of an instance's two stores are to be filled: that of every triple, and that of the graphs beside the columns. */
export interface Wanted {
  whole: boolean;
  small: boolean;
}

export interface Embedded extends Connection {
  add(graph: string, triples: Triple[]): void;
}

function load(store: Store, graphs: StoreGraph[]): void {
  for (const graph of graphs)
    for (const quads of quadsOf(graph)) store.load(quads, { format: 'application/n-quads', lenient: true });
}

/** Restores the stores from the file `snapshot`, or else loads them and saves them there. Without one, they are only loaded. */
export function openEmbedded(
  plan: StorePlan,
  limits: Limits,
  snapshot: string | undefined,
  wanted: Wanted,
): [Record<keyof Wanted, Embedded>, Opened] {
  const expected = (wanted.whole ? plan.bytes : 0) + (wanted.small ? plan.smallBytes : 0);
  const maxBytes = Math.min(4 * GIB - 64 * MIB, expected * 1.25 + 32 * MIB + limits.queryMemoryBytes);
  const instance = instantiate(maxBytes);
  const [whole, small] = instance.stores;
  const opened: Opened = { restored: snapshot !== undefined && existsSync(snapshot) };
  if (opened.restored) instance.restore(snapshot!);
  else {
    instance.reserve(expected);
    const site = siteOf(plan);
    if (wanted.small) load(small, graphsBesideColumns(site, plan.smallGraphs));
    if (wanted.whole) load(whole, storeGraphs(site, plan.smallGraphs, plan.holdsSeasons));
    site.folder.close();
    try {
      if (snapshot !== undefined) instance.save(snapshot);
    } catch (error) {
      opened.warning = messageOf(error);
    }
  }
  const bytes = instance.memoryBytes();
  instance.reserve(maxBytes - bytes - 8 * MIB);
  const connect = (store: Store): Embedded => ({
    add: (graph, triples) =>
      store.load(writeNTriples(triples), {
        format: 'application/n-triples',
        to_graph_name: namedNode(graph),
        lenient: true,
      }),
    name: 'Oxigraph',
    isNear: true,
    runner: (dataset) => runnerFor(store, dataset, plan),
  });
  return [
    { whole: connect(whole), small: connect(small) },
    { ...opened, mib: Math.round(bytes / MIB) },
  ];
}

/** Oxigraph with nothing in it. A thread has either this or a loaded store. */
export function openEmpty(plan: StorePlan, limits: Limits): Runner {
  const { stores, reserve } = instantiate(32 * MIB + limits.queryMemoryBytes);
  reserve(limits.queryMemoryBytes);
  return runnerFor(stores[0], undefined, plan);
}

function runnerFor(store: Store, dataset: Dataset | undefined, plan: StorePlan): Runner {
  const graphs = dataset
    ? { default_graph: dataset.defaultGraphs.map(graphName), named_graphs: dataset.namedGraphs.map(graphName) }
    : { use_default_graph_as_union: true };
  const text = (query: string, format: string): string => {
    try {
      return store.query(query, { base_iri: plan.base, results_format: format, ...graphs }) as string;
    } catch (error) {
      const trapped =
        error instanceof WebAssembly.RuntimeError ||
        error instanceof RangeError ||
        codeOf(error) === 'ERR_STRING_TOO_LONG';
      throw trapped ? new Breakdown('memory', messageOf(error)) : refusal(messageOf(error));
    }
  };
  return {
    ...oxigraphRunner(async (query) => readTsv(text(query, 'tsv')), plan),
    result: async (query, mediaType) => wellFormed(new TextEncoder().encode(text(query, mediaType)), mediaType),
  };
}

function graphName(iri: string): ReturnType<typeof namedNode> {
  try {
    return namedNode(iri);
  } catch (error) {
    throw badGraphName(iri, error);
  }
}
