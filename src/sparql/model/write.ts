import { prefixesWith } from '../../rdf/namespaces.js';
import { quoted } from '../../rdf/write/ntriples.js';
import { callOf, type Expr, type Pattern, type Query, type Select, type Table } from './query.js';
import { inScope, isAggregated } from './walk.js';

const INFIX = new Set(['||', '&&', '=', '!=', '<', '>', '<=', '>=', '+', '-', '*', '/']);
const PREFIX: Record<string, string> = { '!': '!', uminus: '-', uplus: '+' };

/** No triple and no graph has this IRI. */
export const NOTHING = 'urn:fieldgraph:nothing';

const SHORT = prefixesWith({});

/** Above this many rows, a table is not worth scanning for each solution. */
const SCANNED_ROWS = 8;

/** A parser takes a level of its stack for each link of `||` or `&&`, so a longer chain is written as a tree. */
const CHAINED = 16;

/** No result has more rows, and not every engine reads a larger number. */
const MAX_SLICE = 2 ** 31 - 1;

/** `from` is the query's FROM clauses, written out. */
export function writeQuery({ head, select, base }: Query, from = ''): string {
  const query = head === undefined ? writeSelect(select, from) : `${head} ${from}WHERE { ${writeSelect(select)} }`;
  return base === undefined ? query : `BASE <${base}>\n${query}`;
}

export function writeSelect(select: Select, from = ''): string {
  const { projection, distinct, patterns, groupBy, having, orderBy, limit, offset, values } = select;
  const named = ({ expr, variable }: { expr?: Expr | undefined; variable?: string | undefined }): string => {
    if (expr === undefined) return variable!;
    return variable ? `(${writeExpr(expr)} AS ${variable})` : typeof expr === 'string' ? expr : `(${writeExpr(expr)})`;
  };
  const clause = (keyword: string, items: string[]): string =>
    items.length > 0 ? `\n${keyword} ${items.join(' ')}` : '';
  // SPARQL has no way to select nothing, but for * where there is nothing.
  const empty = isAggregated(select) ? '(1 AS ?_none)' : inScope(patterns).length > 0 ? '?_none' : '*';
  return [
    `SELECT ${distinct ? 'DISTINCT ' : ''}${projection.map(named).join(' ') || empty} ${from}WHERE {\n${writePatterns(patterns)}}`,
    clause('GROUP BY', groupBy.map(named)),
    clause(
      'HAVING',
      having.map((expr) => `(${writeExpr(expr)})`),
    ),
    clause(
      'ORDER BY',
      orderBy.map(({ expr, descending }) => `${descending ? 'DESC' : 'ASC'}(${writeExpr(expr)})`),
    ),
    limit === undefined ? '' : ` LIMIT ${Math.min(limit, MAX_SLICE)}`,
    offset === undefined ? '' : ` OFFSET ${Math.min(offset, MAX_SLICE)}`,
    values ? `\n${writeTable(values)}` : '',
  ].join('');
}

export function writePatterns(patterns: Pattern[]): string {
  return patterns.map((pattern) => `${writePattern(pattern)}\n`).join('');
}

function writePattern(pattern: Pattern): string {
  switch (pattern.kind) {
    case 'triple':
      return `${pattern.subject} ${pattern.predicate} ${pattern.object} .`;
    case 'filter':
      return `FILTER (${writeExpr(pattern.expr)})`;
    case 'bind':
      return `BIND (${writeExpr(pattern.expr)} AS ${pattern.variable})`;
    case 'values':
      return isHashed(pattern)
        ? `{ SELECT ${pattern.variables.join(' ')} { ${writeTable(pattern)} } }`
        : writeTable(pattern);
    case 'select':
      return `{ ${writeSelect(pattern)} }`;
    case 'union':
      return pattern.patterns.map(writePattern).join(' UNION ');
    default: {
      const words =
        pattern.kind === 'group' ? [] : [pattern.kind.toUpperCase(), pattern.silent && 'SILENT', pattern.name];
      return [...words.filter(Boolean), `{\n${writePatterns(pattern.patterns)}}`].join(' ');
    }
  }
}

/** Whether it is a table that is written as a subquery. A store joins that by hash, and may scan a bare VALUES for each solution. */
export function isHashed(pattern: Pattern): boolean {
  return pattern.kind === 'values' && pattern.rows.length > SCANNED_ROWS && pattern.variables.length > 0;
}

function writeTable({ variables, rows }: Table): string {
  return `VALUES (${variables.join(' ')}) { ${rows.map((row) => `(${row.map((term) => term ?? 'UNDEF').join(' ')})`).join(' ')} }`;
}

export function writeExpr(expr: Expr): string {
  if (typeof expr === 'string') return expr;
  const { op, aggregate, patterns } = expr;
  if (patterns) return `${op === 'exists' ? 'EXISTS' : 'NOT EXISTS'} {\n${writePatterns(patterns)}}`;
  const operand = (arg: Expr): string =>
    typeof arg !== 'string' && isOperator(arg.op) ? `(${writeExpr(arg)})` : writeExpr(arg);
  const list = (args: Expr[]): string => args.map(writeExpr).join(', ');
  if (INFIX.has(op) && expr.args.length > CHAINED) {
    const half = expr.args.length >> 1;
    return writeExpr(callOf(op, { op, args: expr.args.slice(0, half) }, { op, args: expr.args.slice(half) }));
  }
  // Every operand that has an operator gets brackets, since npm's Oxigraph reads a - b - c as a - (b - c).
  if (INFIX.has(op)) return expr.args.map(operand).join(` ${op} `);
  if (Object.hasOwn(PREFIX, op)) return `${PREFIX[op]} ${operand(expr.args[0]!)}`;
  if (op === 'in' || op === 'notin')
    return `${operand(expr.args[0]!)} ${op === 'in' ? 'IN' : 'NOT IN'} (${list(expr.args.slice(1))})`;
  const separator = aggregate?.separator === undefined ? '' : `; SEPARATOR = ${quoted(aggregate.separator)}`;
  return `${op[0] === '<' ? op : op.toUpperCase()}(${aggregate?.distinct ? 'DISTINCT ' : ''}${list(expr.args)}${separator})`;
}

function isOperator(op: string): boolean {
  return INFIX.has(op) || Object.hasOwn(PREFIX, op) || op === 'in' || op === 'notin';
}

/** SPARQL for people: with the usual prefixes, and long literals cut. */
export function abridged(sparql: string): string {
  return sparql
    .replace(/(?<![\\"])"(\d+|true|false)"\^\^<http:\/\/www\.w3\.org\/2001\/XMLSchema#(?:integer|boolean)>/g, '$1')
    .replace(/"(?:[^"\\]|\\.)*"/g, (literal) => (literal.length > 60 ? `${literal.slice(0, 50)}…"` : literal))
    .replace(/<([^<>\s]*[/#])(\w+)>/g, (iri, namespace: string, name: string) =>
      SHORT.has(namespace) ? `${SHORT.get(namespace)}:${name}` : iri,
    )
    .replace(
      /(VALUES \([^)]*\) \{ .{200}).* \}/g,
      (table, start: string) => `${start} … ${table.match(/( \})*$/)?.[0].trim()}`,
    );
}

export function describeExpr(expr: Expr): string {
  return abridged(writeExpr(expr));
}
