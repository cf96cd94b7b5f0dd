// Virtuoso stores a geo:wktLiteral as a geometry of its own, with another datatype and spelling. No literal in a query
// is equal to that, so a join with one would give nothing.
import { PREFIXES } from '../../../../rdf/namespaces.js';
import { quoted } from '../../../../rdf/write/ntriples.js';
import { QueryError } from '../../../errors.js';
import { callOf, type Expr, HIDDEN, type Pattern, type Select, type Table } from '../../../model/query.js';
import { changeExpressions, inScope, patternsIn } from '../../../model/walk.js';
import { iriTerm, literalTerm, textIn } from '../../../terms.js';

/** A geo:wktLiteral in a table would come out unbound, so the query's own travel under this datatype. */
const CARRIED = 'urn:fieldgraph:wktLiteral';
/** The datatypes that stand for geo:wktLiteral in its answers. */
export const STAND_INS = ['http://www.openlinksw.com/schemas/virtrdf#Geometry', CARRIED];
export const WKT = `${PREFIXES.geo}wktLiteral`;

/** As Virtuoso spells it, which shows that an earlier step has read the literal from there. */
const SPELLED = /^"[A-Z]+\((?!.*, )/;

function isWkt(term: string | undefined): boolean {
  return term?.endsWith(`^^<${WKT}>`) === true;
}

function refusal(): QueryError {
  return new QueryError(
    'invalid',
    "The query cannot be run: It needs a stored geometry to be matched with a literal, which Virtuoso cannot do. Write the geometry's text in the function call, or use another engine.",
  );
}

function carried(term: string): string {
  return isWkt(term) ? literalTerm(textIn(term), CARRIED) : term;
}

function mendedExpr(expr: Expr): Expr {
  if (typeof expr === 'string') return carried(expr);
  const call = { ...expr, args: expr.args.map(mendedExpr) };
  if (call.op !== 'datatype') return call;
  return callOf('if', callOf('in', call, ...STAND_INS.map(iriTerm)), iriTerm(WKT), call);
}

/** Replaces the join on a column of geometries by a comparison of their texts, which is added to the group. */
function joinByText(table: Table, column: number, group: Pattern[], text: string): void {
  const variable = table.variables[column]!;
  const isBeside = inScope(group.filter(({ kind }) => kind === 'triple')).includes(variable);
  if (!isBeside || !table.rows.every((row) => isWkt(row[column]) && SPELLED.test(row[column]!))) throw refusal();
  table.variables = table.variables.with(column, text);
  table.rows = table.rows.map((row) => row.with(column, quoted(textIn(row[column]!))));
  group.push({ kind: 'filter', expr: callOf('=', callOf('str', variable), text) });
}

/** Changes the query in place. */
export function mendGeometries(select: Select): void {
  const all = patternsIn([select]);
  const objects = new Set(all.flatMap((pattern) => (pattern.kind === 'triple' ? pattern.object : [])));
  if ([...objects].some(isWkt)) throw refusal();
  const groupOf = (table: Table): Pattern[] =>
    all.flatMap((pattern) =>
      'patterns' in pattern && pattern.patterns.some((part) => part === table) ? [pattern.patterns] : [],
    )[0] ?? [];
  for (const [at, pattern] of all.entries()) {
    if (pattern.kind !== 'values') continue;
    for (const [column, variable] of pattern.variables.entries())
      if (objects.has(variable) && pattern.rows.some((row) => isWkt(row[column])))
        joinByText(pattern, column, groupOf(pattern), `${HIDDEN}text_${at}_${column}`);
    pattern.rows = pattern.rows.map((row) => row.map((term) => term && carried(term)));
  }
  for (const pattern of all) changeExpressions(pattern, mendedExpr);
}
