import { distanceRange, mayLieWithin, windowsAround } from '../../../geo/reach.js';
import type { Box } from '../../../geo/shape.js';
import { QueryError } from '../../errors.js';
import { argument, orUnbound } from '../../functions/call.js';
import type { Geometry } from '../../functions/geometry.js';
import { withProjections } from '../../functions/projections.js';
import type { Span } from '../../functions/units.js';
import { type Expr, type Pattern, type Row, selectOf, type Table } from '../../model/query.js';
import { callsGeo, conditionsOf, variablesIn } from '../../model/walk.js';
import { describeExpr } from '../../model/write.js';
import type { Hit } from '../../spatial/index.js';
import { inlined } from '../analysis/definitions.js';
import { anchorFor, binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import { evaluate, type Leaves, numberOf, probeFor, type Sample } from '../calls/evaluate.js';
import { type Anchor, MAX_TABLE_ROWS, type Requirement, type Scope, type Session } from '../glossary.js';
import { NOWHERE, someOf } from './candidates.js';
import { type Condition, conditionOn, type Reach } from './conditions.js';

/** The smaller side of a join drives it. These are the sizes that the sides are tried at. */
const DRIVER_LIMITS = [16, 1000, 4000, 16_000, 64_000, 256_000, MAX_TABLE_ROWS];

/** With more candidates than this, it pays to ask which geometries the query's other patterns leave. */
const MANY_CANDIDATES = 2000;

/**
 * Replaces each spatial condition among a group's filters by a table of the geometries that meet it. The index gives
 * candidates, and the same function that would have run on every row decides on each.
 */
export async function narrowFilters(patterns: Pattern[], scope: Scope, session: Session): Promise<void> {
  const conjuncts = conditionsOf(patterns);
  const left = new Set(conjuncts);
  // Conditions on fewer variables go first, as their tables make the drivers of the others smaller.
  const spatial = conjuncts
    .map((written) => ({ written, expr: inlined(written, patterns, scope.graph) }))
    .filter(({ expr }) => callsGeo(expr));
  for (const { written, expr } of spatial.sort((a, b) => variablesIn(a.expr).length - variablesIn(b.expr).length)) {
    const options = variablesIn(expr).flatMap((target) => {
      const condition = conditionOn(expr, target);
      return condition ? [{ target, condition }] : [];
    });
    if (await narrow(options, patterns, scope, session)) left.delete(written);
  }
  if (left.size === new Set(conjuncts).size) return;
  const others = patterns.filter((pattern) => pattern.kind !== 'filter');
  patterns.splice(0, Infinity, ...others, ...[...left].map((expr): Pattern => ({ kind: 'filter', expr })));
}

export interface Option {
  target: string;
  condition: Condition;
  /** Keeps the geometries for which the condition fails with an error, too. */
  keepErrors?: boolean;
}

/** Adds the table for one of the options to the patterns, and says whether it could. */
export async function narrow(options: Option[], patterns: Pattern[], scope: Scope, session: Session): Promise<boolean> {
  const own = requirementsOf(patterns, scope.graph);
  const bound = [...own, ...scope.visible];
  const known = [...own, ...scope.context];
  const usable = options.flatMap((option) => {
    const anchor = anchorFor(bound, option.target);
    const variables = option.condition.leaves.flatMap(variablesIn);
    if (!anchor || !variables.every((variable) => binds(bound, variable))) return [];
    return {
      ...option,
      anchor,
      driver: probeFor(option.condition.leaves, bound, session),
      driving: componentOf(known, variables),
    };
  });
  for (const limit of usable.length > 1 ? DRIVER_LIMITS : DRIVER_LIMITS.slice(-1)) {
    let best: { option: (typeof usable)[number]; drivers: Sample[] } | undefined;
    for (const option of usable) {
      const most = best ? best.drivers.length - 1 : limit;
      const drivers = most > 0 && (await option.driver.run(option.driving, most));
      if (drivers) best = { option, drivers };
    }
    if (!best) continue;
    const { option, drivers } = best;
    const { anchor } = option;
    const table = await matchAll(option, anchor, option.driver.key, drivers, known, session);
    const anchored = own.find((requirement) => requirement.anchor === anchor)?.pattern;
    if (anchored?.kind === 'triple' && session.index.isFunctional(anchor.properties)) table.matchesOnce = anchored;
    addTable(table, patterns, own);
    session.note(`The index answered ${describeExpr(option.condition.expr)} with ${table.rows.length} rows.`);
    return true;
  }
  return false;
}

/** Joins a table to a group, before the pattern that binds the last of its variables. `own` is the group's requirements. */
export function addTable(table: Table, patterns: Pattern[], own: Requirement[]): void {
  const places = table.variables.map(
    (variable) => own.find((requirement) => requirement.variables.includes(variable))?.at ?? 0,
  );
  patterns.splice(Math.max(0, ...places), 0, table);
}

async function matchAll(
  option: Option,
  anchor: Anchor,
  key: string[],
  samples: Sample[],
  known: Requirement[],
  session: Session,
): Promise<Table> {
  const { condition, target, keepErrors } = option;
  const functional = session.index.isFunctional(anchor.properties);
  const columns = [...key, anchor.subject, ...(functional ? [] : [anchor.literal])];
  const variables = [...new Set(columns)];
  const rows = new Map<string, Row>();
  let candidates = 0;
  let askAt = MANY_CANDIDATES;
  let search = (window: Box): Hit[] => session.index.search(window, anchor.properties);
  let allowed: Set<string | undefined> | undefined;
  for (const sample of samples) {
    const [driver, leaves] = [sample.key, sample.leaves()];
    const hits = await withProjections(() => hitsFor(condition.reaches, leaves, search));
    candidates += hits.length;
    if (!allowed && candidates > askAt) {
      allowed = await fewSubjects(anchor, known, Math.floor(candidates / 2), session);
      askAt = candidates * 8;
      // The later searches need not look past all the others, such as every field around a well.
      const subjects = functional && sample !== samples.at(-1) && allowed && ([...allowed] as string[]);
      const few = subjects && (await withProjections(() => someOf(session.index, anchor.properties, subjects)));
      if (few) search = (window) => [...few.within(window), ...few.boxless];
    }
    const decide = (): void => {
      for (const hit of hits) {
        const entry = hit.entry();
        if (allowed && !allowed.has(entry.subject)) continue;
        const verdict = orUnbound(() => evaluate(condition.expr, leaves.set(target, entry.value)));
        if (verdict !== true && !(keepErrors && verdict === undefined)) continue;
        const cells = [...driver, entry.subject, ...(functional ? [] : [entry.literal()])];
        const row = variables.map((variable) => cells[columns.indexOf(variable)]);
        if (columns.every((variable, i) => cells[i] === row[variables.indexOf(variable)])) rows.set(row.join(' '), row);
      }
    };
    await withProjections(decide);
    if (rows.size > MAX_TABLE_ROWS) {
      throw new QueryError(
        'too-large',
        `More than ${MAX_TABLE_ROWS.toLocaleString('en')} rows meet ${describeExpr(condition.expr)}. Narrow the query.`,
      );
    }
  }
  return { kind: 'values', variables, rows: [...rows.values()] };
}

/** The geometries that the other patterns leave, if those are fewer than `limit`. */
async function fewSubjects(
  { subject }: Anchor,
  known: Requirement[],
  limit: number,
  session: Session,
): Promise<Set<string | undefined> | undefined> {
  const rows = await session.rows(selectOf([subject], componentOf(known, [subject]), { distinct: true, limit }));
  return rows.length < limit ? new Set(rows.map(([term]) => term)) : undefined;
}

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

function hitsFor(reaches: Reach[], leaves: Leaves, search: (window: Box) => Hit[]): Hit[] {
  const found = reaches.flatMap((reach) => {
    const { box, unit } = surroundingsOf(reach, leaves) ?? {};
    const limit = reach.radius === undefined ? 0 : orUnbound(() => numberOf(evaluate(reach.radius as Expr, leaves)));
    if (!box || limit === undefined) return search(NOWHERE);
    const size = Math.max(0, limit) * (unit?.size ?? 0) * (1 + 1e-9);
    if (!unit || unit.angle) return search([box[0] - size, box[1] - size, box[2] + size, box[3] + size]);
    // The first bound is the closer one over short distances, and the second over long ones and near the poles.
    const near = (hit: Hit): boolean =>
      !hit.box || (mayLieWithin(box, hit.box, size + 0.01) && distanceRange(box, hit.box)[0] <= size);
    return windowsAround(box, size + 0.01).flatMap((window) => search(window).filter(near));
  });
  return [...new Map(found.map((hit) => [hit.key, hit])).values()];
}
