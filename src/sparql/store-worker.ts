import { existsSync } from 'node:fs';
import { messageOf } from '../errors.js';
import { createIris } from '../rdf/iris.js';
import { PREFIXES } from '../rdf/namespaces.js';
import { writeNQuads } from '../rdf/ntriples.js';
import { collectionTriples, createSite } from '../rdf/site.js';
import { DataFolder } from '../store/folder.js';
import { answerCalls } from '../threads.js';
import { nodesIn } from './ast.js';
import { type Position, QueryError, type QueryFault } from './errors.js';
import { GIB, type Limits, MIB } from './limits.js';
import { runInOxigraph, Trap } from './oxigraph.js';
import { parseQuery } from './parse.js';
import type { StorePlan } from './plan.js';
import type { QueryRequest, QueryResult } from './request.js';
import { type Instance, instantiate } from './wasm.js';

export interface Opening {
  plan: StorePlan;
  limits: Limits;
  /** The store is restored from this file, or else loaded and saved to it. */
  snapshot: string;
}

export interface Opened {
  restored: boolean;
  memoryBytes: number;
  /** Why the store could not be saved. */
  warning?: string;
}

export interface Failure {
  fault: QueryFault;
  message: string;
  position?: Position | undefined;
  /** The worker must be replaced. */
  fatal: boolean;
}

// Oxigraph writes a Rust stack trace to the console when it traps.
console.error = (): void => {};

let state: Opening & { instance: Instance };

function open(opening: Opening): Opened {
  const { plan, limits, snapshot } = opening;
  const instance = instantiate(Math.min(4 * GIB, plan.bytes * 1.25 + 32 * MIB + limits.queryMemoryBytes));
  state = { ...opening, instance };
  const restored = existsSync(snapshot);
  if (restored) instance.restore(snapshot);
  else load(instance, plan);
  if (instance.store.size !== plan.triples)
    throw new Error(`the store has ${instance.store.size} triples, not ${plan.triples}`);
  const opened = { restored, memoryBytes: instance.memoryBytes() };
  try {
    if (!restored) instance.save(snapshot);
    return opened;
  } catch (error) {
    return { ...opened, warning: messageOf(error) };
  }
}

function load({ store, reserve }: Instance, plan: StorePlan): void {
  reserve(plan.bytes);
  const add = (quads: string): void => store.load(quads, { format: 'application/n-quads', lenient: true });
  const folder = new DataFolder(plan.folder, plan.catalogue);
  try {
    const { iris, collections } = createSite(folder, createIris(plan.base, plan.vocabulary));
    add(plan.smallGraphs);
    for (const collection of collections.values()) {
      for (const triples of collectionTriples(collection)) add(writeNQuads(triples, iris.collection(collection.slug)));
    }
  } finally {
    folder.close();
  }
}

function answer(request: QueryRequest): QueryResult {
  const { plan, limits, instance } = state;
  const query = parseQuery(request.query, { ...PREFIXES, fg: plan.vocabulary });
  if (nodesIn(query.ast).some((node) => node.type === 'pattern' && node.subType === 'service'))
    throw new QueryError('refused', 'This endpoint does not run SERVICE.');
  const mediaType = request.mediaTypes[query.kind];
  if (mediaType === undefined) throw new QueryError('not-acceptable', query.kind);
  const body = new TextEncoder().encode(runInOxigraph(instance.store, query, request, mediaType, plan.base));
  if (body.length > limits.resultBytes) {
    throw new QueryError(
      'too-large',
      `The result is larger than ${limits.resultBytes / MIB} MiB. Add a LIMIT, or download a dump.`,
    );
  }
  return { kind: query.kind, mediaType, body };
}

function query(request: QueryRequest): QueryResult | Failure {
  try {
    return answer(request);
  } catch (error) {
    if (error instanceof QueryError)
      return { fault: error.fault, message: error.message, position: error.position, fatal: false };
    if (!(error instanceof Trap)) throw error;
    const message =
      'The query or its result needs more memory than it may have. Simplify it, add a LIMIT, or download a dump.';
    return { fault: 'too-large', message, fatal: true };
  }
}

const handlers = { open, query };
export type StoreHandlers = typeof handlers;
answerCalls(handlers);
