// Replaces the calls in a BIND or a filter by look-ups: the engine says which arguments occur, each is evaluated once,
// and the results are joined back as a table. A call whose arguments cannot be known stays.
//
//     ?g geo:asWKT ?w BIND (geof:metricArea(?w) AS ?a)
//     ?g geo:asWKT ?w OPTIONAL { VALUES (?g ?1) { (<g1> 5120.5) … } } BIND (?1 AS ?a)
import { orUnbound, termOf } from '../../functions/call.js';
import { withProjections } from '../../functions/projections.js';
import {
  type BindOrFilter,
  type Call,
  callOf,
  type Expr,
  inGraph,
  type Pattern,
  type Row,
  type Table,
} from '../../model/query.js';
import {
  callsGeo,
  callsIn,
  holdsGeoCall,
  inScope,
  isGeoCall,
  isPure,
  isRepeatable,
  replaceIn,
  variablesIn,
} from '../../model/walk.js';
import { describeExpr } from '../../model/write.js';
import { isCorrelated, joinsPlainly } from '../analysis/nesting.js';
import { anchorFor, binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import { MAX_TABLE_ROWS, type Scope, type Session } from '../glossary.js';
import { evaluate, leavesOf, type Probe, probeFor } from './evaluate.js';

const MAX_TABLE_CHARACTERS = 2 ** 27;

/** `before` gives the solutions that the expression is evaluated for. */
export async function tabulateCalls(
  holder: BindOrFilter,
  before: Pattern[],
  group: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  const source = [...before];
  const added: Pattern[] = [];
  for (let call = nextCall(holder.expr); call; call = nextCall(holder.expr)) {
    if (variablesIn(call).some((variable) => inScope(added).includes(variable))) source.push(...added.splice(0));
    const variable = session.fresh();
    const lookUp = await lookUpFor(
      call,
      variable,
      [...source, ...group.filter(({ kind }) => kind === 'filter')],
      isCorrelated(holder, scope),
      scope,
      session,
    );
    if (!lookUp) return;
    group.splice(holder.kind === 'bind' ? group.indexOf(holder) : group.length, 0, ...lookUp);
    added.push(...lookUp);
    holder.expr = replaceIn(holder.expr, (part) => (part === call ? variable : undefined));
  }
}

/** The outermost call whose leaves the engine can evaluate. */
function nextCall(expr: Expr): Call | undefined {
  return callsIn(expr).find(
    (call) => isGeoCall(call) && leavesOf(call).every((leaf) => !callsGeo(leaf) && isPure(leaf)),
  );
}

/** The patterns that bind `result` to the call's value, and change nothing else. */
async function lookUpFor(
  call: Call,
  result: string,
  patterns: Pattern[],
  correlated: boolean,
  scope: Scope,
  session: Session,
): Promise<Pattern[] | undefined> {
  const [leaves, variables] = [leavesOf(call), variablesIn(call)];
  const own = requirementsOf(patterns, scope.graph);
  const bound = correlated ? [...own, ...scope.visible] : own;
  const certain = variables.every((variable) => binds(bound, variable));
  const local = certain && variables.every((variable) => binds(own, variable));
  const domain = certain
    ? componentOf([...own, ...scope.context], variables)
    : wholeDomain(patterns, correlated, scope);
  if (!domain) return undefined;
  if (certain && !local) {
    // Only a join reaches the variables outside, so the table has a row for every key, with or without a value.
    const table = await tableFor(call, result, probeFor(leaves, bound, session), domain, session);
    return table && [table];
  }
  const hasIri = (variable: string): boolean => {
    const anchor = anchorFor(own, variable);
    return anchor !== undefined && session.index.isFunctional(anchor.properties);
  };
  const key = variables.length > 0 && variables.every(hasIri) ? undefined : session.fresh();
  const digest: Pattern[] = key ? [{ kind: 'bind', expr: digestOf(leaves), variable: key }] : [];
  const table = await tableFor(
    call,
    result,
    probeFor(leaves, own, session, key),
    [{ kind: 'group', patterns: domain }, ...digest],
    session,
  );
  return table && [...digest, { kind: 'optional', patterns: [table] }];
}

/** All the solutions that a call is evaluated for, if they can be asked for by themselves. */
function wholeDomain(
  patterns: Pattern[],
  correlated: boolean,
  { graph, correlation, outer }: Scope,
): Pattern[] | undefined {
  const sources = patterns.filter(({ kind }) => kind !== 'filter');
  const filters = requirementsOf(patterns, graph).flatMap(({ pattern }) => (pattern.kind === 'filter' ? pattern : []));
  const domain: Pattern[] = [{ kind: 'group', patterns: inGraph(sources, graph) }, ...filters];
  if (correlated) {
    if (correlation !== 'exists' || !outer || !joinsPlainly(sources, inScope(outer))) return undefined;
    domain.unshift(...outer);
  }
  return holdsGeoCall(domain) || !isRepeatable(domain) ? undefined : domain;
}

async function tableFor(
  call: Call,
  result: string,
  probe: Probe,
  domain: Pattern[],
  session: Session,
): Promise<Table | undefined> {
  const found = await probe.run(domain, MAX_TABLE_ROWS);
  if (!found) return undefined;
  const rows = new Map<string, Row>();
  let characters = 0;
  for (const { key, leaves } of found) {
    const term = await withProjections(() => orUnbound(() => termOf(evaluate(call, leaves()))));
    rows.set(key.join(' '), [...key, term]);
    characters += term?.length ?? 0;
    if (characters > MAX_TABLE_CHARACTERS) return undefined;
  }
  session.note(`GEOS evaluated ${describeExpr(call)} for ${found.length} rows.`);
  return { kind: 'values', variables: [...probe.key, result], rows: [...rows.values()] };
}

/** A short value that is always bound, and differs whenever one of the leaves does. */
function digestOf(leaves: Expr[]): Expr {
  const parts = leaves.flatMap((leaf) => [
    callOf('coalesce', callOf('md5', callOf('str', leaf)), '"-"'),
    callOf('coalesce', callOf('str', callOf('datatype', leaf)), '"-"'),
  ]);
  // Oxigraph joins by hash only on what it can see to have a value.
  return callOf('coalesce', callOf('md5', callOf('concat', '""', ...parts)), '""');
}
