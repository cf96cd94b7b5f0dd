import { combined, type Sieve } from '../../../geo/sieve.js';
import { distanceSieve } from '../../../geo/sieve-distance.js';
import { meetingSieve, type Verdicts } from '../../../geo/sieve-meeting.js';
import { argument, orUnbound } from '../../functions/call.js';
import { type Geometry, geos } from '../../functions/geometry.js';
import { functionTerm, geofName } from '../../functions/geosparql.js';
import { CRS84_IRI } from '../../functions/projections.js';
import type { Span } from '../../functions/units.js';
import type { Call, Expr } from '../../model/query.js';
import { variablesIn } from '../../model/walk.js';
import { evaluate, type Leaves, numberOf } from '../calls/evaluate.js';
import { METRE_TERM } from './conditions.js';

const MEETS: Verdicts = { inside: true, crossing: true };
const LIES_IN: Verdicts = { inside: true, crossing: false };

/** The verdicts with the field as the first argument, and as the second. */
const RELATIONS: Record<string, [Verdicts | undefined, Verdicts | undefined]> = {
  sfIntersects: [MEETS, MEETS],
  sfWithin: [LIES_IN, undefined],
  sfContains: [undefined, LIES_IN],
  sfTouches: [
    { inside: false, crossing: false },
    { inside: false, crossing: false },
  ],
  sfOverlaps: [
    { inside: false, crossing: undefined },
    { inside: false, crossing: undefined },
  ],
  sfCrosses: [
    { inside: false, crossing: undefined },
    { inside: false, crossing: undefined },
  ],
};

/** What these give is not empty, and lies in the field's box. */
const IN_THE_BOX = ['centroid', 'envelope', 'convexHull'].map(functionTerm);

/** A sieve for the expression of a `Condition` on `target`. Undefined if each field must be tried by itself. */
export function sieveFor(expr: Expr, target: string, leaves: Leaves): Sieve | undefined {
  const { op, args } = expr as Call;
  if (op === '||' || op === '&&') {
    const sieves = args.map((arg) => sieveFor(arg, target, leaves));
    return sieves.every((sieve) => sieve !== undefined) ? combined(sieves, op === '||') : undefined;
  }
  const call = (['!', '<', '<='].includes(op) ? args[0] : expr) as Call;
  const at = call.args.findIndex((arg) => variablesIn(arg).includes(target));
  const own = call.args[at]!;
  if (op === '=' || (typeof own === 'object' && !(IN_THE_BOX.includes(own.op) && own.args[0] === target)))
    return undefined;
  return orUnbound(() => {
    const around = (argument('geometry', evaluate(call.args[1 - at]!, leaves)) as Geometry).in(CRS84_IRI).geographic;
    if (around.members.length !== 1 || around.traits.collection || geos.api.call('isValid', around.handle) !== 1)
      return undefined;
    const meeting = (verdicts: Verdicts): Sieve =>
      meetingSieve(around.members[0]!, own === target ? verdicts : { ...verdicts, crossing: undefined });
    if (op !== '<' && op !== '<=') {
      const verdicts = op === '!' ? MEETS : RELATIONS[geofName(op)!]?.[at];
      return verdicts && meeting(verdicts);
    }
    const unit = argument('length', evaluate(call.args[2] ?? METRE_TERM, leaves)) as Span;
    const metres = (numberOf(evaluate(args[1]!, leaves)) ?? 0) * unit.size;
    if (unit.angle || !(metres > 0)) return undefined;
    const near = distanceSieve(around.segments, metres, own === target);
    return around.dimension === 2 ? combined([meeting(MEETS), near], true) : near;
  });
}
