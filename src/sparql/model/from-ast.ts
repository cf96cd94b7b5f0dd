import type * as Ast from '@traqula/rules-sparql-1-1';
import { resolve } from 'relative-to-absolute-iri';
import { quoted } from '../../rdf/ntriples.js';
import { QueryError } from '../errors.js';
import { GROUP_SEPARATOR, isGeoAggregate } from '../functions/table.js';
import { iriTerm, isVariable } from '../terms.js';
import {
  type Block,
  callOf,
  type Expr,
  HIDDEN,
  type Pattern,
  type QueryModel,
  type Select,
  selectOf,
  type Table,
  triple,
} from './query.js';
import { isAggregated, visibleIn } from './walk.js';
import { writePatterns } from './write.js';

export type Resolver = (iri: Ast.TermIri) => string;

/** Gives the full IRI of a prefixed name or a relative IRI in the query. */
export function resolverFor({ context }: Ast.Query, baseIri: string, known: Record<string, string>): Resolver {
  const prefixes = new Map(Object.entries(known));
  let base = baseIri;
  const absolute = (iri: string): string => (/^[a-z][\w+.-]*:/i.test(iri) ? iri : resolve(iri, base));
  for (const definition of context) {
    if (definition.subType === 'prefix') prefixes.set(definition.key, absolute(definition.value.value));
    else base = absolute(definition.value.value);
  }
  return (iri) => ('prefix' in iri ? prefixes.get(iri.prefix) + iri.value.replaceAll('\\', '') : absolute(iri.value));
}

interface Reader {
  iri: Resolver;
  fresh(): string;
  blank(label: string): string;
  /** Inside a SERVICE, where the query is passed on as it is. */
  remote?: boolean;
}

export function modelOf(query: Ast.Query, text: string, iri: Resolver): QueryModel {
  if (/[?$]__/.test(text.replace(/<[^<>\s]*>/g, ''))) {
    throw new QueryError('invalid', 'In a spatial or federated query, no variable may start with two underscores.');
  }
  let count = 0;
  const fresh = (): string => `${HIDDEN}${++count}`;
  const blanks = new Map<string, string>();
  const reader: Reader = { iri, fresh, blank: (label) => blanks.set(label, blanks.get(label) ?? fresh()).get(label)! };
  return { head: headOf(query, reader), select: readSelect(query, reader), fresh };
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
  else if (values) select.patterns = [{ kind: 'group', patterns: select.patterns }, values];
  if (select.projection.length === 0) {
    const keys = select.groupBy.map(({ expr, variable }) => variable ?? expr).filter(isVariable) as string[];
    select.projection = (isAggregated(select) ? keys : visibleIn(select.patterns)).map((variable) => ({ variable }));
  }
  return select;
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
        return {
          kind: 'union',
          patterns: pattern.patterns.map(
            (branch): Block => ({ kind: 'group', patterns: readPatterns(branch.patterns, reader) }),
          ),
        };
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
  const link = (subject: string, path: Ast.Path | Ast.TermVariable, object: string): void => {
    if (path.subType === '^') link(object, path.items[0], subject);
    else if (path.subType !== '/') triples.push(triple(subject, writePath(path, reader), object));
    else {
      const stops = [subject, ...path.items.slice(1).map(() => reader.fresh()), object];
      for (const [i, step] of path.items.entries()) link(stops[i]!, step, stops[i + 1]!);
    }
  };
  const add = ({ subject, predicate, object }: Ast.TripleNesting): void => link(node(subject), predicate, node(object));
  for (const item of items) {
    if (item.type === 'triple') add(item);
    else node(item);
  }
  return triples;
}

function writePath(path: Ast.Path | Ast.TermVariable, reader: Reader): string {
  if (path.type === 'term') return readTerm(path, reader);
  const items = path.items.map((item) => writePath(item, reader));
  if (path.subType === '!') return `!(${items[0]!.replace(/^\((.*)\)$/, '$1')})`;
  if (path.subType === '^') return items[0]![0] === '<' ? `^${items[0]}` : `^(${items[0]})`;
  if (path.subType === '/' || path.subType === '|') return `(${items.join(path.subType)})`;
  return `(${items[0]})${path.subType}`;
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
      const chained = (arg: Expr): Expr[] =>
        (op === '&&' || op === '||') && typeof arg !== 'string' && arg.op === op ? arg.args : [arg];
      return { op, args: read(expression.args).flatMap(chained) };
    }
  }
}

/** No engine has spatial aggregates, but each can join a group's geometries into one string for a function. */
function joinedGeometries(geometry: Expr, distinct: boolean): Expr {
  const item = callOf('concat', callOf('str', callOf('datatype', geometry)), '" "', callOf('str', geometry));
  return { op: 'group_concat', args: [item], aggregate: { distinct, separator: GROUP_SEPARATOR } };
}
