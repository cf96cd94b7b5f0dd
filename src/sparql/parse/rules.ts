// The rules of SPARQL 1.1 that go beyond its grammar. An engine sees only text of our writing, so it could not say
// where the user has broken one.
import type * as Ast from '@traqula/rules-sparql-1-1';
import { quote } from '../../errors.js';
import { PREFIXES } from '../../rdf/namespaces.js';
import { positionAt, syntaxError } from '../errors.js';
import { geofName, isGeoAggregate } from '../functions/geosparql.js';
import { adviceOnFunction } from '../idioms/names.js';
import { iriTerm } from '../terms.js';
import { childrenOf, type Node, nodesIn, spanOf } from './ast.js';
import type { ParsedQuery } from './parse.js';

type Fail = (node: Pick<Node, 'loc'>, problem: string) => never;
type IsAggregate = (node: Node) => boolean;

const IRI = /^[^:]+:(\/\/([^/?#@[\]]*@)?(\[[^\]]+\]|[^/?#:@[\]]*)(:\d*)?(?=[/?#]|$)|(?!\/\/))[^#[\]]*(#[^#[\]]*)?$/;
const LANGUAGE = /^([a-z]{2,8}|[xi](?=-))(-[a-z\d]{1,8})*$/i;

export function checkRules({ ast, text, iri }: ParsedQuery): void {
  const fail: Fail = (node, problem) => {
    throw syntaxError(positionAt(text, spanOf(node).start), problem);
  };
  const isAggregate: IsAggregate = (node) =>
    node.type === 'expression' &&
    (node.subType === 'aggregate' || (node.subType === 'functionCall' && isGeoAggregate(iriTerm(iri(node.function)))));
  const nodes = nodesIn(ast, ({ type }) => type !== 'contextDef');
  const remote = new Set(
    nodes.filter((node) => node.type === 'pattern' && node.subType === 'service').flatMap((node) => nodesIn(node)),
  );
  const labels = new Map<string, object>();
  for (const node of nodes) {
    if (node.type === 'query') checkQuery(node, isAggregate, fail);
    if (node.type === 'pattern' && node.subType === 'values') checkValues(node, fail);
    if (node.type === 'pattern' && 'patterns' in node) {
      for (const inner of node.patterns)
        if ('expression' in inner) forbidAggregates(inner.expression, inner.subType.toUpperCase(), isAggregate, fail);
      checkBinds(node.patterns, fail);
      checkLabels(node.patterns, labels, fail);
    }
    if (node.type === 'term' && node.subType === 'namedNode') {
      const full = iri(node);
      if (!IRI.test(full) || /%(?![\da-f]{2})/i.test(full)) fail(node, `${quote(full)} is no valid IRI`);
    }
    if (node.type === 'term' && node.subType === 'literal' && typeof node.langOrIri === 'string')
      if (!LANGUAGE.test(node.langOrIri)) fail(node, `${quote(node.langOrIri)} is no language tag`);
    // Another endpoint has functions of its own.
    if (node.type === 'expression' && node.subType === 'functionCall' && !remote.has(node))
      checkCall(node, iri(node.function), fail);
  }
}

/** A store's own functions may read files or fetch URLs, so only casts and GeoSPARQL's are let through. */
function checkCall(call: Ast.ExpressionFunctionCall, name: string, fail: Fail): void {
  const geof = geofName(iriTerm(name));
  if (geof === undefined && !name.startsWith(PREFIXES.xsd))
    fail(call.function, `the custom function <${name}> is not supported${adviceOnFunction(name)}`);
  if (geof === undefined && call.args.length !== 1) fail(call, 'a cast takes one argument');
  if (call.distinct && !isGeoAggregate(iriTerm(name))) fail(call, 'DISTINCT can stand only in an aggregate');
}

function isVariable(node: Node): node is Ast.TermVariable {
  return node.type === 'term' && node.subType === 'variable';
}

/** The parts of an expression, without what an EXISTS holds. */
function partsOf(expression: Node, enter: (node: Node) => boolean = () => true): Node[] {
  return nodesIn(expression, (node) => node.type !== 'pattern' && enter(node));
}

function forbidAggregates(expression: Node, place: string, isAggregate: IsAggregate, fail: Fail): void {
  const aggregate = partsOf(expression).find(isAggregate);
  if (aggregate) fail(aggregate, `an aggregate cannot stand in ${place}. Use SELECT or HAVING, or a subquery`);
}

/** The names of the variables that are in scope after a pattern (section 18.2.1). */
function scopeOf(node: Node): string[] {
  if (isVariable(node)) return [node.value];
  if (node.type === 'query' && node.subType === 'select') {
    const [first] = node.variables;
    if (first?.type !== 'wildcard') return node.variables.flatMap(scopeOf);
    return [node.where, ...(node.values ? [node.values] : [])].flatMap(scopeOf);
  }
  if (node.type !== 'pattern') return childrenOf(node).flatMap(scopeOf);
  if (node.subType === 'filter' || node.subType === 'minus') return [];
  if (node.subType === 'bind') return [node.variable.value];
  return (node.subType === 'values' ? node.variables : childrenOf(node)).flatMap(scopeOf);
}

function checkBinds(patterns: Ast.Pattern[], fail: Fail): void {
  const last = patterns.findLastIndex(({ subType }) => subType === 'bind');
  const scope = new Set<string>();
  for (const [at, pattern] of patterns.entries()) {
    if (pattern.subType === 'bind' && scope.has(pattern.variable.value))
      fail(pattern.variable, `BIND cannot set ?${pattern.variable.value}, which is in use already. Choose a new name`);
    if (at < last) for (const name of scopeOf(pattern)) scope.add(name);
  }
}

/** A blank node's label belongs to one run of triples, which only filters may interrupt (section 19.6). */
function checkLabels(patterns: Ast.Pattern[], owners: Map<string, object>, fail: Fail): void {
  let run = {};
  for (const pattern of patterns) {
    if (pattern.subType !== 'bgp' && pattern.subType !== 'filter') run = {};
    for (const node of pattern.subType === 'bgp' ? nodesIn(pattern) : []) {
      if (node.type !== 'term' || node.subType !== 'blankNode') continue;
      if ((owners.get(node.label) ?? run) !== run)
        fail(node, 'this blank node is used in another group. Use a variable');
      owners.set(node.label, run);
    }
  }
}

function checkValues(table: Ast.PatternValues, fail: Fail): void {
  const names = table.variables.map(({ value }) => value);
  const repeated = table.variables.find(({ value }, at) => names.indexOf(value) < at);
  if (repeated) fail(repeated, `VALUES names ?${repeated.value} twice`);
  const short = table.values.find((row) => Object.keys(row).length < names.length);
  if (short)
    fail(
      Object.values(short).find(Boolean) ?? table,
      'this row of VALUES has fewer values than there are variables. Fill it with UNDEF',
    );
}

function checkQuery(query: Ast.Query, isAggregate: IsAggregate, fail: Fail): void {
  const { group, having, order } = query.solutionModifiers;
  const items = query.subType === 'select' ? query.variables : [];
  const computed = items.flatMap((item) => (item.type === 'pattern' ? item.expression : []));
  const aggregates = [...computed, ...(having?.having ?? []), ...(order?.orderDefs.map((key) => key.expression) ?? [])]
    .flatMap((expression) => partsOf(expression))
    .filter(isAggregate);
  for (const inner of aggregates.flatMap(childrenOf)) forbidAggregates(inner, 'another', isAggregate, fail);

  const scope = new Set(query.where ? scopeOf(query.where) : []);
  const keys = new Set<string>();
  for (const key of group?.groupings ?? []) {
    const [expression, variable] = 'variable' in key ? [key.value, key.variable] : [key, undefined];
    forbidAggregates(expression, 'GROUP BY', isAggregate, fail);
    const own = isVariable(expression) ? expression.value : undefined;
    if (variable && variable.value !== own && (scope.has(variable.value) || keys.has(variable.value)))
      fail(variable, `GROUP BY cannot set ?${variable.value}, which is in use already. Choose a new name`);
    for (const name of [own, variable?.value]) if (name !== undefined) keys.add(name);
  }
  const grouped = group !== undefined || aggregates.length > 0;
  const known = new Set([...(grouped ? keys : scope), ...(query.values ? scopeOf(query.values) : [])]);
  const selected = new Set<string>();
  for (const item of items) {
    if (item.type === 'wildcard') {
      if (grouped) fail(item, 'SELECT * cannot go with groups. Name the keys and the aggregates');
      continue;
    }
    const variable = item.type === 'term' ? item : item.variable;
    const read = partsOf(item.type === 'term' ? item : item.expression, (node) => !isAggregate(node)).filter(
      isVariable,
    );
    const loose = grouped ? read.find(({ value }) => !known.has(value)) : undefined;
    if (loose)
      fail(
        loose,
        `?${loose.value} is a variable that is unbound after grouping. Add it to GROUP BY, or write SAMPLE(?${loose.value})`,
      );
    if (selected.has(variable.value)) fail(variable, `SELECT has ?${variable.value} twice`);
    if (item.type === 'pattern' && known.has(variable.value))
      fail(variable, `SELECT cannot set ?${variable.value}, which is in use already. Choose a new name`);
    selected.add(variable.value);
    known.add(variable.value);
  }
}
