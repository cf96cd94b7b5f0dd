import type { Box } from '../../../geo/shape.js';
import { orUnbound } from '../../functions/call.js';
import { withProjections } from '../../functions/projections.js';
import type { Expr, Row } from '../../model/query.js';
import type { Hit } from '../../spatial/index.js';
import { evaluate, type Leaves, numberOf } from '../calls/evaluate.js';
import { type Candidates, mayBeNearer, nearerThan } from '../spatial/candidates.js';
import type { Reach } from '../spatial/conditions.js';
import { surroundingsOf } from '../spatial/reach.js';

/** A search for the geometry that is nearest to one origin. */
export interface Search {
  /** What tells it from the others. A pair is this and a geometry's IRI. */
  key: Row;
  /** Reads the origin. */
  leaves(): Leaves;
  candidates: Candidates;
}

export interface Measure {
  distance: Expr;
  /** The variable for the geometry that is searched for. */
  target: string;
  reach: Reach;
}

/** Says which pairs are part of a solution. */
export type Verify = (pairs: Row[]) => Promise<Set<string>>;

const FIRST_TRIED = 2;
const SEARCHES_AT_ONCE = 4000;
const ANYWHERE: Box = [0, 0, 0, 0];

export function pairKey(pair: Row): string {
  return pair.join('\t');
}

/** For each search, the pair with the least distance among those that `verify` passes, and any that may have none. */
export async function nearestPairs(searches: Search[], measure: Measure, verify: Verify): Promise<Row[]> {
  const pairs: Row[] = [];
  for (let at = 0; at < searches.length; at += SEARCHES_AT_ONCE)
    for (const pair of await searchAll(searches.slice(at, at + SEARCHES_AT_ONCE), measure, verify)) pairs.push(pair);
  return pairs;
}

/**
 * Only the engine knows whether a pair meets the rest of the query, so it is asked in rounds, for all searches at
 * once. They try more and more of what lies near, until each has a pair. A last round tries what is nearer than that.
 */
async function searchAll(searches: Search[], { distance, target, reach }: Measure, verify: Verify): Promise<Row[]> {
  const states = await withProjections(() =>
    searches.map((search) => {
      const leaves = search.leaves();
      const found: { hit?: Hit; distance: number } = { distance: Infinity };
      return { ...search, ...surroundingsOf(reach, leaves), leaves, found, tried: new Set<Hit['key']>() };
    }),
  );
  type State = (typeof states)[number];
  const pairOf = ({ key }: State, hit: Hit): Row => [...key, hit.subject ?? hit.entry().subject];
  const distanceTo = ({ leaves }: State, hit: Hit): number =>
    orUnbound(() => numberOf(evaluate(distance, leaves.set(target, hit.entry().value)))) ?? Infinity;

  for (let [open, count] = [states, FIRST_TRIED]; open.length > 0; count *= 4) {
    const near = open.map(({ box, candidates }) => candidates.near(box ?? ANYWHERE, count));
    const tries = open.map((state, i) =>
      near[i]!.filter(({ key }) => state.tried.size < state.tried.add(key).size).map((hit) => ({
        hit,
        pair: pairOf(state, hit),
      })),
    );
    const passing = await verify(tries.flatMap((some) => some.map(({ pair }) => pair)));
    await withProjections(() => {
      for (const [i, state] of open.entries()) {
        for (const { hit, pair } of tries[i]!) {
          if (state.found.distance === 0 || !passing.has(pairKey(pair))) continue;
          if (state.box && state.unit && !mayBeNearer(state.found.distance, state.box, state.unit, hit)) continue;
          const measured = distanceTo(state, hit);
          if (!state.found.hit || measured < state.found.distance) state.found = { hit, distance: measured };
        }
      }
    });
    open = open.filter(({ found }, i) => !found.hit && near[i]!.length >= count);
  }

  const nearer = await withProjections(() =>
    states.map((state) => {
      const { box, unit, found, candidates, tried } = state;
      if (!box || !unit || !found.hit || found.distance === 0) return [];
      return nearerThan(found.distance, box, unit, candidates)
        .flatMap((hit) => (tried.has(hit.key) ? [] : { pair: pairOf(state, hit), distance: distanceTo(state, hit) }))
        .filter((other) => other.distance < found.distance)
        .sort((a, b) => a.distance - b.distance);
    }),
  );
  const passing = await verify(nearer.flatMap((some) => some.map(({ pair }) => pair)));
  return states.flatMap((state, i) => {
    const best =
      nearer[i]!.find(({ pair }) => passing.has(pairKey(pair)))?.pair ??
      (state.found.hit && pairOf(state, state.found.hit));
    return [...(best ? [best] : []), ...state.candidates.boxless.map((hit) => pairOf(state, hit))];
  });
}
