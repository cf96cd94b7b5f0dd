import { existsSync } from 'node:fs';
import { messageOf } from '../errors.js';
import { createIris } from '../rdf/iris.js';
import { createSite } from '../rdf/site.js';
import { DataFolder } from '../store/folder.js';
import { answerCalls } from '../threads.js';
import { answer, type Holdings } from './answer.js';
import { type Position, QueryError, type QueryFault } from './errors.js';
import { GIB, type Limits, MIB } from './limits.js';
import { indexStore, loadStore } from './load.js';
import { Trap } from './oxigraph.js';
import type { StorePlan } from './plan.js';
import type { QueryRequest, QueryResult } from './request.js';
import { instantiate } from './wasm.js';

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

let holdings: Holdings;

async function open({ plan, limits, snapshot }: Opening): Promise<Opened> {
  const instance = instantiate(Math.min(4 * GIB, plan.bytes * 1.25 + 32 * MIB + limits.queryMemoryBytes));
  const { store } = instance;
  const site = createSite(
    new DataFolder(plan.folder, plan.catalogue, plan.config),
    createIris(plan.base, plan.vocabulary),
  );
  const opened: Opened = { restored: existsSync(snapshot), memoryBytes: 0 };
  if (opened.restored) instance.restore(snapshot);
  else {
    instance.reserve(plan.bytes);
    loadStore(store, site, plan);
    try {
      instance.save(snapshot);
    } catch (error) {
      opened.warning = messageOf(error);
    }
  }
  if (store.query(`ASK { GRAPH <${plan.base}> { ?s ?p ?o } }`) !== true)
    throw new Error('the store lacks its catalogue');
  opened.memoryBytes = instance.memoryBytes();
  instance.reserve(Math.min(limits.queryMemoryBytes / 4, 4 * GIB - 64 * MIB - opened.memoryBytes));
  holdings = { store, plan, limits, index: await indexStore(store, site) };
  return opened;
}

async function query(request: QueryRequest): Promise<QueryResult | Failure> {
  try {
    return await answer(request, holdings);
  } catch (error) {
    if (error instanceof QueryError)
      return { fault: error.fault, message: error.message, position: error.position, fatal: false };
    if (!(error instanceof Trap || error instanceof RangeError || error instanceof WebAssembly.RuntimeError))
      throw error;
    const message =
      'The query or its result needs more memory than it may have. Simplify it, add a LIMIT, or download a dump.';
    return { fault: 'too-large', message, fatal: true };
  }
}

const handlers = { open, query };
export type StoreHandlers = typeof handlers;
answerCalls(handlers);
