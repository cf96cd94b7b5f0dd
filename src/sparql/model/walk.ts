import { geofName } from '../functions/geosparql.js';
import { isVariable } from '../terms.js';
import type { Block, Call, Expr, Pattern, Query, Select } from './query.js';

/** The calls in an expression, the outer before the inner. It does not look inside EXISTS. */
export function callsIn(expr: Expr): Call[] {
  const calls: Call[] = [];
  const visit = (part: Expr): void => {
    if (typeof part === 'string') return;
    calls.push(part);
    part.args.forEach(visit);
  };
  visit(expr);
  return calls;
}

/** The variables whose values an expression may depend on. */
export function variablesIn(expr: Expr): string[] {
  if (typeof expr === 'string') return isVariable(expr) ? [expr] : [];
  return [...new Set([...expr.args.flatMap(variablesIn), ...mentionedIn(expr.patterns ?? [])])];
}

/** The variables that the patterns bind or read, but for those that a subquery keeps to itself. */
export function mentionedIn(patterns: Pattern[]): string[] {
  const inner = (pattern: Pattern): string[] =>
    pattern.kind === 'select'
      ? []
      : 'patterns' in pattern
        ? mentionedIn(pattern.patterns)
        : expressionsOf(pattern).flatMap(variablesIn);
  return [...new Set([...inScope(patterns), ...patterns.flatMap(inner)])];
}

function conjunctsOf(expr: Expr): Expr[] {
  return typeof expr !== 'string' && expr.op === '&&' ? expr.args.flatMap(conjunctsOf) : [expr];
}

/** What the filters among the patterns require, one condition at a time. */
export function conditionsOf(patterns: Pattern[]): Expr[] {
  return patterns.flatMap((pattern) => (pattern.kind === 'filter' ? conjunctsOf(pattern.expr) : []));
}

export function withoutFilters(patterns: Pattern[]): Pattern[] {
  return patterns.filter(({ kind }) => kind !== 'filter');
}

/** Rebuilds an expression from the outside in. Where `change` gives a value, that takes the place of the part. */
export function replaceIn(expr: Expr, change: (part: Expr) => Expr | undefined): Expr {
  return (
    change(expr) ??
    (typeof expr === 'string' ? expr : { ...expr, args: expr.args.map((arg) => replaceIn(arg, change)) })
  );
}

/** The objects whose `expr` belongs to the pattern itself, and not to one inside it. */
function holdersOf(pattern: Pattern): { expr?: Expr | undefined }[] {
  if (pattern.kind === 'select') return [...pattern.projection, ...pattern.groupBy, ...pattern.orderBy];
  return 'expr' in pattern ? [pattern] : [];
}

export function expressionsOf(pattern: Pattern): Expr[] {
  const expressions: Expr[] = [];
  for (const { expr } of holdersOf(pattern)) if (expr !== undefined) expressions.push(expr);
  return pattern.kind === 'select' ? expressions.concat(pattern.having) : expressions;
}

export function changeExpressions(pattern: Pattern, change: (expr: Expr) => Expr): void {
  for (const holder of holdersOf(pattern)) if (holder.expr !== undefined) holder.expr = change(holder.expr);
  if (pattern.kind === 'select') pattern.having = pattern.having.map((expr) => change(expr));
}

/** The patterns and all inside them, those of EXISTS too. What a SERVICE holds is another endpoint's matter. */
export function patternsIn(patterns: Pattern[], all: Pattern[] = []): Pattern[] {
  for (const pattern of patterns) {
    all.push(pattern);
    if ('patterns' in pattern && pattern.kind !== 'service') patternsIn(pattern.patterns, all);
    for (const test of testsOf(pattern)) patternsIn(test.patterns!, all);
  }
  return all;
}

/** The EXISTS and NOT EXISTS in the pattern's own expressions. */
export function testsOf(pattern: Pattern): Call[] {
  const tests: Call[] = [];
  for (const expr of expressionsOf(pattern)) for (const call of callsIn(expr)) if (call.patterns) tests.push(call);
  return tests;
}

/** What holds a list of patterns: a query, a block, or an EXISTS, whose kind is `test`. */
export interface Group {
  kind: Select['kind'] | Block['kind'] | 'test';
  patterns: Pattern[];
}

/** The groups of a query, each before those inside it. Their lists are the query's own, and may be changed. */
export function groupsIn(select: Select): Group[] {
  const groups: Group[] = [];
  for (const pattern of patternsIn([select])) {
    if ('patterns' in pattern && pattern.kind !== 'union' && pattern.kind !== 'service') groups.push(pattern);
    for (const { patterns } of testsOf(pattern)) groups.push({ kind: 'test', patterns: patterns! });
  }
  return groups;
}

export function selectsIn(select: Select): Select[] {
  return patternsIn([select]).filter((pattern) => pattern.kind === 'select');
}

