import { orUnbound, termOf } from '../functions/call.js';
import { withProjections } from '../functions/projections.js';
import { evaluate, leavesOf, probeFor } from './evaluate.js';
import { type Call, callOf, type Expr, type Pattern, type Row } from './model.js';
import { anchorFor, binds, componentOf, inGraph, MAX_TABLE_ROWS, type Scope, type Session, unitsOf } from './scope.js';
import { callsGeo, callsIn, holdsGeoCall, isGeoCall, isPure, isRepeatable, replaceIn, variablesIn } from './walk.js';
import { describeExpr } from './write.js';

const MAX_TABLE_CHARACTERS = 2 ** 27;

/**
 * Replaces the calls in a group's BINDs and filters by look-ups: the engine says which arguments occur, each is
 * evaluated once, and the results are joined back as a table. A call whose arguments cannot be known stays.
 */
export async function tabulateCalls(patterns: Pattern[], scope: Scope, session: Session): Promise<void> {
  const holders = [
    ...patterns.filter((pattern) => pattern.kind === 'bind'),
    ...patterns.filter((pattern) => pattern.kind === 'filter'),
  ];
  for (const holder of holders) {
    for (let call = nextCall(holder.expr); call; call = nextCall(holder.expr)) {
      const at = holder.kind === 'bind' ? patterns.indexOf(holder) : patterns.length;
      const correlated = scope.sees === 'everywhere' || (scope.sees === 'in-filters' && holder.kind === 'filter');
      const lookUp = await lookUpFor(call, patterns, at, correlated, scope, session);
      if (!lookUp) break;
      patterns.splice(at, 0, ...lookUp.patterns);
      holder.expr = replaceIn(holder.expr, (part) => (part === call ? lookUp.variable : undefined));
    }
  }
}

/** The outermost call whose leaves the engine can evaluate. */
function nextCall(expr: Expr): Call | undefined {
  return callsIn(expr).find(
    (call) => isGeoCall(call) && leavesOf(call).every((leaf) => !callsGeo(leaf) && isPure(leaf)),
  );
}

interface LookUp {
  patterns: Pattern[];
  /** Holds the call's value after them. */
  variable: string;
}

async function lookUpFor(
  call: Call,
  group: Pattern[],
  at: number,
  correlated: boolean,
  scope: Scope,
  session: Session,
): Promise<LookUp | undefined> {
  const leaves = leavesOf(call);
  const variables = variablesIn(call);
  const before = group.slice(0, at).filter((pattern) => pattern.kind !== 'filter');
  const own = unitsOf([...before, ...group.filter((pattern) => pattern.kind === 'filter')], scope.graph);
  const certain = variables.every((variable) => binds(own, variable));
  if (!certain && (correlated || holdsGeoCall(before) || !isRepeatable(before))) return undefined;

  const byIri =
    variables.length > 0 &&
    variables.every((name) => anchorFor(own, name) && session.index.isFunctional(anchorFor(own, name)!.properties));
  const digest: Pattern[] = byIri ? [] : [{ kind: 'bind', expr: digestOf(leaves), variable: session.fresh() }];
  const probe = probeFor(leaves, own, session, digest[0]?.kind === 'bind' ? digest[0].variable : undefined);
  const filters = own.filter(({ pattern }) => pattern.kind === 'filter').map(({ pattern }) => pattern);
  const domain = certain
    ? componentOf([...own, ...scope.context], variables)
    : [...inGraph(before, scope.graph), ...filters];
  const found = await probe.run([{ kind: 'group', patterns: domain }, ...digest], MAX_TABLE_ROWS);
  if (!found) return undefined;

  const rows = new Map<string, Row>();
  let characters = 0;
  for (const { key, leaves: values } of found.samples()) {
    const term = await withProjections(() => orUnbound(() => termOf(evaluate(call, values))));
    if (term !== undefined) rows.set(key.join(' '), [...key, term]);
    characters += term?.length ?? 0;
    if (characters > MAX_TABLE_CHARACTERS) return undefined;
  }
  const variable = session.fresh();
  session.note(`GEOS evaluated ${describeExpr(call)} for ${found.count} rows.`);
  const table: Pattern = { kind: 'values', variables: [...probe.key, variable], rows: [...rows.values()] };
  return { variable, patterns: [...digest, { kind: 'optional', patterns: [table] }] };
}

/** A short value that is always bound, and differs whenever one of the leaves does. */
function digestOf(leaves: Expr[]): Expr {
  const parts = leaves.flatMap((leaf) => [
    callOf('coalesce', callOf('md5', callOf('str', leaf)), '"-"'),
    callOf('coalesce', callOf('str', callOf('datatype', leaf)), '"-"'),
  ]);
  return callOf('md5', callOf('concat', '""', ...parts));
}
