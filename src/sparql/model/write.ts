import { prefixesWith } from '../../rdf/namespaces.js';
import { quoted } from '../../rdf/ntriples.js';
import type { Expr, Pattern, QueryModel, Select, Table } from './query.js';
import { isAggregated } from './walk.js';

const INFIX = new Set(['||', '&&', '=', '!=', '<', '>', '<=', '>=', '+', '-', '*', '/']);
const PREFIX: Record<string, string> = { '!': '!', uminus: '-', uplus: '+' };

/** No triple and no graph has this IRI. */
export const NOTHING = 'urn:fieldgraph:nothing';

const SHORT = prefixesWith({});

/** Above this many rows, a table is not worth scanning for each solution. */
const SCANNED_ROWS = 8;

/** `from` is the query's FROM clauses, written out. */
export function writeQuery({ head, select }: Pick<QueryModel, 'head' | 'select'>, from = ''): string {
  return head === undefined ? writeSelect(select, from) : `${head} ${from}WHERE { ${writeSelect(select)} }`;
}

export function writeSelect(select: Select, from = ''): string {
  const { projection, distinct, patterns, groupBy, having, orderBy, limit, offset, values } = select;
  const named = ({ expr, variable }: { expr?: Expr | undefined; variable?: string | undefined }): string => {
    if (expr === undefined) return variable!;
    return variable ? `(${writeExpr(expr)} AS ${variable})` : typeof expr === 'string' ? expr : `(${writeExpr(expr)})`;
  };
  const clause = (keyword: string, items: string[]): string =>
    items.length > 0 ? `\n${keyword} ${items.join(' ')}` : '';
  const empty = groupBy.length > 0 ? '(1 AS ?_none)' : '?_none';
  // Oxigraph leaves out the one row of an aggregate over a pattern that it can see to be empty, such as an empty table.
  const where =
    groupBy.length === 0 && isAggregated(select)
      ? `{\n${writePatterns(patterns)}} UNION { <${NOTHING}> <${NOTHING}> <${NOTHING}> }\n`
      : writePatterns(patterns);
  return [
    `SELECT ${distinct ? 'DISTINCT ' : ''}${projection.map(named).join(' ') || empty} ${from}WHERE {\n${where}}`,
    clause('GROUP BY', groupBy.map(named)),
    clause(
      'HAVING',
      having.map((expr) => `(${writeExpr(expr)})`),
    ),
    clause(
      'ORDER BY',
      orderBy.map(({ expr, descending }) => `${descending ? 'DESC' : 'ASC'}(${writeExpr(expr)})`),
    ),
    limit === undefined ? '' : ` LIMIT ${BigInt(limit)}`,
    offset === undefined ? '' : ` OFFSET ${BigInt(offset)}`,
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
    case 'values': {
      // Oxigraph may scan a bare VALUES once for each solution. It joins a subquery by hash.
      const hashed = pattern.rows.length > SCANNED_ROWS && pattern.variables.length > 0;
      return hashed ? `{ SELECT ${pattern.variables.join(' ')} { ${writeTable(pattern)} } }` : writeTable(pattern);
    }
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
