import type * as Ast from '@traqula/rules-sparql-1-1';
import { quoted } from '../../rdf/write/ntriples.js';
import { GROUP_SEPARATOR, isGeoAggregate } from '../functions/geosparql.js';
import type { ParsedQuery, Resolver } from '../parse/parse.js';
import { FALSE, iriTerm, isVariable } from '../terms.js';
import { stepsOf } from './paths.js';
import {
  callOf,
  type Expr,
  type Fresh,
  freshBeside,
  groupOf,
  type Path,
  type Pattern,
  type Query,
  type Select,
  selectOf,
  type Table,
  unionOf,
} from './query.js';
import { callsIn, expressionsOf, inScope, isAggregated, replaceIn } from './walk.js';
import { writePatterns } from './write.js';

interface Reader {
  iri: Resolver;
  fresh: Fresh;
  blank(label: string): string;
  /** Whether the user has written the variable. */
  isVisible(variable: string): boolean;
  /** Inside a SERVICE, where the query is passed on as it is. */
  remote?: boolean;
}

export function modelOf({ ast, text, iri, base }: ParsedQuery): Query & { fresh: Fresh } {
  const lookalikes = new Set(text.match(/[?$]__\d+/g)?.map((name) => `?${name.slice(1)}`));
  const [next, hidden, blanks] = [freshBeside(lookalikes), new Set<string>(), new Map<string, string>()];
  const fresh = (): string => {
    const variable = next();
    hidden.add(variable);
    return variable;
  };
  const reader: Reader = {
    iri,
    fresh,
    blank: (label) => blanks.set(label, blanks.get(label) ?? fresh()).get(label)!,
    isVisible: (variable) => !hidden.has(variable),
  };
  return { head: headOf(ast, reader), select: readSelect(ast, reader), base, fresh };
}

function headOf(query: Ast.Query, reader: Reader): string | undefined {
  switch (query.subType) {
    case 'select':
      return undefined;
    case 'ask':
      return 'ASK';
    case 'describe':
      return `DESCRIBE ${query.variables.map((term) => (term.type === 'wildcard' ? '*' : readTerm(term, reader))).join(' ')}`;
    case 'construct':
      return `CONSTRUCT { ${writePatterns(readTriples(query.template.triples, { ...reader, blank: (label) => `_:${label}` }))} }`;
  }
}

function readSelect(query: Ast.Query, reader: Reader): Select {
  const { group, having, order, limitOffset } = query.solutionModifiers;
  const expr = (expression: Ast.Expression): Expr => readExpression(expression, reader);
  const select = selectOf([], readPatterns(query.where?.patterns ?? [], reader), {
    distinct: query.subType === 'select' && query.distinct === true,
    groupBy:
      group?.groupings.map((key) =>
        'variable' in key ? { expr: expr(key.value), variable: `?${key.variable.value}` } : { expr: expr(key) },
      ) ?? [],
    having: having?.having.map(expr) ?? [],
    orderBy: order?.orderDefs.map(({ expression, descending }) => ({ expr: expr(expression), descending })) ?? [],
    limit: limitOffset?.limit,
    offset: limitOffset?.offset,
  });
  const listed = query.subType === 'select' ? query.variables : [];
  for (const item of listed) {
    if (item.type === 'term') select.projection.push({ variable: `?${item.value}` });
    if (item.type === 'pattern')
      select.projection.push({ variable: `?${item.variable.value}`, expr: expr(item.expression) });
  }
  const values = query.values && readValues(query.values, reader);
  if (isAggregated(select)) select.values = values;
  else if (values) select.patterns = [groupOf(select.patterns), values];
  const visible = inScope(select.patterns).filter(reader.isVisible);
  if (countsDistinctRows(select)) select.patterns = [selectOf(visible, select.patterns)];
  if (!reader.remote) resolveAliasesInHaving(select);
  if (select.projection.length === 0) {
    const keys = select.groupBy.map(({ expr, variable }) => variable ?? expr).filter(isVariable) as string[];
    select.projection = (isAggregated(select) ? keys : visible).map((variable) => ({ variable }));
  }
  return select;
}

/** `COUNT(DISTINCT *)` must not tell rows apart by a blank node, a step of a path, or a variable that the rewrite adds. */
function countsDistinctRows(select: Select): boolean {
  return expressionsOf(select)
    .flatMap(callsIn)
    .some(({ aggregate, args }) => aggregate?.distinct && args[0] === '*');
}

/**
 * By the standard, HAVING comes before SELECT, so `HAVING (?n > 5)` would find no `?n` and drop every group in silence.
 * Jena lets it see what SELECT defines, and so do we.
 */
function resolveAliasesInHaving(select: Select): void {
  for (const { variable, expr } of select.projection.toReversed()) {
    if (expr === undefined) continue;
    select.having = select.having.map((condition) =>
      replaceIn(condition, (part) => {
        if (typeof part === 'string') return part === variable ? expr : undefined;
        if (part.op === 'bound' && part.args[0] === variable) return isBound(expr);
        return part.aggregate ? part : undefined;
      }),
    );
  }
}

function isBound(expr: Expr): Expr {
  return callOf('coalesce', callOf('||', callOf('isiri', expr), callOf('!', callOf('isiri', expr))), FALSE);
}

