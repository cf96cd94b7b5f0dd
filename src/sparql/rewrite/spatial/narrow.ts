// Replaces each spatial condition among a group's filters by a table of the geometries that meet it. The index gives
// candidates, and the same function that would have run on every row decides on each.
//
//     ?g geo:asWKT ?w . ?h geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v))
//     ?g geo:asWKT ?w . VALUES (?g ?h) { (<g1> <g2>) … } ?h geo:asWKT ?v
import type { Pattern } from '../../model/query.js';
import { callsGeo, conditionsOf, variablesIn } from '../../model/walk.js';
import { describeExpr } from '../../model/write.js';
import { isVariable } from '../../terms.js';
import { inlined } from '../analysis/definitions.js';
import { anchorFor, binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import { probeFor, type Sample } from '../calls/evaluate.js';
import { MAX_TABLE_ROWS, type Scope, type ScopedGroup, type Session } from '../glossary.js';
import { addTable, placeFor } from '../tables/add-table.js';
import { complementOn } from './complements.js';
import { conditionOn } from './conditions.js';
import { matchAll, type Option } from './match-all.js';
import { matchMany } from './match-many.js';
import { fromNamedField } from './named-field.js';

/** The smaller side of a join drives it. These are the sizes that the sides are tried at. */
const DRIVER_LIMITS = [16, 1000, 4000, 16_000, 64_000, 256_000, MAX_TABLE_ROWS];

export async function narrowFilters({ patterns, scope }: ScopedGroup, session: Session): Promise<void> {
  const conjuncts = conditionsOf(patterns);
  const left = new Set(conjuncts);
  // Conditions on fewer variables go first, as their tables make the drivers of the others smaller.
  const spatial = conjuncts
    .map((written) => ({ written, expr: inlined(written, patterns, scope.graph) }))
    .filter(({ expr }) => callsGeo(expr));
  for (const { written, expr } of spatial.sort((a, b) => variablesIn(a.expr).length - variablesIn(b.expr).length)) {
    const options = variablesIn(expr).flatMap((target) => {
      const condition = conditionOn(expr, target) ?? (session.columns && complementOn(expr, target));
      return condition ? [{ target, condition }] : [];
    });
    if (await narrow(options, patterns, scope, session)) left.delete(written);
  }
  if (left.size === new Set(conjuncts).size) return;
  const others = patterns.filter((pattern) => pattern.kind !== 'filter');
  patterns.splice(0, Infinity, ...others, ...[...left].map((expr): Pattern => ({ kind: 'filter', expr })));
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
  // A side that starts from one named thing may have one value, and the other side then needs no probe.
  usable.sort((a, b) => Number(isNamed(b.driving)) - Number(isNamed(a.driving)));
  for (const option of usable) {
    const [variable, ...others] = option.driver.key;
    if (variable && others.length === 0 && option.condition.leaves.every((leaf) => typeof leaf === 'string'))
      option.driving = await fromNamedField(variable, option.driving, session);
  }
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
    const many = await matchMany(option, anchor, option.driver.key, drivers, session);
    if (many) {
      const [numbers, members, size] = many;
      patterns.splice(placeFor([...numbers.variables, anchor.subject], own), 0, numbers, members);
      session.note(`The index answered ${describeExpr(option.condition.expr)} with ${size} rows, as a set.`);
      return true;
    }
    if (option.condition.opposite) return false;
    const table = await matchAll(option, anchor, option.driver.key, drivers, known, session);
    const anchored = own.find((requirement) => requirement.anchor === anchor)?.pattern;
    if (anchored?.kind === 'triple' && session.index.isFunctional(anchor.properties)) table.matchesOnce = anchored;
    addTable(table, patterns, own);
    session.note(`The index answered ${describeExpr(option.condition.expr)} with ${table.rows.length} rows.`);
    return true;
  }
  return false;
}

function isNamed(patterns: Pattern[]): boolean {
  return patterns.some((pattern) => pattern.kind === 'triple' && !isVariable(pattern.subject));
}