export function allCalls(patterns: Pattern[]): Call[] {
  const calls: Call[] = [];
  for (const pattern of patternsIn(patterns))
    for (const expr of expressionsOf(pattern)) for (const call of callsIn(expr)) calls.push(call);
  return calls;
}

export function isGeoCall(expr: Expr): boolean {
  return typeof expr !== 'string' && geofName(expr.op) !== undefined;
}

/** Whether it calls a GeoSPARQL function, outside any EXISTS. */
export function callsGeo(expr: Expr): boolean {
  return callsIn(expr).some(isGeoCall);
}

export function holdsGeoCall(patterns: Pattern[]): boolean {
  return allCalls(patterns).some(isGeoCall);
}

export function readsStore({ head, select }: Query): boolean {
  return head?.startsWith('DESCRIBE') || patternsIn([select]).some(({ kind }) => kind === 'triple' || kind === 'graph');
}

const RANDOM = ['rand', 'uuid', 'struuid', 'bnode'];

/** Whether it has one value for given values of its variables, whatever the data. */
export function isPure(expr: Expr): boolean {
  return !callsIn(expr).some(({ op, patterns, aggregate }) => RANDOM.includes(op) || patterns || aggregate);
}

/** Whether these variables alone give it its value, and any engine can compute that. */
export function isPlainOver(expr: Expr, variables: string[]): boolean {
  return isPure(expr) && !callsGeo(expr) && variablesIn(expr).every((variable) => variables.includes(variable));
}

export function isAggregated(select: Select): boolean {
  return (
    select.groupBy.length > 0 || expressionsOf(select).some((expr) => callsIn(expr).some(({ aggregate }) => aggregate))
  );
}

/** Whether the patterns give the same solutions each time that they are evaluated, in whatever order. */
export function isRepeatable(patterns: Pattern[]): boolean {
  const unstable = (pattern: Pattern): boolean =>
    isPending(pattern) || (pattern.kind === 'select' && dependsOnOrder(pattern));
  return !patternsIn(patterns).some(unstable) && !isRandom(patterns);
}

/** Whether the pattern's solutions are not in the store as it stands. */
export function isPending(pattern: Pattern): boolean {
  return pattern.kind === 'service' || (pattern.kind === 'triple' && pattern.derived === true);
}

export function isRandom(patterns: Pattern[], functions = RANDOM): boolean {
  return allCalls(patterns).some(({ op }) => functions.includes(op));
}

/** Whether it is a subquery with a LIMIT or an OFFSET. */
export function isSliced(pattern: Pattern): boolean {
  return pattern.kind === 'select' && (pattern.limit ?? pattern.offset) !== undefined;
}

export function dependsOnOrder(select: Select): boolean {
  return isSliced(select) || isAggregated(select);
}

/** The variables that the patterns may bind (SPARQL 1.1, section 18.2.1). */
export function inScope(patterns: Pattern[]): string[] {
  const variables = new Set<string>();
  const add = (term: string | undefined): void => void (isVariable(term) && variables.add(term!));
  const visit = (pattern: Pattern): void => {
    if (pattern.kind === 'triple') [pattern.subject, pattern.predicate, pattern.object].forEach(add);
    else if (pattern.kind === 'values') pattern.variables.forEach(add);
    else if (pattern.kind === 'bind') add(pattern.variable);
    else if (pattern.kind === 'select') for (const { variable } of pattern.projection) add(variable);
    else if (pattern.kind !== 'filter' && pattern.kind !== 'minus') {
      if (pattern.kind === 'graph') add(pattern.name);
      pattern.patterns.forEach(visit);
    }
  };
  patterns.forEach(visit);
  return [...variables];
}

/** Whether it has a value whatever its variables are. */
export function hasValue(expr: Expr): boolean {
  return typeof expr === 'string' ? !isVariable(expr) : expr.op === 'coalesce' && expr.args.some(hasValue);
}

/** The variables that every solution of the pattern binds. */
export function certainIn(pattern: Pattern): string[] {
  switch (pattern.kind) {
    case 'triple':
      return inScope([pattern]);
    case 'values':
      return pattern.variables.filter((_, column) => pattern.rows.every((row) => row[column] !== undefined));
    case 'group':
    case 'lateral':
      return pattern.patterns.flatMap(certainIn);
    case 'graph':
      return [...(isVariable(pattern.name) ? [pattern.name!] : []), ...pattern.patterns.flatMap(certainIn)];
    case 'union':
      return pattern.patterns
        .map(certainIn)
        .reduce((common, branch) => common.filter((variable) => branch.includes(variable)));
    case 'select':
      return pattern.patterns
        .flatMap((inner) => (inner.kind === 'bind' && hasValue(inner.expr) ? [inner.variable] : certainIn(inner)))
        .filter((name) => pattern.projection.some(({ variable, expr }) => variable === name && !expr));
    default:
      return [];
  }
}
