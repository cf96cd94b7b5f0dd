// GraphDB lets a geometry's literal stand at either end of a relation. That means the function of the same name,
// on the shapes of features. It is on those of geometries where the query uses the other end as one.
//
//     ?f geo:sfWithin ?wkt
//     ?f geo:hasDefaultGeometry ?1 . ?1 geo:asWKT ?2 FILTER (geof:sfWithin(?2, ?wkt))
import { a as rdfType } from '../../../rdf/namespaces.js';
import { QueryError } from '../../errors.js';
import { RELATION_PROPERTIES } from '../../functions/topology.js';
import { propertiesIn } from '../../model/paths.js';
import { columnOf, type Expr, type Pattern, type Select, selectOf, type TriplePattern } from '../../model/query.js';
import { groupsIn, inScope, isGeoCall, patternsIn } from '../../model/walk.js';
import { SERIALISATION_PROPERTIES } from '../../spatial/index.js';
import { iriTerm, isLiteral, isVariable } from '../../terms.js';
import type { Session } from '../glossary.js';
import { byShapes } from './by-shapes.js';
import { hasRelation, isRelationProperty } from './mark.js';

const TYPE = iriTerm(rdfType);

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
