import { type Block, callOf, type Expr, type Pattern, type Select } from '../../model/query.js';
import {
  callsIn,
  conditionsOf,
  expressionsOf,
  inScope,
  isRepeatable,
  mentionedIn,
  variablesIn,
  withoutFilters,
} from '../../model/walk.js';
import { writeExpr } from '../../model/write.js';
import { numberIn } from '../../terms.js';
import { inlinedLoosely } from '../analysis/definitions.js';
import { anchorFor, binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import type { Anchor, Requirement } from '../glossary.js';
import { conditionOn, distanceFrom } from '../spatial/conditions.js';
import type { Measure } from './search.js';

/** A query for the least distance in each group, taken apart into where it measures from and what it measures to. */
export interface Sides extends Measure {
  /** The list of patterns that binds the target: the query's own, or its last OPTIONAL's. */
  group: Pattern[];
  /** Patterns whose solutions are the pairs that count. */
  joined: Pattern[];
  requirements: Requirement[];
  anchor: Anchor;
  /** What the origin is computed from. */
  leaves: Expr[];
  origins: Pattern[];
  targets: Pattern[];
  /** The variables that tell groups apart: the origin's, those of both sides, and the target's. */
  keys: { origin: string[]; shared: string[]; target: string[] };
}

/** Without what keeps the order of distances, such as a change from metres to kilometres. */
function unscaled(expr: Expr): Expr {
  if (typeof expr === 'string') return expr;
  const [value, factor] = expr.args;
  const scales = (expr.op === '/' || expr.op === '*') && typeof factor === 'string' && numberIn(factor)! > 0;
  return scales || ['round', 'floor', 'ceil'].includes(expr.op) ? unscaled(value!) : expr;
}

/** The directions to search in. There are none unless every aggregate is the MIN of one distance, or a SAMPLE. */
export function sidesOf(select: Select, graph: string | undefined): Sides[] {
  const { patterns } = select;
  const aggregates = expressionsOf(select)
    .flatMap(callsIn)
    .filter(({ aggregate, op }) => aggregate && op !== 'sample');
  const measured = aggregates.map(({ args }) => unscaled(inlinedLoosely(args[0]!, patterns)));
  const [distance] = measured;
  if (!distance || aggregates.some(({ op }) => op !== 'min') || new Set(measured.map(writeExpr)).size > 1) return [];
  if (!isRepeatable(patterns)) return [];
  const options = variablesIn(distance).flatMap((target) => sidesFor(select, distance, target, graph) ?? []);
  return options.sort((a, b) => a.keys.target.length - b.keys.target.length);
}

function sidesFor(
  { patterns, groupBy }: Select,
  distance: Expr,
  target: string,
  graph: string | undefined,
): Sides | undefined {
  const last = withoutFilters(patterns).findLast(({ kind }) => kind !== 'bind');
  const optional = last?.kind === 'optional' && inScope([last]).includes(target) ? (last as Block) : undefined;
  const before = patterns.filter((pattern) => pattern !== optional);
  const added = optional
    ? mentionedIn(patterns.slice(patterns.indexOf(optional))).filter(
        (name) => !inScope(patterns.slice(0, patterns.indexOf(optional))).includes(name),
      )
    : [];
  if (
    conditionsOf(patterns)
      .flatMap(variablesIn)
      .some((name) => added.includes(name))
  )
    return undefined;
  if (optional?.patterns.some(({ kind }) => kind === 'bind' || kind === 'optional' || kind === 'minus'))
    return undefined;
  const joined = optional
    ? patterns.flatMap((pattern) => (pattern === optional ? optional.patterns : [pattern]))
    : patterns;

  const requirements = requirementsOf(joined, graph);
  const [anchor, reach] = [anchorFor(requirements, target), distanceFrom(distance, target)];
  const leaves = conditionOn(callOf('<=', distance, '0'), target)?.leaves;
  const from = leaves?.flatMap(variablesIn);
  if (
    !anchor ||
    !reach ||
    !leaves ||
    !from?.every((name) => binds(optional ? requirementsOf(before, graph) : requirements, name))
  )
    return undefined;
  const [origins, targets] = [componentOf(requirements, from), componentOf(requirements, [target])];
  // An upper limit or a relation pairs them, or has done so.
  if (conditionsOf(joined).some((condition) => conditionOn(inlinedLoosely(condition, joined), target)?.leaves.length))
    return undefined;
  if (inScope(origins).includes(target) || inScope(targets).some((name) => from.includes(name))) return undefined;

  const certain = (side: Pattern[]): string[] => inScope(side).filter((name) => binds(requirements, name));
  const [left, right] = [certain(origins), certain(targets)];
  const grouped = groupBy.flatMap(({ expr }) => variablesIn(expr));
  const deciding = decidersOf(grouped, joined, (name) => binds(requirements, name));
  const loose = grouped.filter((name) => !binds(requirements, name));
  if (deciding.some((name) => !left.includes(name) && !right.includes(name))) return undefined;
  if (
    conditionsOf(joined)
      .flatMap(variablesIn)
      .some((name) => loose.includes(name))
  )
    return undefined;
  const shared = left.filter((name) => right.includes(name));
  const only = (side: string[]): string[] => deciding.filter((name) => side.includes(name) && !shared.includes(name));
  const keys = { origin: only(left), shared, target: only(right) };
  return {
    distance,
    target,
    reach,
    group: optional?.patterns ?? patterns,
    joined,
    requirements,
    anchor,
    leaves,
    origins,
    targets,
    keys,
  };
}

/** The variables that every solution binds, and that these depend on through BINDs and OPTIONALs. */
function decidersOf(variables: string[], patterns: Pattern[], isCertain: (variable: string) => boolean): string[] {
  const reached = new Set(variables);
  for (const variable of reached) {
    const binders = isCertain(variable) ? [] : patterns.filter((pattern) => inScope([pattern]).includes(variable));
    for (const other of mentionedIn(binders)) reached.add(other);
  }
  return [...reached].filter(isCertain);
}
