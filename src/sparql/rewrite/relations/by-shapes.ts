import { a as rdfType } from '../../../rdf/namespaces.js';
import { QueryError } from '../../errors.js';
import { functionTerm } from '../../functions/geosparql.js';
import { RELATION_PROPERTIES } from '../../functions/topology.js';
import { propertiesIn } from '../../model/paths.js';
import {
  callOf,
  columnOf,
  type Expr,
  filterOf,
  type Pattern,
  type Select,
  selectOf,
  type TriplePattern,
  testOf,
  triple,
  unionOf,
} from '../../model/query.js';
import { groupsIn, inScope, isGeoCall, patternsIn } from '../../model/walk.js';
import { SERIALISATION_PROPERTIES } from '../../spatial/index.js';
import { geoTerm, iriTerm, isLiteral, isVariable } from '../../terms.js';
import type { Session } from '../glossary.js';

const TYPE = iriTerm(rdfType);
const DEFAULT_GEOMETRY = geoTerm('hasDefaultGeometry');

function isRelationProperty(term: string): boolean {
  return RELATION_PROPERTIES.has(term);
}

export function hasRelation(pattern: TriplePattern): boolean {
  return propertiesIn(pattern).some(isRelationProperty);
}

/** Marks each pattern that has a relation, alone or in a path, as one to be derived from the geometries. */
export function markRelations(root: Select): void {
  for (const pattern of patternsIn([root])) if (pattern.kind === 'triple') pattern.derived = hasRelation(pattern);
}

/** The patterns that find the literal of a feature or a geometry, and its variable. */
function shapeOf(thing: string, orGeometry: boolean, { index, fresh }: Session): [Pattern[], string] {
  const { properties } = index;
  const [geometry, literal] = [fresh(), fresh()];
  const serialised = triple(geometry, properties.length > 1 ? `(${properties.join('|')})` : properties[0]!, literal);
  const itself = orGeometry ? '?' : '';
  if (!index.hasOthers) return [[triple(thing, `(${DEFAULT_GEOMETRY})${itself}`, geometry), serialised], literal];
  // A feature without a default geometry is taken by any that it has.
  const chosen = callOf(
    '||',
    callOf('sameterm', thing, geometry),
    testOf('exists', [triple(thing, DEFAULT_GEOMETRY, geometry)]),
    testOf('notexists', [triple(thing, DEFAULT_GEOMETRY, fresh())]),
  );
  return [
    [triple(thing, `(${DEFAULT_GEOMETRY}|${geoTerm('hasGeometry')})${itself}`, geometry), serialised, filterOf(chosen)],
    literal,
  ];
}

/** `mayBeGeometry` says whether a term at one of its ends may stand for a geometry, and not only for a feature. */
function byShapes(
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

/**
 * GraphDB lets a geometry's literal stand at either end of a relation. That means the function of the same name,
 * on the shapes of features. It is on those of geometries where the query uses the other end as one.
 *
 *     ?f geo:sfWithin ?wkt
 *     ?f geo:hasDefaultGeometry ?1 . ?1 geo:asWKT ?2 FILTER (geof:sfWithin(?2, ?wkt))
 */
export function relateToLiterals(root: Select, session: Session): void {
  const all = patternsIn([root]);
  const isShape = (term: string): boolean =>
    isLiteral(term) || (isVariable(term) && all.some((pattern) => givesShape(pattern, term)));
  const mayBeGeometry = (term: string): boolean =>
    !isVariable(term) || all.some((pattern) => usesAsGeometry(pattern, term));
  for (const { kind, patterns } of groupsIn(root)) {
    for (const pattern of [...patterns]) {
      if (pattern.kind !== 'triple' || !hasRelation(pattern)) continue;
      const shapes = [pattern.subject, pattern.object].filter(isShape);
      const variables = shapes.filter(isVariable);
      if (shapes.length === 0 || (pattern.path && variables.length === 0)) continue;
      const others = inScope(
        patterns.filter((other) => other.kind !== 'triple' || !isRelationProperty(other.predicate)),
      );
      const unseen = kind !== 'optional' && kind !== 'test' && variables.some((variable) => !others.includes(variable));
      if (pattern.path || unseen) throw misplacedLiteral(pattern, variables[0]!);
      const related = byShapes(pattern, isShape, mayBeGeometry, session);
      // A feature with several shapes is related once.
      const once = variables.length === 0 && session.index.hasOthers;
      patterns.splice(
        patterns.indexOf(pattern),
        1,
        ...(once ? [selectOf(inScope([pattern]), related, { distinct: true })] : related),
      );
    }
  }
}

function misplacedLiteral(pattern: TriplePattern, variable: string): QueryError {
  const relation = RELATION_PROPERTIES.get(propertiesIn(pattern).find(isRelationProperty)!);
  const ends = pattern.subject === variable ? `${variable}, ?wkt` : `?wkt, ${variable}`;
  return new QueryError(
    'invalid',
    `${variable} is a geometry's literal. A relation can have that at its end only outside a path, and in the group that binds it. Write: ?f geo:hasGeometry/geo:asWKT ?wkt FILTER (geof:${relation}(${ends}))`,
  );
}

function usesAsGeometry(pattern: Pattern, variable: string): boolean {
  if (pattern.kind === 'values') return pattern.variables.includes(variable);
  if (pattern.kind !== 'triple') return pattern.kind === 'bind' && pattern.variable === variable;
  const properties = propertiesIn(pattern);
  if (properties.every(isRelationProperty)) return false;
  // The object of any property may be one, and so may whatever has a class.
  return (
    pattern.object === variable ||
    (pattern.subject === variable &&
      properties.some((property) => property === TYPE || SERIALISATION_PROPERTIES.includes(property)))
  );
}

function givesShape(pattern: Pattern, variable: string): boolean {
  const isShape = (expr: Expr | undefined): boolean =>
    typeof expr === 'object' ? isGeoCall(expr) || expr.op === 'strdt' : isLiteral(expr);
  switch (pattern.kind) {
    case 'triple':
      return (
        pattern.object === variable &&
        propertiesIn(pattern).some((property) => SERIALISATION_PROPERTIES.includes(property))
      );
    case 'values':
      return pattern.variables.includes(variable) && columnOf(pattern, variable).some(isShape);
    case 'bind':
      return pattern.variable === variable && isShape(pattern.expr);
    case 'select':
      return pattern.projection.some((item) => item.variable === variable && isShape(item.expr));
    default:
      return false;
  }
}
