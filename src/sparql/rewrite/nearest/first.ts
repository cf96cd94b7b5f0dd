// Narrows `ORDER BY distance LIMIT k` to a radius that holds k solutions. Every solution further away would be sorted
// after them. Solutions without a distance are sorted first, so they stay.
//
//     SELECT ?g { ?g geo:asWKT ?w BIND (geof:metricDistance(?w, "POINT …") AS ?d) } ORDER BY ?d LIMIT 2
//     SELECT ?g { VALUES ?g { <g1> <g2> <g3> } ?g geo:asWKT ?w BIND (… AS ?d) } ORDER BY ?d LIMIT 2
import { distanceRange, MAX_RADIUS, windowsAround } from '../../../geo/reach.js';
import type { Box } from '../../../geo/shape.js';
import { termOf } from '../../functions/call.js';
import { withProjections } from '../../functions/projections.js';
import { copiesOf } from '../../model/copy.js';
import { callOf, inGraph, type Pattern, type Select } from '../../model/query.js';
import { isAggregated, isRandom, variablesIn } from '../../model/walk.js';
import type { SpatialIndex } from '../../spatial/index.js';
import { isVariable } from '../../terms.js';
import { inlined } from '../analysis/definitions.js';
import { anchorFor, binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import { probeFor } from '../calls/evaluate.js';
import type { Anchor, Rewriter, Scope } from '../glossary.js';
import { conditionOn, distanceFrom } from '../spatial/conditions.js';
import { narrow } from '../spatial/narrow.js';
import { surroundingsOf } from '../spatial/reach.js';

/** Says whether it could. If so, the patterns have been through all the other passes too. */
export async function narrowToFirst(select: Select, scope: Scope, rewriter: Rewriter): Promise<boolean> {
  const {
    patterns,
    orderBy: [order],
    limit,
    offset = 0,
  } = select;
  if (!order || order.descending || !limit || isAggregated(select) || isRandom([select]) || isVariable(scope.graph))
    return false;
  const distance = inlined(order.expr, patterns, scope.graph);
  const requirements = requirementsOf(patterns, scope.graph);
  for (const target of variablesIn(distance)) {
    const within = (radius: number) => conditionOn(callOf('<=', distance, termOf(radius)), target);
    const [anchor, reach, leaves] = [
      anchorFor(requirements, target),
      distanceFrom(distance, target),
      within(0)?.leaves,
    ];
    if (!anchor || !reach || !leaves?.flatMap(variablesIn).every((variable) => binds(requirements, variable))) continue;
    const [origin] =
      (await probeFor(leaves, requirements, rewriter).run(componentOf(requirements, leaves.flatMap(variablesIn)), 1)) ??
      [];
    const { box, unit } = (origin && (await withProjections(() => surroundingsOf(reach, origin.leaves())))) ?? {};
    if (!box || !unit || box.some((side, i) => Math.abs(side) > (i % 2 ? 90 : 360))) continue;

    for (let wanted = limit + offset + 1; wanted < rewriter.index.size; wanted *= 6) {
      const metres = radiusHolding(wanted, box, anchor, rewriter.index);
      if (metres === undefined) break;
      const attempt = copiesOf(patterns);
      const condition = within((unit.angle ? metres / 111_000 : metres) / unit.size)!;
      if (!(await narrow([{ target, condition, keepErrors: true }], attempt, scope, rewriter))) break;
      await rewriter.rewriteGroup(attempt, scope);
      const rows = await rewriter.rows({
        ...select,
        patterns: inGraph(
          select.distinct || select.having.length > 0 ? attempt : withoutAdditions(attempt),
          scope.graph,
        ),
        orderBy: [],
        limit: limit + offset,
        offset: undefined,
      });
      if (rows.length < limit + offset) continue;
      select.patterns = attempt;
      return true;
    }
  }
  return false;
}

/** A BIND or an OPTIONAL at the end takes no solution away, unless a filter reads it. */
function withoutAdditions(patterns: Pattern[]): Pattern[] {
  if (patterns.some(({ kind }) => kind === 'filter')) return patterns;
  return patterns.slice(0, patterns.findLastIndex(({ kind }) => kind !== 'bind' && kind !== 'optional') + 1);
}

/** A radius in metres within which about so many geometries lie. */
function radiusHolding(
  count: number,
  origin: Box,
  { properties, graph }: Anchor,
  index: SpatialIndex,
): number | undefined {
  // A field fills most of its box, so it is seldom much further away than the box's near side.
  const likelyDistance = (box: Box): number => {
    const [least, most] = distanceRange(origin, box);
    return least + (most - least) / 4;
  };
  for (let metres = 100 * Math.sqrt(count); metres < 2 * MAX_RADIUS; metres *= 2) {
    const boxes = windowsAround(origin, metres).flatMap((window) =>
      index.search(window, properties, graph).flatMap(({ box }) => (box ? [box] : [])),
    );
    if (boxes.length >= count) return Float64Array.from(boxes, likelyDistance).sort()[count - 1];
  }
  return undefined;
}
