import { existsSync } from 'node:fs';
import { namedNode, type Store } from 'oxigraph/web.js';
import { codeOf, messageOf } from '../../../errors.js';
import { quadsOf, storeGraphs } from '../../../rdf/contents.js';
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

/** Restores the store from the file `snapshot`, or else loads it and saves it there. */
export function openEmbedded(plan: StorePlan, limits: Limits, snapshot: string): [Connection, Opened] {
  const maxBytes = Math.min(4 * GIB - 64 * MIB, plan.bytes * 1.25 + 32 * MIB + limits.queryMemoryBytes);
  const instance = instantiate(maxBytes);
  const { store } = instance;
  const opened: Opened = { restored: existsSync(snapshot) };
  if (opened.restored) instance.restore(snapshot);
  else {
    instance.reserve(plan.bytes);
    const site = siteOf(plan);
    for (const graph of storeGraphs(site, plan.smallGraphs)) {
      for (const quads of quadsOf(graph)) store.load(quads, { format: 'application/n-quads', lenient: true });
    }
    site.folder.close();
    try {
      instance.save(snapshot);
    } catch (error) {
      opened.warning = messageOf(error);
    }
  }
  const bytes = instance.memoryBytes();
  instance.reserve(maxBytes - bytes - 8 * MIB);
  return [
    { name: 'Oxigraph', runner: (dataset) => runnerFor(store, dataset, plan) },
    { ...opened, mib: Math.round(bytes / MIB) },
  ];
}

/** Oxigraph with nothing in it. A thread has either this or a loaded store. */
export function openEmpty(plan: StorePlan, limits: Limits): Runner {
  const { store, reserve } = instantiate(32 * MIB + limits.queryMemoryBytes);
  reserve(limits.queryMemoryBytes);
  return runnerFor(store, undefined, plan);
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
