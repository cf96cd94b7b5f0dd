import { functionTerm } from '../../functions/geosparql.js';
import { RELATION_PROPERTIES } from '../../functions/topology.js';
import { pathPattern } from '../../model/paths.js';
import {
  callOf,
  filterOf,
  type Path,
  type Pattern,
  type Select,
  selectOf,
  type TriplePattern,
  testOf,
  triple,
  unionOf,
} from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { geoTerm, isLiteral } from '../../terms.js';
import type { Session } from '../glossary.js';

const DEFAULT_GEOMETRY = geoTerm('hasDefaultGeometry');

/** One step by any of the properties, or with `orNone` no step. */
function along(subject: string, properties: string[], object: string, orNone: boolean): TriplePattern {
  const step: Path = properties.length > 1 ? { op: '|', items: properties } : properties[0]!;
  const { path, ...pattern } = pathPattern(subject, orNone ? { op: '?', items: [step] } : step, object);
  return { ...pattern, ownPath: path };
}

/** The patterns that find the literal of a feature or a geometry, and its variable. */
function shapeOf(thing: string, orGeometry: boolean, { index, fresh }: Session): [Pattern[], string] {
  const { properties } = index;
  const [geometry, literal] = [fresh(), fresh()];
  const serialised = along(geometry, properties, literal, false);
  if (!index.hasOthers) return [[along(thing, [DEFAULT_GEOMETRY], geometry, orGeometry), serialised], literal];
  // A feature without a default geometry is taken by any that it has.
  const any = along(thing, [DEFAULT_GEOMETRY, geoTerm('hasGeometry')], geometry, orGeometry);
  if (orGeometry && !index.hasSpareGeometries) return [[any, serialised], literal];
  const chosen = callOf(
    '||',
    callOf('sameterm', thing, geometry),
    testOf('exists', [triple(thing, DEFAULT_GEOMETRY, geometry)]),
    testOf('notexists', [triple(thing, DEFAULT_GEOMETRY, fresh())]),
  );
  return [[any, serialised, filterOf(chosen)], literal];
}

/** `mayBeGeometry` says whether a term at one of its ends may stand for a geometry, and not only for a feature. */
export function byShapes(
  { subject, predicate, object }: TriplePattern,
  isShape: (term: string) => boolean,
  mayBeGeometry: (term: string) => boolean,
  session: Session,
): Pattern[] {
  const side = (term: string): [Pattern[], string] =>
    isShape(term) ? [[], term] : shapeOf(term, mayBeGeometry(term), session);
  const [[left, a], [right, b]] = [side(subject), side(object)];
  return [...left, ...right, filterOf(callOf(functionTerm(RELATION_PROPERTIES.get(predicate)!), a, b))];
}

/**
 * The query rewrite rules of GeoSPARQL 1.1, section 13: a relation holds where it is stated, and between any two
 * features or geometries whose literals the function of the same name holds for.
 */
export function expandRelation(pattern: TriplePattern, session: Session): Select {
  const { subject, predicate, object } = pattern;
  const union = unionOf([[triple(subject, predicate, object)], byShapes(pattern, isLiteral, () => true, session)]);
  return selectOf(inScope([pattern]), [union], { distinct: true });
}
