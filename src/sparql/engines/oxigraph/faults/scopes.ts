import { copyOf, occurrencesIn } from '../../../model/copy.js';
import { type Fresh, filterOf, type Pattern, type Select, triple, unionOf } from '../../../model/query.js';
import {
  certainIn,
  groupsIn,
  inScope,
  isAggregated,
  mentionedIn,
  patternsIn,
  selectsIn,
  withoutFilters,
} from '../../../model/walk.js';
import { isHashed, NOTHING } from '../../../model/write.js';
import { iriTerm, isVariable, TRUE } from '../../../terms.js';

/** It moves a filter into a subquery, where the filter then reads the variables that the subquery keeps to itself. */
export function renameApart(root: Select, fresh: Fresh): void {
  const inner = selectsIn(root).slice(1);
  const everywhere = inner.length > 0 ? occurrencesIn(root) : undefined;
  // From the inside out, since a copy takes the place of all that a subquery holds.
  for (const select of inner.reverse()) {
    const selected = new Set(select.projection.map(({ variable }) => variable));
    const names = new Map<string, string>();
    for (const [variable, count] of occurrencesIn(select))
      if (!selected.has(variable) && count < (everywhere!.get(variable) ?? 0)) names.set(variable, fresh());
    if (names.size > 0)
      Object.assign(
        select,
        copyOf(select, (variable) => names.get(variable) ?? variable),
      );
  }
}

/** In `OPTIONAL { { … FILTER } }` it lets the filter see the variables outside, unless the OPTIONAL has one of its own. */
export function keepFiltersInGroups(root: Select): void {
  for (const { kind, patterns } of groupsIn(root)) {
    if (kind === 'optional' && patterns.length > 0 && patterns.every((pattern) => pattern.kind === 'group'))
      patterns.push(filterOf(TRUE));
  }
}

/** It leaves out the one row of an aggregate over a pattern that it can see to be empty, such as an empty table. */
export function keepEmptyAggregates(root: Select): void {
  const nothing = iriTerm(NOTHING);
  for (const select of selectsIn(root)) {
    const mayLookEmpty = patternsIn(select.patterns).some(({ kind }) => ['filter', 'values', 'select'].includes(kind));
    if (mayLookEmpty && select.groupBy.length === 0 && isAggregated(select))
      select.patterns = [unionOf([select.patterns, [triple(nothing, nothing, nothing)]])];
  }
}

/** It hands a GRAPH's name down to the triples, so what reads none matches in a graph that is not there. */
export function requireGraphs(root: Select): void {
  for (const pattern of patternsIn([root])) {
    if (pattern.kind !== 'graph' || isVariable(pattern.name) || pattern.patterns.length === 0) continue;
    if (pattern.patterns.some(({ kind }) => kind === 'triple')) continue;
    const { name, patterns } = pattern;
    Object.assign(pattern, {
      kind: 'group',
      name: undefined,
      patterns: [
        { kind: 'graph', name, patterns: [] },
        { kind: 'graph', name, patterns },
      ],
    });
  }
}

/**
 * It may run a group with an OPTIONAL once for each solution of a pattern beside it, without checking that what the
 * OPTIONAL holds is blind to that solution. It never does so with a MINUS, so one that removes nothing is put after it.
 */
export function shieldOptionals(root: Select): void {
  const nothing = iriTerm(NOTHING);
  for (const { kind, patterns } of groupsIn(root)) {
    const last = patterns.findLastIndex((pattern) => !['filter', 'bind', 'optional', 'minus'].includes(pattern.kind));
    for (let at = patterns.length - 1; at >= 0; at--) {
      const pattern = patterns[at]!;
      if (pattern.kind !== 'optional' || (kind === 'select' && at > last)) continue;
      if (!isBlind(withoutFilters(pattern.patterns), inScope(patterns.slice(0, at))))
        patterns.splice(at + 1, 0, { kind: 'minus', patterns: [triple(nothing, nothing, nothing)] });
    }
  }
}

/** Whether values from outside only narrow the patterns' solutions. It checks by itself those that are not `given`. */
function isBlind(patterns: Pattern[], given: string[]): boolean {
  return patterns.every((pattern, at) => {
    const certain = (pattern.kind === 'filter' ? patterns : patterns.slice(0, at)).flatMap(certainIn);
    const unsure = mentionedIn([pattern]).filter((variable) => !certain.includes(variable));
    if (pattern.kind === 'filter' || pattern.kind === 'bind')
      return unsure.every(
        (variable) => pattern.kind === 'bind' && variable === pattern.variable && !given.includes(variable),
      );
    if (pattern.kind === 'triple' || pattern.kind === 'values') return !isHashed(pattern);
    if (pattern.kind === 'select' || pattern.kind === 'minus') return false;
    if (pattern.kind === 'optional' && unsure.some((variable) => given.includes(variable))) return false;
    return isBlind(pattern.patterns, given);
  });
}