function readPatterns(patterns: Ast.Pattern[], reader: Reader): Pattern[] {
  return patterns.flatMap((pattern): Pattern | Pattern[] => {
    switch (pattern.subType) {
      case 'bgp':
        return readTriples(pattern.triples, reader);
      case 'filter':
        return { kind: 'filter', expr: readExpression(pattern.expression, reader) };
      case 'bind':
        return {
          kind: 'bind',
          expr: readExpression(pattern.expression, reader),
          variable: `?${pattern.variable.value}`,
        };
      case 'values':
        return readValues(pattern, reader);
      case 'select':
        return readSelect(pattern, reader);
      case 'union':
        return unionOf(pattern.patterns.map((branch) => readPatterns(branch.patterns, reader)));
      default: {
        const inner = readPatterns(pattern.patterns, pattern.subType === 'service' ? remoteReader(reader) : reader);
        if (pattern.subType === 'group' && pattern.patterns[0]?.subType === 'select') return inner;
        const name = 'name' in pattern ? readTerm(pattern.name, reader) : undefined;
        return { kind: pattern.subType, patterns: inner, name, silent: 'silent' in pattern && pattern.silent };
      }
    }
  });
}

function remoteReader(reader: Reader): Reader {
  return { ...reader, remote: true, fresh: () => `_:step${reader.fresh().slice(1)}`, blank: (label) => `_:${label}` };
}

function readValues({ variables, values }: Ast.PatternValues, reader: Reader): Table {
  const rows = values.map((row) =>
    variables.map(({ value: name }) =>
      Object.hasOwn(row, name) && row[name] ? readTerm(row[name], reader) : undefined,
    ),
  );
  return { kind: 'values', variables: variables.map(({ value }) => `?${value}`), rows };
}

function readTriples(items: Ast.BasicGraphPattern, reader: Reader): Pattern[] {
  const triples: Pattern[] = [];
  const seen = new Set<unknown>();
  const node = (item: Ast.GraphNode): string => {
    if (item.type === 'term') return readTerm(item, reader);
    if (!seen.has(item) && seen.add(item)) item.triples.forEach(add);
    return readTerm(item.identifier, reader);
  };
  const add = ({ subject, predicate, object }: Ast.TripleNesting): void => {
    triples.push(...stepsOf(node(subject), readPath(predicate, reader), node(object), reader.fresh));
  };
  for (const item of items) {
    if (item.type === 'triple') add(item);
    else node(item);
  }
  return triples;
}

function readPath(path: Ast.Path | Ast.TermVariable, reader: Reader): Path {
  if (path.type === 'term') return readTerm(path, reader);
  const items = path.items.map((item) => readPath(item, reader));
  const [first] = items;
  const listed = path.subType === '!' && typeof first === 'object' && first.op === '|';
  return { op: path.subType, items: listed ? first.items : items };
}

function readTerm(term: Ast.Term, reader: Reader): string {
  switch (term.subType) {
    case 'variable':
      return `?${term.value}`;
    case 'namedNode':
      return iriTerm(reader.iri(term));
    case 'blankNode':
      return reader.blank(term.label);
    case 'literal': {
      const { value, langOrIri } = term;
      if (langOrIri === undefined) return quoted(value);
      return quoted(value) + (typeof langOrIri === 'string' ? `@${langOrIri}` : `^^${readTerm(langOrIri, reader)}`);
    }
  }
}

function readExpression(expression: Ast.Expression | Ast.Wildcard, reader: Reader): Expr {
  if (expression.type === 'wildcard') return '*';
  if (expression.type === 'term') return readTerm(expression, reader);
  const read = (args: (Ast.Expression | Ast.Wildcard)[]): Expr[] => args.map((arg) => readExpression(arg, reader));
  switch (expression.subType) {
    case 'patternOperation':
      return { op: expression.operator, args: [], patterns: readPatterns(expression.args.patterns, reader) };
    case 'aggregate': {
      const separator = 'separator' in expression ? expression.separator : undefined;
      return {
        op: expression.aggregation,
        args: read(expression.expression),
        aggregate: { distinct: expression.distinct, separator },
      };
    }
    case 'functionCall': {
      const op = readTerm(expression.function, reader);
      const args = read(expression.args);
      return isGeoAggregate(op) && !reader.remote
        ? { op, args: [joinedGeometries(args[0] ?? '""', expression.distinct), ...args.slice(1)] }
        : { op, args };
    }
    case 'operation': {
      const op = expression.operator;
      return { op, args: read(op === '&&' || op === '||' ? chainOf(expression) : expression.args) };
    }
  }
}

/** The operands of `a || b || c`. Programs write thousands, which would be too deep to read by recursion. */
function chainOf(chain: Ast.ExpressionOperation): Ast.Expression[] {
  const operands: Ast.Expression[] = [];
  const left: Ast.Expression[] = [chain];
  for (let next = left.pop(); next; next = left.pop()) {
    if (next.subType === 'operation' && next.operator === chain.operator) left.push(...next.args.toReversed());
    else operands.push(next);
  }
  return operands;
}

/** No engine has spatial aggregates, but each can join a group's geometries into one string for a function. */
function joinedGeometries(geometry: Expr, distinct: boolean): Expr {
  const item = callOf('concat', callOf('str', callOf('datatype', geometry)), '" "', callOf('str', geometry));
  return { op: 'group_concat', args: [item], aggregate: { distinct, separator: GROUP_SEPARATOR } };
}
