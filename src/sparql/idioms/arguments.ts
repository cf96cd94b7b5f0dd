// Arguments of GeoSPARQL functions that can never be a geometry's literal. The call would have no value in any row.
import { QueryError } from '../errors.js';
import { GEO_FUNCTIONS, geofName } from '../functions/geosparql.js';
import { SERIALISATIONS } from '../functions/literals.js';
import { RELATION_PROPERTIES } from '../functions/topology.js';
import { callOf, columnOf, type Expr, filterOf, type Pattern, type Select, triple } from '../model/query.js';
import { allCalls, patternsIn } from '../model/walk.js';
import { abridged, describeExpr } from '../model/write.js';
import { SERIALISATION_PROPERTIES, TO_GEOMETRY } from '../spatial/index.js';
import { geoTerm, isVariable } from '../terms.js';
import { type Ask, matches } from './ask.js';

export async function refuseArguments(select: Select, ask: Ask): Promise<void> {
  const all = patternsIn([select]);
  for (const { op, args } of allCalls([select])) {
    for (const [i, kind] of GEO_FUNCTIONS.get(op)?.takes.entries() ?? []) {
      const problem = kind === 'geometry' && args[i] !== undefined && (await problemWithGeometry(args[i], all, ask));
      if (problem)
        throw new QueryError(
          'invalid',
          `Argument ${i + 1} of geof:${geofName(op)}, ${describeExpr(args[i]!)}, ${problem}`,
        );
    }
  }
}

const TEXTS = new Set(['str', 'concat', 'replace', 'substr', 'ucase', 'lcase', 'strafter', 'strbefore']);
const NO_DATATYPE = 'is a text without the datatype of a geometry. Write STRDT(…, geo:wktLiteral) around it.';

/** Why an argument can never be a geometry's literal, if that is sure. */
async function problemWithGeometry(arg: Expr, all: Pattern[], ask: Ask): Promise<string | undefined> {
  if (!isVariable(arg)) return makesText(arg) ? NO_DATATYPE : undefined;
  const binders = all.filter((pattern) => mayBind(pattern, arg as string));
  const node = `is a feature or a geometry, and the function takes the literal of its shape. Write, for a feature: ${arg} geo:hasGeometry/geo:asWKT ?wkt, for a geometry: ${arg} geo:asWKT ?wkt, and give ?wkt.`;
  let problem: string | undefined;
  for (const binder of binders) {
    if (binder.kind === 'bind' && makesText(binder.expr)) problem = NO_DATATYPE;
    else if (binder.kind === 'values' && columnOf(binder, arg as string).every((term) => term?.[0] === '<'))
      problem ??= binder.rows.length > 0 ? node : undefined;
    else if (binder.kind !== 'triple' || binder.path || isVariable(binder.predicate)) return undefined;
    else if (binder.subject === arg || TO_NODES.includes(binder.predicate)) problem = node;
    else if (SERIALISATION_PROPERTIES.includes(binder.predicate) || !(await lacksShapes(binder.predicate, ask)))
      return undefined;
    else
      problem ??= `is a value of ${abridged(binder.predicate)}, and none of those is a geometry's literal. Give the value of geo:asWKT, or write STRDT(${arg}, geo:wktLiteral) for a text.`;
  }
  return problem;
}

/** Whether the pattern itself, and not one inside it, may give the variable its value. */
function mayBind(pattern: Pattern, name: string): boolean {
  switch (pattern.kind) {
    case 'triple':
      return pattern.subject === name || pattern.object === name;
    case 'values':
      return pattern.variables.includes(name);
    case 'bind':
      return pattern.variable === name;
    case 'select':
      return [...pattern.projection, ...pattern.groupBy].some(
        ({ variable, expr }) => variable === name && expr && expr !== name,
      );
    default:
      return pattern.kind === 'service';
  }
}

function makesText(expr: Expr): boolean {
  return typeof expr !== 'string' && TEXTS.has(expr.op);
}

const TO_NODES = [...TO_GEOMETRY, ...RELATION_PROPERTIES.keys()];

/** Whether the property has values, and none of them is a geometry's literal. */
async function lacksShapes(property: string, ask: Ask): Promise<boolean> {
  const datatypes = Object.keys(SERIALISATIONS).map((syntax) => geoTerm(`${syntax}Literal`));
  const values = triple('?s', property, '?o');
  const shaped = filterOf(callOf('in', callOf('datatype', '?o'), ...datatypes));
  return !(await matches([values, shaped], ask)) && matches([values], ask);
}
