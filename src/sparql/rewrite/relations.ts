import { QueryError } from '../errors.js';
import { RELATIONS } from '../functions/relations.js';
import { functionTerm } from '../functions/table.js';
import { callOf, type Expr, type Pattern, type Select, selectOf, type TriplePattern, triple } from '../model/query.js';
import { geoTerm, isVariable } from '../terms.js';
import type { Session } from './scope.js';

const PROPERTIES = new Map(Object.keys(RELATIONS).map((name) => [geoTerm(name), name]));
const DEFAULT_GEOMETRY = geoTerm('hasDefaultGeometry');

export function isRelationProperty(term: string): boolean {
  return PROPERTIES.has(term);
}

export function refuseRelationInPath({ predicate }: TriplePattern): void {
  const name = [...PROPERTIES].find(([term]) => predicate !== term && predicate.includes(term))?.[1];
  if (name)
    throw new QueryError(
      'invalid',
      `geo:${name} is derived from geometries, which a path with *, +, ?, | or ! cannot do. Write each step as a triple.`,
    );
}

/**
 * The query rewrite rules of GeoSPARQL 1.1, section 13: a relation holds where it is stated, and between any two
 * features or geometries whose literals the function of the same name holds for.
 */
export function expandRelation({ subject, predicate, object }: TriplePattern, { index, fresh }: Session): Select {
  const { properties } = index;
  const side = (thing: string): [Pattern[], string] => {
    const [geometry, literal] = [fresh(), fresh()];
    const serialised = triple(geometry, properties.length > 1 ? `(${properties.join('|')})` : properties[0]!, literal);
    if (!index.hasOthers) return [[triple(thing, `(${DEFAULT_GEOMETRY})?`, geometry), serialised], literal];
    // A feature without a default geometry is taken by any that it has.
    const exists = (op: string, to: string): Expr => ({
      op,
      args: [],
      patterns: [triple(thing, DEFAULT_GEOMETRY, to)],
    });
    const expr = callOf(
      '||',
      callOf('sameterm', thing, geometry),
      exists('exists', geometry),
      exists('notexists', fresh()),
    );
    return [
      [
        triple(thing, `(${DEFAULT_GEOMETRY}|${geoTerm('hasGeometry')})?`, geometry),
        serialised,
        { kind: 'filter', expr },
      ],
      literal,
    ];
  };
  const [[left, a], [right, b]] = [side(subject), side(object)];
  const derived: Pattern[] = [
    ...left,
    ...right,
    { kind: 'filter', expr: callOf(functionTerm(PROPERTIES.get(predicate)!), a, b) },
  ];
  const stated: Pattern[] = [triple(subject, predicate, object)];
  const union: Pattern = {
    kind: 'union',
    patterns: [stated, derived].map((patterns) => ({ kind: 'group', patterns })),
  };
  return selectOf(new Set([subject, object].filter(isVariable)), [union], { distinct: true });
}
