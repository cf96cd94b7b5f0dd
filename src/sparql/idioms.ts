// How other stores spell spatial queries. Here each would match nothing, so it is refused with the standard form.
import { PREFIXES } from '../rdf/namespaces.js';
import { QueryError } from './errors.js';
import { SERIALISATIONS } from './functions/literals.js';
import { RELATIONS } from './functions/relations.js';
import { GEO_FUNCTIONS, geofName } from './functions/table.js';
import { propertiesIn } from './model/paths.js';
import { callOf, type Expr, filterOf, type Pattern, type Row, type Select, selectOf, triple } from './model/query.js';
import { allCalls, patternsIn } from './model/walk.js';
import { abridged, describeExpr } from './model/write.js';
import { AS_WKT, SERIALISATION_PROPERTIES, TO_GEOMETRY } from './spatial-index.js';
import { geoTerm, isVariable } from './terms.js';

const SHAPES = '?a geo:hasGeometry/geo:asWKT ?wa . ?b geo:hasGeometry/geo:asWKT ?wb';

/** The namespaces of functions and of properties that are computed, and whose they are. */
const FOREIGN: [RegExp, string][] = [
  [/^http:\/\/www\.opengis\.net\/def\/function\/geosparql\//, 'a function'],
  [/^http:\/\/jena\.(apache\.org|hpl\.hp\.com)\/(function\/)?spatial#/, "Jena's"],
  [/^http:\/\/www\.ontotext\.com\/(owlim\/geo#|plugins\/geosparql#)/, "GraphDB's"],
  [/^http:\/\/www\.bigdata\.com\/rdf\/geospatial#/, "Blazegraph's"],
  [/^(bif:|http:\/\/www\.openlinksw\.com\/schemas\/bif#)st_/i, "Virtuoso's"],
  [/^http:\/\/franz\.com\/ns\/allegrograph\/[\d.]+\/geo/, "AllegroGraph's"],
  [/^(http:\/\/www\.opengis\.net\/rdf#|https:\/\/qlever\.cs\.uni-freiburg\.de\/spatialSearch\/)/, "QLever's"],
  [/^http:\/\/strdf\.di\.uoa\.gr\/ontology#/, "Strabon's"],
  [/^http:\/\/xmlns\.oracle\.com\/rdf\/geo\//, "Oracle's"],
  [/^http:\/\/stko-kwg\.geog\.ucsb\.edu\/lod\/ontology\/(sf|spatialRelation)/, "KnowWhereGraph's"],
  [/^http:\/\/geovocab\.org\/spatial#/, "NeoGeo's"],
];

/** Ways to a shape that other data has, and misspellings of ours. */
const OTHER_WAYS =
  /\/geosparql#(defaultGeometry|hasSerialization|asWKT|hasGeometry)>$|\/wgs84_pos#(lat|long|geometry)>$/i;

/** The prefixes that other stores know without a declaration. */
export function adviceOnPrefix(prefix: string, name: string): string | undefined {
  return /^(bif:st_|spatialF?:|omgeo:|ogc:)/i.test(`${prefix}:${name}`)
    ? `${prefix}:${name} is another store's. ${standardForm(name)}`
    : undefined;
}

/** The relation that a name such as `st_within`, `withinBox` or `SFWITHIN` is most like. */
function relationLike(iri: string): string | undefined {
  const name = iri.replace(/.*[/#:]/, '').toLowerCase();
  const names = Object.keys(RELATIONS);
  return (
    names.find((relation) => relation.toLowerCase() === name) ??
    names.find((relation) => relation.startsWith('sf') && name.includes(relation.slice(2, -1).toLowerCase()))
  );
}

function standardForm(iri: string): string {
  const near = /near|circle|distance|radius|around/i.test(iri.replace(/.*[/#:]/, ''));
  const condition = near
    ? 'geof:distance(?wa, ?wb, uom:metre) < 500'
    : `geof:${relationLike(iri) ?? 'sfIntersects'}(?wa, ?wb)`;
  return `In GeoSPARQL, write: ${SHAPES} FILTER (${condition})`;
}

/** What to add to the refusal of a function. */
export function adviceOnFunction(iri: string): string {
  const spatial = iri.startsWith(PREFIXES.geo) || FOREIGN.some(([namespace]) => namespace.test(iri));
  return spatial ? `. ${standardForm(iri)}` : '';
}

type Ask = (select: Select) => Promise<Row[]>;

async function matches(patterns: Pattern[], ask: Ask): Promise<boolean> {
  return (await ask(selectOf(['?o'], patterns, { limit: 1 }))).length > 0;
}

export async function refuseIdioms(select: Select, ask: Ask): Promise<void> {
  const all = patternsIn([select]);
  const triples = all.filter((pattern) => pattern.kind === 'triple');
  for (const property of new Set(triples.flatMap(propertiesIn))) {
    const problem = problemWithProperty(property.slice(1, -1));
    // A publisher's own graph may state it.
    if (problem && !(await matches([triple('?s', property, '?o')], ask)))
      throw new QueryError(
        'invalid',
        `${abridged(property)} ${problem}, and no triple has it. ${standardForm(property.slice(1, -1))}`,
      );
  }
  // Beside others in a path or in an OPTIONAL, these are how a client finds out what a store has.
  for (const pattern of select.patterns) {
    if (pattern.kind !== 'triple' || pattern.predicate === AS_WKT || TO_GEOMETRY.includes(pattern.predicate)) continue;
    if (OTHER_WAYS.test(pattern.predicate) && !(await matches([triple('?s', pattern.predicate, '?o')], ask)))
      throw new QueryError(
        'invalid',
        `No triple has ${abridged(pattern.predicate)}. For a field's shape, write: ?field geo:hasGeometry/geo:asWKT ?wkt`,
      );
  }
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

function problemWithProperty(iri: string): string | undefined {
  const owner = FOREIGN.find(([namespace]) => namespace.test(iri))?.[1];
  if (owner) return `is ${owner}${owner.endsWith("'s") ? '' : ', not a property'}`;
  if (!/^https?:\/\/www\.opengis\.net\/ont\/geosparql[#/]/.test(iri)) return undefined;
  const known = Object.keys(RELATIONS).some((name) => iri === PREFIXES.geo + name);
  return !known && (relationLike(iri) || /near/i.test(iri)) ? 'is no relation of GeoSPARQL' : undefined;
}

const TEXTS = new Set(['str', 'concat', 'replace', 'substr', 'ucase', 'lcase', 'strafter', 'strbefore']);
const NO_DATATYPE = 'is a text without the datatype of a geometry. Write STRDT(…, geo:wktLiteral) around it.';

/** Why an argument can never be a geometry's literal, if that is sure. */
async function problemWithGeometry(arg: Expr, all: Pattern[], ask: Ask): Promise<string | undefined> {
  if (!isVariable(arg)) return typeof arg !== 'string' && TEXTS.has(arg.op) ? NO_DATATYPE : undefined;
  const binders = all.filter((pattern) =>
    pattern.kind === 'triple'
      ? pattern.subject === arg || pattern.object === arg
      : pattern.kind === 'values'
        ? pattern.variables.includes(arg as string)
        : pattern.kind === 'select'
          ? [...pattern.projection, ...pattern.groupBy].some(
              ({ variable, expr }) => variable === arg && expr && expr !== arg,
            )
          : pattern.kind === 'service' || (pattern.kind === 'bind' && pattern.variable === arg),
  );
  const node = `is a feature or a geometry, and the function takes the literal of its shape. Write, for a feature: ${arg} geo:hasGeometry/geo:asWKT ?wkt, for a geometry: ${arg} geo:asWKT ?wkt, and give ?wkt.`;
  let problem: string | undefined;
  for (const binder of binders) {
    if (binder.kind === 'bind' && typeof binder.expr !== 'string' && TEXTS.has(binder.expr.op)) problem = NO_DATATYPE;
    else if (
      binder.kind === 'values' &&
      binder.rows.every((row) => row[binder.variables.indexOf(arg as string)]?.[0] === '<')
    )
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

const TO_NODES = [...TO_GEOMETRY, ...Object.keys(RELATIONS).map(geoTerm)];

/** Whether the property has values, and none of them is a geometry's literal. */
async function lacksShapes(property: string, ask: Ask): Promise<boolean> {
  const datatypes = Object.keys(SERIALISATIONS).map((syntax) => geoTerm(`${syntax}Literal`));
  const values = triple('?s', property, '?o');
  const shaped = filterOf(callOf('in', callOf('datatype', '?o'), ...datatypes));
  return !(await matches([values, shaped], ask)) && matches([values], ask);
}
