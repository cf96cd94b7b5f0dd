// Narrows "a target, and no other that is nearer" to the pairs within the least distance of those others. The NOT
// EXISTS stays, and decides on what is left.
//
//     ?g geo:asWKT ?w . ?h geo:asWKT ?v FILTER NOT EXISTS { ?i geo:asWKT ?u FILTER (d(?w, ?u) < d(?w, ?v)) }
//     VALUES (?g ?1) { (<g1> 12.5) … } ?g geo:asWKT ?w . VALUES (?g ?1 ?h) { … } ?h geo:asWKT ?v FILTER …
import { xsd } from '../../../rdf/namespaces.js';
import { copiesOf } from '../../model/copy.js';
import { aggregateOf, callOf, type Expr, filterOf, groupedBy, type Pattern } from '../../model/query.js';
import {
  conditionsOf,
  inScope,
  isPure,
  mentionedIn,
  replaceIn,
  variablesIn,
  withoutFilters,
} from '../../model/walk.js';
import { writeExpr } from '../../model/write.js';
import { AS_WKT, TO_GEOMETRY } from '../../spatial/index.js';
import { literalTerm } from '../../terms.js';
import { inlined } from '../analysis/definitions.js';
import { anchorFor, binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import { inlineBinds } from '../exists/simplify.js';
import type { Rewriter, ScopedGroup } from '../glossary.js';
import { settleSubquery } from '../nested/subqueries.js';
import { conditionOn, distanceFrom } from '../spatial/conditions.js';
import { narrow } from '../spatial/narrow.js';
import { addTable } from '../tables/add-table.js';

const UNLIMITED = literalTerm('INF', xsd('double'));

export async function narrowToUnbeaten(group: ScopedGroup, rewriter: Rewriter): Promise<void> {
  const { patterns, scope } = group;
  if (scope.correlation !== 'none' || scope.graph !== undefined) return;
  for (const test of conditionsOf(patterns)) {
    if (typeof test === 'string' || test.op !== 'notexists') continue;
    const inner = inlineBinds(copiesOf(test.patterns!));
    const [sources, conditions] = [withoutFilters(inner), conditionsOf(inner)];
    if (sources.some(({ kind }) => kind !== 'triple' && kind !== 'values') || !conditions.every(isPure)) continue;
    const requirements = requirementsOf(patterns, undefined);
    for (const nearer of conditions) {
      const [theirs, written] = lesserAndGreater(nearer) ?? [];
      if (theirs === undefined || written === undefined) continue;
      const ours = inlined(written, patterns, undefined);
      // A target is not nearer than itself, so saying that the other is another changes nothing.
      const isMoot = (other: Expr): boolean =>
        !rewriter.index.hasOthers && tellsApart(other, [theirs, sources], [ours, patterns]);
      const rest = [...sources, ...conditions.filter((other) => other !== nearer && !isMoot(other)).map(filterOf)];
      const given = mentionedIn([...rest, filterOf(theirs)]).filter((name) => inScope(patterns).includes(name));
      const target = variablesIn(ours).find((name) => !given.includes(name) && distanceFrom(ours, name));
      const origins = componentOf(requirements, given);
      if (!target || !variablesIn(theirs).some((name) => distanceFrom(theirs, name))) continue;
      if (!given.every((name) => binds(requirements, name)) || inScope(origins).includes(target)) continue;

      const keys = [...new Set(given.map((name) => anchorFor(requirements, name)?.subject ?? name))];
      const own = mentionedIn(inner).filter((name) => !given.includes(name));
      if (inScope(origins).some((name) => own.includes(name))) continue;
      const radius = rewriter.fresh();
      const least = groupedBy(keys, [...copiesOf(origins), { kind: 'optional', patterns: rest }], {
        [radius]: callOf('coalesce', aggregateOf('min', theirs), UNLIMITED),
      });
      const table = await settleSubquery(least, group, rewriter);
      const condition = conditionOn(callOf('<=', ours, radius), target);
      if (table.kind !== 'values' || !condition) return;
      addTable(table, patterns, requirements);
      await narrow([{ target, condition, keepErrors: true }], patterns, scope, rewriter);
      return;
    }
  }
}

type Measured = [distance: Expr, patterns: Pattern[]];

/** Whether the condition is `?m != ?n`, for two fields whose shapes are measured in the same way. */
function tellsApart(condition: Expr, ...sides: Measured[]): boolean {
  if (typeof condition === 'string' || condition.op !== '!=') return false;
  const measure = (field: Expr, [distance, patterns]: Measured): string | undefined => {
    const triples = patterns.filter((pattern) => pattern.kind === 'triple');
    const geometry = triples.find(
      ({ subject, predicate }) => subject === field && TO_GEOMETRY.includes(predicate),
    )?.object;
    const shape = triples.find(({ subject, predicate }) => subject === geometry && predicate === AS_WKT)?.object;
    return shape && writeExpr(replaceIn(distance, (part) => (part === shape ? '?' : undefined)));
  };
  return [condition.args, condition.args.toReversed()].some((fields) => {
    const [a, b] = fields.map((field, i) => measure(field, sides[i]!));
    return a !== undefined && a === b;
  });
}

function lesserAndGreater(condition: Expr): Expr[] | undefined {
  if (typeof condition === 'string') return undefined;
  return condition.op === '<' ? condition.args : condition.op === '>' ? condition.args.toReversed() : undefined;
}
