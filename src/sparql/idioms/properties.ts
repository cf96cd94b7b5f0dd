// Spatial triple patterns that other stores answer. Here each would match nothing, so it is refused with the standard form.
import { a as rdfType } from '../../rdf/namespaces.js';
import { QueryError } from '../errors.js';
import { RELATION_PROPERTIES } from '../functions/topology.js';
import { propertiesIn } from '../model/paths.js';
import { columnOf, type Pattern, type Select, type TriplePattern, tableOf, triple } from '../model/query.js';
import { patternsIn } from '../model/walk.js';
import { abridged } from '../model/write.js';
import { AS_WKT, TO_GEOMETRY } from '../spatial/index.js';
import { geoTerm, iriTerm, isVariable } from '../terms.js';
import { type Ask, matches } from './ask.js';
import { problemWithProperty, standardForm } from './names.js';

const SHAPE = '?field geo:hasGeometry/geo:asWKT ?wkt';

/** Ways to a shape that other data has, and misspellings of ours. */
const OTHER_WAYS =
  /\/geosparql#(defaultGeometry|hasSerialization|asWKT|hasGeometry)>$|\/wgs84_pos#(lat|long|geometry)>$/i;

/** Properties that other data states, and the function that computes each from a shape. */
const COMPUTED = new Map(
  Object.entries({
    asGML: 'asGML',
    asGeoJSON: 'asGeoJSON',
    asKML: 'asKML',
    hasCentroid: 'centroid',
    hasBoundingBox: 'envelope',
    hasArea: 'metricArea',
    hasLength: 'metricLength',
    hasMetricLength: 'metricLength',
    hasPerimeterLength: 'metricPerimeter',
  }).map(([property, name]) => [geoTerm(property), name]),
);

interface Context {
  ask: Ask;
  /** The namespace of fg:. */
  vocabulary: string;
  /** Whether relations are derived from the geometries. */
  infer: boolean;
  /** An ASK of one triple pattern only wants to know what the store has. */
  isAsk: boolean;
}

/** Patterns that a query cannot do without, and what to say if nothing matches them. */
type Doubt = [needed: Pattern[], problem: string];

export async function refuseProperties(select: Select, { ask, vocabulary, infer, isAsk }: Context): Promise<void> {
  const all = patternsIn([select]);
  // In a UNION, in an OPTIONAL or beside others in a path, a way to a shape is how a client finds out what a store has.
  const required = isAsk && select.patterns.length === 1 ? [] : select.patterns.filter(isTriple);
  const doubts = [
    ...[...new Set(all.filter(isTriple).flatMap(propertiesIn))].flatMap(foreignProperty),
    ...required.flatMap(({ predicate }) => otherWay(predicate)),
    ...required.flatMap((pattern) => shapeOnField(pattern, required, vocabulary)),
    ...(infer ? all.filter(isTriple).flatMap((pattern) => chosenRelation(pattern, all)) : []),
  ];
  // A publisher's own graph may state any of these.
  for (const [needed, problem] of doubts) if (!(await matches(needed, ask))) throw new QueryError('invalid', problem);
}

function isTriple(pattern: Pattern): pattern is TriplePattern {
  return pattern.kind === 'triple';
}

function anyWith(property: string): Pattern[] {
  return [triple('?s', property, '?o')];
}

function foreignProperty(property: string): Doubt[] {
  const iri = property.slice(1, -1);
  const problem = problemWithProperty(iri);
  return problem
    ? [[anyWith(property), `${abridged(property)} ${problem}, and no triple has it. ${standardForm(iri)}`]]
    : [];
}

function otherWay(property: string): Doubt[] {
  const computed = COMPUTED.get(property);
  const isOurs = property === AS_WKT || TO_GEOMETRY.includes(property);
  if (isOurs || !(computed || OTHER_WAYS.test(property))) return [];
  const advice = computed
    ? `To compute it, write: ${SHAPE} BIND (geof:${computed}(?wkt) AS ?value)`
    : `For a field's shape, write: ${SHAPE}`;
  return [[anyWith(property), `No triple has ${abridged(property)}. ${advice}`]];
}

/** `?f a fg:Field ; geo:asWKT ?wkt` leaves out the geometry between the two. */
function shapeOnField({ subject, predicate }: TriplePattern, others: TriplePattern[], vocabulary: string): Doubt[] {
  if (predicate !== AS_WKT) return [];
  const isType = (other: TriplePattern): boolean => other.predicate === iriTerm(rdfType);
  const ofField = others.find(
    (other) =>
      other.subject === subject && (isType(other) ? other.object : other.predicate).startsWith(`<${vocabulary}`),
  );
  if (!ofField) return [];
  const field = triple('?s', ofField.predicate, isType(ofField) ? ofField.object : '?value');
  return [[[field, ...anyWith(AS_WKT)], `A field has no geo:asWKT, but its geometry has. Write: ${SHAPE}`]];
}

/** A relation is derived only where a pattern names it, and not where VALUES gives it to a variable. */
function chosenRelation({ predicate }: TriplePattern, all: Pattern[]): Doubt[] {
  if (!isVariable(predicate)) return [];
  const values = all.flatMap((pattern) =>
    pattern.kind === 'values' && pattern.variables.includes(predicate) ? columnOf(pattern, predicate) : [],
  );
  if (values.length === 0 || !values.every((value) => value && RELATION_PROPERTIES.has(value))) return [];
  const relation = abridged(values[0]!);
  const rows = values.map((value) => [value]);
  return [
    [
      [tableOf(['?p'], rows), ...anyWith('?p')],
      `A relation is derived only where a pattern names it. For each that ${predicate} stands for, write a branch of a UNION: { ?a ${relation} ?b BIND (${relation} AS ${predicate}) }`,
    ],
  ];
}
