import { PREFIXES } from '../rdf/namespaces.js';
import { nodesIn } from './ast.js';
import { comunicaRows, localContext } from './comunica.js';
import { QueryError, resultTooLarge } from './errors.js';
import { remoteRows, requireAllowed } from './federation.js';
import { forgetArguments } from './functions/call.js';
import type { Limits } from './limits.js';
import { type ParsedQuery, parseQuery } from './parse.js';
import type { StorePlan } from './plan.js';
import type { Dataset, Explanation, QueryRequest, QueryResult } from './request.js';
import { modelOf, type Resolver, resolverFor } from './rewrite/from-ast.js';
import { type Select, selectOf } from './rewrite/model.js';
import { prune } from './rewrite/prune.js';
import { isRelationProperty } from './rewrite/relations.js';
import { rewrite } from './rewrite/rewrite.js';
import type { Session } from './rewrite/scope.js';
import { holdsGeoCall, inScope } from './rewrite/walk.js';
import { abridged } from './rewrite/write.js';
import type { Connection, Runner } from './runners/runner.js';
import type { SpatialIndex } from './spatial-index.js';
import { iriTerm } from './terms.js';

/** What a worker answers from. */
export interface Holdings {
  connection: Connection;
  /** It is made at its first use. */
  index(synced: boolean): Promise<SpatialIndex>;
  plan: StorePlan;
  limits: Limits;
}

/** A result whose body may still be arriving. */
export interface Answer extends Omit<QueryResult, 'body'> {
  body: Uint8Array | AsyncIterable<Uint8Array>;
}

export async function answer(request: QueryRequest, synced: boolean, holdings: Holdings): Promise<Answer> {
  const { connection, plan, limits } = holdings;
  const prefixes = { ...PREFIXES, fg: plan.vocabulary };
  const query = parseQuery(request.query, prefixes);
  const mediaType = request.mediaTypes[query.kind];
  if (mediaType === undefined) throw new QueryError('not-acceptable', query.kind);
  const iri = resolverFor(query.ast, plan.base, prefixes);
  const dataset = datasetOf(request, query, iri, plan);
  const runner = connection.runner(dataset, synced);
  const explanation: Explanation = { engine: connection.name, steps: [] };
  let body: Answer['body'];
  if (needsRewrite(query, iri, request, limits) || runner.restates(query.text)) {
    const index = await holdings.index(synced);
    const rewritten = await rewriteQuery(
      query,
      iri,
      { ...request, dataset },
      runner,
      { index, limits, plan },
      explanation,
    ).finally(() => {
      forgetArguments();
      index.forget();
    });
    if (request.explain) explanation.query = abridged(rewritten);
    body = await runner.result(rewritten, mediaType);
  } else {
    body = await runner.result(query.text, mediaType, query.prologue);
  }
  if (body instanceof Uint8Array && body.length > limits.resultBytes) throw resultTooLarge(limits.resultBytes);
  return { kind: query.kind, mediaType, body, explanation: request.explain ? explanation : undefined };
}

function datasetOf(
  { dataset, infer }: QueryRequest,
  { ast }: ParsedQuery,
  iri: Resolver,
  { statedGraphs }: StorePlan,
): Dataset | undefined {
  const { clauses } = ast.datasets;
  const named = (type: string): string[] => [
    ...new Set(clauses.filter(({ clauseType }) => clauseType === type).map(({ value }) => iri(value))),
  ];
  if (dataset || clauses.length > 0) return dataset ?? { defaultGraphs: named('default'), namedGraphs: named('named') };
  return infer === false ? { defaultGraphs: statedGraphs, namedGraphs: statedGraphs } : undefined;
}

/** Also refuses each SERVICE that is not allowed, before anything is fetched. */
function needsRewrite({ ast }: ParsedQuery, iri: Resolver, { infer }: QueryRequest, { federate }: Limits): boolean {
  let needed = false;
  for (const node of nodesIn(ast)) {
    if (node.type === 'pattern' && node.subType === 'service') {
      if (node.name.subType === 'variable')
        throw new QueryError('refused', 'SERVICE needs the IRI of an endpoint that --federate allows, not a variable.');
      requireAllowed(iri(node.name), federate);
      needed = true;
    }
    if (node.type === 'expression' && node.subType === 'functionCall')
      needed ||= iri(node.function).startsWith(PREFIXES.geof);
    if (node.type === 'triple' && infer !== false) {
      needed ||= nodesIn(node.predicate).some(
        (part) => part.type === 'term' && part.subType === 'namedNode' && isRelationProperty(iriTerm(iri(part))),
      );
    }
  }
  return needed;
}

async function rewriteQuery(
  query: ParsedQuery,
  iri: Resolver,
  request: QueryRequest,
  runner: Runner,
  { index, limits, plan }: Pick<Holdings, 'limits' | 'plan'> & { index: SpatialIndex },
  explanation: Explanation,
): Promise<string> {
  const { head, select, fresh } = modelOf(query.ast, query.text, iri);
  const stored = (plain: Select) => runner.rows(runner.write({ head: undefined, select: plain }));
  const session: Session = {
    index,
    fresh,
    useIndex: request.useIndex !== false,
    infer: request.infer !== false,
    note: (step) => explanation.steps.push(step),
    remoteRows: (endpoint, remote) => remoteRows(endpoint.slice(1, -1), remote, limits.federate, limits.resultBytes),
    async rows(wanted) {
      if (!holdsGeoCall([wanted])) return stored(wanted);
      explanation.engine = 'Comunica';
      return comunicaRows(wanted, localContext(stored));
    },
  };
  await rewrite(select, session);
  if (!request.dataset) prune({ head, select }, plan.onlyFields);
  if (!holdsGeoCall([select])) return runner.write({ head, select });
  // The store still writes the result, so that it has the same form whichever engine found it.
  const variables = inScope([select]);
  return runner.write({
    head,
    select: selectOf(variables, [{ kind: 'values', variables, rows: await session.rows(select) }]),
  });
}
