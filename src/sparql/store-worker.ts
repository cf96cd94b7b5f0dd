import { createIris, type Iris } from '../rdf/iris.js';
import type { DataFolder } from '../store/folder.js';
import { answerCalls } from '../threads.js';
import { answer, type Holdings } from './answer.js';
import type { Source } from './engines/backend.js';
import { connectNative } from './engines/disk/runner.js';
import { type Opened, openEmbedded } from './engines/embedded/runner.js';
import { connectRemote } from './engines/remote/runner.js';
import { Breakdown, type Connection, type Runner } from './engines/runner.js';
import { type Position, QueryError, type QueryFault } from './errors.js';
import { withProjections } from './functions/projections.js';
import type { Limits } from './limits.js';
import { selectOf, triple } from './model/query.js';
import { releasesOf, type StorePlan } from './plan.js';
import type { QueryRequest, QueryResult } from './request.js';
import { type Portion, portions } from './results/portions.js';
import { SERIALISATION_PROPERTIES, SpatialIndex } from './spatial/index.js';

export type Failure =
  | { fault: QueryFault; message: string; position: Position | undefined }
  | { fault: 'breakdown'; message: string; kind: Breakdown['kind'] };

// Oxigraph writes a Rust stack trace to the console when it traps.
console.error = (): void => {};

let holdings: Holdings;
let nextPortion: () => Promise<Portion>;

function connect(source: Source, iris: Iris, plan: StorePlan, limits: Limits): [Connection, Opened] {
  if (source.kind === 'embedded') return openEmbedded(plan, limits, source.snapshot);
  if (source.kind === 'native') return [connectNative(source.url, plan, limits), {}];
  return [connectRemote(source.endpoint, plan, iris.inferred, limits), {}];
}

async function pairs({ rows, write }: Runner, predicate: string, limit?: number): ReturnType<Runner['rows']> {
  return rows(
    await write({ head: undefined, select: selectOf(['?s', '?o'], [triple('?s', predicate, '?o')], { limit }) }),
  );
}

/** The fields are in their releases' indexes already. Every other geometry is read from the store. */
async function indexOf(iris: Iris, folder: DataFolder, connection: Connection, synced: boolean): Promise<SpatialIndex> {
  const runner = connection.runner(
    { defaultGraphs: [...[...folder.graphs.keys()].map(iris.graph), iris.inferred], namedGraphs: [] },
    synced,
  );
  const triples: string[][] = [];
  for (const property of folder.graphs.size > 0 ? SERIALISATION_PROPERTIES : []) {
    for (const [subject, literal] of await pairs(runner, property)) triples.push([subject!, property, literal!]);
  }
  return withProjections(() => new SpatialIndex(iris, folder.collections, triples));
}

async function open({ plan, limits, source }: { plan: StorePlan; limits: Limits; source: Source }): Promise<Opened> {
  const [iris, folder] = [createIris(plan.base, plan.vocabulary), releasesOf(plan)];
  const [connection, opened] = connect(source, iris, plan, limits);
  let index: SpatialIndex | undefined;
  holdings = {
    connection,
    plan,
    limits,
    async index(synced) {
      index ??= await indexOf(iris, folder, connection, synced);
      return index;
    },
  };
  // A remote store may be down now, and come back.
  if (source.kind === 'remote') return opened;
  const catalogue = connection.runner({ defaultGraphs: [plan.base], namedGraphs: [] }, true);
  if ((await pairs(catalogue, '?p', 1)).length === 0) throw new Error('the store lacks its catalogue');
  await holdings.index(true);
  return opened;
}

function failure(error: unknown): Failure {
  if (error instanceof QueryError) return { fault: error.fault, message: error.message, position: error.position };
  if (error instanceof Breakdown) return { fault: 'breakdown', message: error.message, kind: error.kind };
  if (error instanceof RangeError || error instanceof WebAssembly.RuntimeError)
    return { fault: 'breakdown', message: error.message, kind: 'memory' };
  throw error;
}

async function query({
  request,
  synced,
}: {
  request: QueryRequest;
  synced: boolean;
}): Promise<(QueryResult & Portion) | Failure> {
  try {
    const { body, ...result } = await answer(request, synced, holdings);
    if (body instanceof Uint8Array) return { ...result, body, more: false };
    nextPortion = portions(body);
    return { ...result, ...(await nextPortion()) };
  } catch (error) {
    return failure(error);
  }
}

const handlers = { open, query, next: (_: undefined): Promise<Portion | Failure> => nextPortion().catch(failure) };
export type StoreHandlers = typeof handlers;
answerCalls(handlers);
