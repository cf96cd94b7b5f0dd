import { distanceRange, mayLieWithin } from '../../../geo/reach.js';
import type { Box } from '../../../geo/shape.js';
import { argument, orUnbound } from '../../functions/call.js';
import type { Geometry } from '../../functions/geometry.js';
import type { Span } from '../../functions/units.js';
import type { Expr } from '../../model/query.js';
import type { Hit } from '../../spatial/index.js';
import { evaluate, type Leaves, numberOf } from '../calls/evaluate.js';
import { NOWHERE, searchRadius, searchWindows } from './candidates.js';
import type { Reach } from './conditions.js';

export interface Surroundings {
  /** Undefined if the geometry is empty. */
  box: Box | undefined;
  unit: Span | undefined;
}

/** Undefined if the reach cannot be evaluated, in which case the condition fails for every geometry. */
export function surroundingsOf({ around, unit }: Reach, leaves: Leaves): Surroundings | undefined {
  return orUnbound(() => {
    const value = evaluate(around, leaves);
    const geometry = argument('geometry', value) as Geometry;
    // It would be made again for each candidate.
    if (typeof around !== 'string') leaves.set(around, value);
    return {
      box: geometry.empty ? undefined : geometry.reach,
      unit: unit === undefined ? undefined : (argument('length', evaluate(unit, leaves)) as Span),
    };
  });
}

/** The geometries whose boxes lie within any of the reaches, each once. */
export function hitsFor(reaches: Reach[], leaves: Leaves, search: (window: Box) => Hit[]): Hit[] {
  const found = reaches.flatMap((reach) => {
    const { box, unit } = surroundingsOf(reach, leaves) ?? {};
    const limit = reach.radius === undefined ? 0 : orUnbound(() => numberOf(evaluate(reach.radius as Expr, leaves)));
    if (!box || limit === undefined) return search(NOWHERE);
    const size = searchRadius(Math.max(0, limit), unit);
    const windows = searchWindows(box, size, unit);
    if (!unit || unit.angle) return search(windows[0]!);
    // The first bound is the closer one over short distances, and the second over long ones and near the poles.
    const near = (hit: Hit): boolean =>
      !hit.box || (mayLieWithin(box, hit.box, size + 0.01) && distanceRange(box, hit.box)[0] <= size);
    return windows.flatMap((window) => search(window).filter(near));
  });
  return [...new Map(found.map((hit) => [hit.key, hit])).values()];
}
