import { PREFIXES } from '../rdf/namespaces.js';
import { columnsEvaluator } from './engines/columns/evaluator.js';
import type { ColumnHoldings } from './engines/columns/holdings.js';
import { comunicaRows, localContext } from './engines/comunica.js';
import { type Asked, type Evaluator, storeEvaluator } from './engines/evaluator.js';
import type { Body, Connection } from './engines/runner.js';
import { QueryError, resultTooLarge, StoreNeeded, seasonsNotHeld, seasonsTooLarge } from './errors.js';
import { openFederation, requireAllowed } from './federation.js';
import { forgetArguments } from './functions/call.js';
import { refuseArguments } from './idioms/arguments.js';
import { refuseProperties } from './idioms/properties.js';
import type { Limits } from './limits.js';
import { occurrencesIn } from './model/copy.js';
import { modelOf } from './model/from-ast.js';
import { type Query, selectOf, tableOf } from './model/query.js';
import { holdsGeoCall, inScope } from './model/walk.js';
import { nodesIn } from './parse/ast.js';
import { type ParsedQuery, parseQuery } from './parse/parse.js';
import { checkRules } from './parse/rules.js';
import type { StorePlan } from './plan.js';
import { type Dataset, type Explanation, mainTypeOf, type QueryRequest, type QueryResult } from './request.js';
import type { Session } from './rewrite/glossary.js';
import { rewrite } from './rewrite/rewrite.js';
import { prune } from './rewrite/tables/prune.js';
import { admitSeasons } from './seasons/named.js';
import { withSetUnion } from './seasons/set-union.js';
import type { OpenSeason, Shelf } from './seasons/shelf.js';
import type { SpatialIndex } from './spatial/index.js';

/** What a worker answers from. It has a store of every triple, columns, or both. */
export interface Holdings {
  store: Connection | undefined;
  columns: ColumnHoldings | undefined;
  seasons: Shelf;
  /** Whether the store has their graphs, if `sync` has filled it or it is local. */
  storesSeasons: boolean;
  /** It is made at its first use. */
  index(synced: boolean): Promise<SpatialIndex>;
  plan: StorePlan;
  limits: Limits;
}

/** A result whose body may still be arriving. */
export interface Answer extends Omit<QueryResult, 'body'> {
  body: Body;
  /** Call it when the body has been read. */
  finish(): void;
}

export async function answer(request: QueryRequest, synced: boolean, holdings: Holdings): Promise<Answer> {
  const { store, plan, limits } = holdings;
  const query = parseQuery(request.query, plan.base, { ...PREFIXES, fg: plan.vocabulary });
  checkRules(query);
  const mediaType = request.mediaTypes[query.kind];
  if (mediaType === undefined) throw new QueryError('not-acceptable', query.kind);
  requireAllowedServices(query, limits);
  const explanation = request.explain ? { engine: '', steps: [] } : undefined;
  const model = modelOf(query);
  const given = datasetOf(request, query);
  const { statedGraphs } = plan;
  const stated = request.infer === false ? { defaultGraphs: statedGraphs, namedGraphs: statedGraphs } : undefined;
  const asked: Asked = { dataset: given ?? stated, synced, base: query.base, explanation };
  const seasons = admitSeasons(model.select, given, plan).map(holdings.seasons);
  const index = await holdings.index(synced);
  const evaluator =
    seasons.length > 0 ? await evaluatorWith(seasons, given, asked, holdings) : evaluatorOf(asked, holdings);
  const finish = (): void => evaluator.finish?.();
  try {
    if (seasons.length > 0) index.include(seasons, asked.dataset!);
    const plain = await rewriteQuery(
      { ...model, kind: query.kind },
      { ...request, dataset: asked.dataset },
      evaluator,
      { index, limits, plan },
      explanation,
    ).finally(() => {
      forgetArguments();
      index.forget();
    });
    const body = await evaluator.result(plain, mainTypeOf(mediaType));
    if (body instanceof Uint8Array && body.length > limits.resultBytes) throw resultTooLarge(limits.resultBytes);
    return { kind: query.kind, mediaType, body, explanation, finish };
  } catch (error) {
    finish();
    if (error instanceof StoreNeeded && seasons.length > 0) throw seasonsTooLarge(error);
    // The store knows none of the sets that the rewrite has made for the columns, so it starts again.
    if (error instanceof StoreNeeded && store) return answer(request, synced, { ...holdings, columns: undefined });
    throw error;
  }
}

