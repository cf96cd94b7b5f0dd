import { quadsOf, type StoreGraph, storeGraphs } from '../../../rdf/site/store-graphs.js';
import { answerCalls } from '../../../threads.js';
import { type StorePlan, siteOf } from '../../plan.js';

export type Contents = Record<string, { key: string; size: number }>;

let graphs: StoreGraph[];
let batches: Iterator<string>;

function open(plan: StorePlan): Contents {
  graphs = storeGraphs(siteOf(plan), plan.smallGraphs, plan.holdsSeasons);
  return Object.fromEntries(graphs.map(({ name, key, size }) => [name, { key: key(), size }]));
}

function begin(name: string): void {
  batches = quadsOf(graphs.find((graph) => graph.name === name)!);
}

/** The next N-Quads of the graph that was begun. */
function next(_: undefined): { quads: Uint8Array; count: number } | undefined {
  const { value, done } = batches.next();
  if (done) return undefined;
  let count = 0;
  for (let at = value.indexOf('\n'); at >= 0; at = value.indexOf('\n', at + 1)) count++;
  return { quads: new TextEncoder().encode(value), count };
}

const handlers = { open, begin, next };
export type QuadHandlers = typeof handlers;
answerCalls(handlers);
