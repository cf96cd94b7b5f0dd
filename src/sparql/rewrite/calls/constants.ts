// Checks each call of a GeoSPARQL function, and evaluates those that have only constants. SPARQL would answer a
// constant that is no geometry with an empty result, so here it is an error that says why.
//
//     FILTER (geof:sfWithin(?w, geof:metricBuffer("POINT (5 52)"^^geo:wktLiteral, 100)))
//     FILTER (geof:sfWithin(?w, "POLYGON …"^^geo:wktLiteral))
import { quote, RowError } from '../../../errors.js';
import { xsd } from '../../../rdf/namespaces.js';
import { QueryError } from '../../errors.js';
import { argument, call, termOf } from '../../functions/call.js';
import type { Geometry } from '../../functions/geometry.js';
import { GEO_FUNCTIONS, type GeoFunction, geofName } from '../../functions/geosparql.js';
import { CRS84_IRI, withProjections } from '../../functions/projections.js';
import { columnOf, type Expr, type Pattern, type Select } from '../../model/query.js';
import { changeExpressions, inScope, patternsIn } from '../../model/walk.js';
import { isConstant, isVariable, literalTerm, textIn } from '../../terms.js';

export async function foldConstants(query: Select): Promise<void> {
  await withProjections(() => foldAll(query));
}

function foldAll(root: Select): void {
  const all = patternsIn([root]);
  // The rewriter asks several queries, and they must agree on the time.
  const now = literalTerm(new Date().toISOString(), xsd('dateTime'));
  for (const pattern of all)
    changeExpressions(pattern, (expr) => fold(expr, now, (variable) => constantsOf(variable, all)));
}

/** The constants that a BIND or a VALUES gives the variable, if nothing else binds it. */
function constantsOf(variable: string, all: Pattern[]): string[] {
  const [binder, another] = all.filter((pattern) => !('patterns' in pattern) && inScope([pattern]).includes(variable));
  if (another) return [];
  if (binder?.kind === 'values') return columnOf(binder, variable).filter((term) => term !== undefined);
  return binder?.kind === 'bind' && isConstant(binder.expr) ? [binder.expr as string] : [];
}

function fold(expr: Expr, now: string, constantsOf: (variable: string) => string[]): Expr {
  if (typeof expr === 'string') return expr;
  if (expr.op === 'now') return now;
  const args = expr.args.map((arg) => fold(arg, now, constantsOf));
  const name = geofName(expr.op);
  if (name === undefined) return { ...expr, args };
  const definition = definitionOf(expr.op, name, args.length);
  const constant = args.every(isConstant);
  for (const [i, arg] of args.entries()) {
    const terms = typeof arg !== 'string' ? [] : isVariable(arg) ? constantsOf(arg) : [arg];
    for (const term of terms) checkArgument(name, definition, i, term, constant);
  }
  return constant
    ? explained(`geof:${name} fails`, () => termOf(call(definition, args as string[])))
    : { ...expr, args };
}

function definitionOf(term: string, name: string, count: number): GeoFunction {
  const definition = GEO_FUNCTIONS.get(term);
  if (!definition) {
    const meant = [...GEO_FUNCTIONS.keys()]
      .map(geofName)
      .find((other) => other?.toLowerCase().replace(/^sf/, '') === name.toLowerCase().replace(/^sf/, ''));
    throw new QueryError(
      'invalid',
      `There is no function geof:${name} here.${meant ? ` Did you mean geof:${meant}?` : ''}`,
    );
  }
  const { takes, optional } = definition;
  if (count <= takes.length && count >= takes.length - optional) return definition;
  const kinds = takes.map((kind) => (kind === 'length' || kind === 'area' ? `unit of ${kind}` : kind));
  throw new QueryError('invalid', `geof:${name} takes (${kinds.join(', ')}), but it has ${count} arguments.`);
}

function checkArgument(
  name: string,
  { takes }: GeoFunction,
  index: number,
  term: string,
  amongConstants: boolean,
): void {
  const kind = takes[index]!;
  const place = `Argument ${index + 1} of geof:${name}`;
  explained(kind === 'geometry' ? `${place}, ${quote(textIn(term))}, is no geometry` : `${place} is wrong`, () => {
    const value = argument(kind, term);
    // Metres taken as degrees would be compared with the data, and match nothing.
    if (kind === 'geometry')
      return (amongConstants ? (value as Geometry).in(CRS84_IRI) : (value as Geometry).geographic).handle;
    return value;
  });
}

function explained<T>(what: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof RowError ? new QueryError('invalid', `${what}: ${error.message}.`) : error;
  }
}