function evaluatorOf(asked: Asked, { store, columns, limits }: Holdings): Evaluator {
  return columns ? columnsEvaluator(columns, store, asked, limits.resultBytes) : storeEvaluator(store!, asked);
}

/** For a query that names seasons. Unless it has `given` its own dataset, they become named graphs of the one `asked`. */
async function evaluatorWith(
  seasons: OpenSeason[],
  given: Dataset | undefined,
  asked: Asked,
  holdings: Holdings,
): Promise<Evaluator> {
  const { columns, storesSeasons, plan } = holdings;
  if (!columns && !(storesSeasons && asked.synced)) throw seasonsNotHeld(storesSeasons);
  if (!given) {
    const usual =
      asked.dataset?.defaultGraphs ?? (await evaluatorOf(asked, holdings).graphs())!.map((term) => term.slice(1, -1));
    asked.dataset = { defaultGraphs: usual, namedGraphs: [...usual, ...seasons.map(({ graph }) => graph)] };
  }
  const held = columns ? { ...holdings, columns: columns.including(seasons), store: undefined } : holdings;
  return withSetUnion(evaluatorOf(asked, held), asked.dataset!, plan);
}

/** The request's own, if it has one. */
function datasetOf({ dataset }: QueryRequest, { ast, iri }: ParsedQuery): Dataset | undefined {
  const { clauses } = ast.datasets;
  const named = (type: string): string[] => [
    ...new Set(clauses.filter(({ clauseType }) => clauseType === type).map(({ value }) => iri(value))),
  ];
  return dataset ?? (clauses.length > 0 ? { defaultGraphs: named('default'), namedGraphs: named('named') } : undefined);
}

/** Refuses each SERVICE that is not allowed, before anything is fetched. One inside another is that endpoint's matter. */
function requireAllowedServices({ ast, iri }: ParsedQuery, { federate }: Limits): void {
  for (const node of nodesIn(ast, (node) => !(node.type === 'pattern' && node.subType === 'service'))) {
    if (node.type !== 'pattern' || node.subType !== 'service') continue;
    if (node.name.subType === 'variable')
      throw new QueryError('refused', 'SERVICE needs the IRI of an endpoint that --federate allows, not a variable.');
    requireAllowed(iri(node.name), federate);
  }
}

async function rewriteQuery(
  { head, select, base, fresh, kind }: ReturnType<typeof modelOf> & Pick<ParsedQuery, 'kind'>,
  request: QueryRequest,
  evaluator: Evaluator,
  { index, limits, plan }: Pick<Holdings, 'limits' | 'plan'> & { index: SpatialIndex },
  explanation: Explanation | undefined,
): Promise<Query> {
  const stored = evaluator.rows;
  const session: Session = {
    index,
    fresh,
    graphs: evaluator.graphs,
    columns: evaluator.columns,
    isUnread: (variable) => occurrencesIn(select).get(variable) === 1,
    useIndex: request.useIndex !== false,
    infer: request.infer !== false,
    note: (step) => explanation?.steps.push(step),
    remoteRows: openFederation(base, plan, limits),
    async rows(wanted) {
      if (!holdsGeoCall([wanted])) return stored(wanted);
      if (explanation) explanation.engine = 'Comunica';
      return comunicaRows(wanted, localContext(stored, base ?? plan.base));
    },
  };
  await refuseProperties(select, {
    ask: stored,
    vocabulary: plan.vocabulary,
    infer: session.infer,
    isAsk: kind === 'boolean',
  });
  await refuseArguments(select, stored);
  await rewrite(select, session);
  if (!request.dataset) prune({ head, select }, plan.onlyFields);
  const variables = inScope([select]);
  const isFinished = !holdsGeoCall([select]) && (head !== undefined || variables.length > 0);
  if (isFinished) return { head, select, base };
  // The store still writes the result, so that it has the same form whichever engine found it. A query that selects no
  // variable comes this way too, since only `SELECT *` over a table of none can say that.
  const rows = (await session.rows(select)).map((row) => row.slice(0, variables.length));
  return { head, select: selectOf(variables, [tableOf(variables, rows)]) };
}
