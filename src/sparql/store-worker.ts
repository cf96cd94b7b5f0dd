import { createIris, type Iris } from '../rdf/iris.js';
import type { DataFolder } from '../store/folder.js';
import { answerCalls } from '../threads.js';
import { answer, type Holdings } from './answer.js';
import type { Source } from './engines/backend.js';
import { type ColumnsSource, holdColumns } from './engines/columns/holdings.js';
import { connectNative } from './engines/disk/runner.js';
import { type Embedded, type Opened, openEmbedded } from './engines/embedded/runner.js';
import { connectRemote } from './engines/remote/runner.js';
import { ask, Breakdown, type Connection, type Runner } from './engines/runner.js';
import { type Position, QueryError, type QueryFault, StoreNeeded } from './errors.js';
import { withProjections } from './functions/projections.js';
import type { Limits } from './limits.js';
import { type Row, selectOf, triple } from './model/query.js';
import { releasesOf, type StorePlan, withSeasons } from './plan.js';
import type { QueryRequest, QueryResult } from './request.js';
import { type Portion, portions } from './results/portions.js';
import { hidingSeasons } from './seasons/hiding.js';
import { shelfOf } from './seasons/shelf.js';
import { SERIALISATION_PROPERTIES, SpatialIndex, TO_GEOMETRY } from './spatial/index.js';

export type Failure =
  | { fault: QueryFault; message: string; position: Position | undefined }
  | { fault: 'store-needed'; message: string }
  | { fault: 'breakdown'; message: string; kind: Breakdown['kind'] };

// Oxigraph writes a Rust stack trace to the console when it traps.
console.error = (): void => {};

let holdings: Holdings;
let nextPortion: () => Promise<Portion>;

export interface Opening {
  plan: StorePlan;
  limits: Limits;
  source: Source;
  /** The members of a `ColumnsSource` stand here, since a port moves only from the top of a message. */
  columns: Omit<ColumnsSource, 'port'> | undefined;
  port: ColumnsSource['port'] | undefined;
}

/** The store of every triple and that of the small graphs, as far as the worker has them. */
function connect(
  { plan, limits, source, columns }: Opening,
  iris: Iris,
): [Connection | undefined, Embedded | undefined, Opened] {
  if (source.kind === 'remote') return [connectRemote(source.endpoint, plan, iris.inferred, limits), undefined, {}];
  const wanted = { whole: source.kind === 'embedded', small: columns !== undefined };
  const snapshot = source.kind === 'embedded' ? source.snapshot : columns?.snapshot;
  const [embedded, opened = {}] = wanted.whole || wanted.small ? openEmbedded(plan, limits, snapshot, wanted) : [];
  const small = columns && embedded!.small;
  return [
    source.kind === 'native'
      ? connectNative(source.url, plan, limits, small)
      : wanted.whole
        ? embedded!.whole
        : undefined,
    small,
    opened,
  ];
}

function pairs(runner: Runner, predicate: string, limit?: number): ReturnType<Runner['rows']> {
  return ask(runner, selectOf(['?s', '?o'], [triple('?s', predicate, '?o')], { limit }));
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
  const [hasGeometry, hasDefault] = TO_GEOMETRY as [string, string];
  const defaults = triples.length > 0 ? await pairs(runner, hasDefault) : [];
  const [withDefault, chosen] = [
    new Set(defaults.map(([feature]) => feature)),
    new Set(defaults.map((pair) => pair.join())),
  ];
  const isSpare = (pair: Row): boolean =>
    (withDefault.has(pair[0]) || pair[0]!.startsWith(`<${iris.at('id/field/')}`)) && !chosen.has(pair.join());
  const hasSpare = triples.length > 0 && (await pairs(runner, hasGeometry)).some(isSpare);
  return withProjections(() => new SpatialIndex(iris, folder.collections, triples, hasSpare));
}

async function open(opening: Opening): Promise<Opened> {
  const { limits, source, columns, port } = opening;
  const plan = 'holdsSeasons' in source && source.holdsSeasons ? withSeasons(opening.plan) : opening.plan;
  const [iris, folder] = [createIris(plan.base, plan.vocabulary), releasesOf(plan, columns !== undefined)];
  const [whole, small, opened] = connect({ ...opening, plan }, iris);
  const held = new Set(plan.holdsSeasons ? plan.seasons.map(({ graph }) => graph) : []);
  const store = whole && hidingSeasons(whole, held);
  let index: SpatialIndex | undefined;
  holdings = {
    store,
    columns: columns && holdColumns({ ...columns, port: port! }, small!, iris, folder.collections, plan),
    seasons: shelfOf(iris, folder.collections, plan),
    storesSeasons: plan.holdsSeasons || source.kind === 'remote',
    plan,
    limits,
    async index(synced) {
      index ??= await indexOf(iris, folder, (small ?? store)!, synced);
      return index;
    },
  };
  // A remote store may be down now, and come back.
  if (source.kind === 'remote') return opened;
  const catalogue = (store ?? small)!.runner({ defaultGraphs: [plan.base], namedGraphs: [] }, true);
  if ((await pairs(catalogue, '?p', 1)).length === 0) throw new Error('the store lacks its catalogue');
  await holdings.index(true);
  return opened;
}

function failure(error: unknown): Failure {
  if (error instanceof QueryError) return { fault: error.fault, message: error.message, position: error.position };
  if (error instanceof StoreNeeded) return { fault: 'store-needed', message: error.message };
  if (error instanceof Breakdown) return { fault: 'breakdown', message: error.message, kind: error.kind };
  if (error instanceof RangeError || error instanceof WebAssembly.RuntimeError)
    return { fault: 'breakdown', message: error.message, kind: 'memory' };
  throw error;
}

export interface Task {
  request: QueryRequest;
  synced: boolean;
  /** The columns have tried it before, in vain. */
  needsStore: boolean;
}

async function query({ request, synced, needsStore }: Task): Promise<(QueryResult & Portion) | Failure> {
  try {
    const isAlone = needsStore && holdings.store !== undefined;
    const held = isAlone ? { ...holdings, columns: undefined } : holdings;
    const { body, finish, ...result } = await answer(request, synced, held);
    if (isAlone) result.explanation?.steps.unshift('The columns cannot answer it, so the store was loaded.');
    const next = body instanceof Uint8Array ? async () => ({ body, more: false }) : portions(body);
    nextPortion = async () => {
      let portion: Portion | undefined;
      try {
        portion = await next();
        return portion;
      } finally {
        if (!portion?.more) finish();
      }
    };
    return { ...result, ...(await nextPortion()) };
  } catch (error) {
    return failure(error);
  }
}

const handlers = { open, query, next: (_: undefined): Promise<Portion | Failure> => nextPortion().catch(failure) };
export type StoreHandlers = typeof handlers;
answerCalls(handlers);
