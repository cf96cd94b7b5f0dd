import { copiesOf } from '../../model/copy.js';
import { filterOf, type Pattern } from '../../model/query.js';
import {
  allCalls,
  certainIn,
  conditionsOf,
  inScope,
  isPlainOver,
  isRandom,
  isSliced,
  mentionedIn,
  patternsIn,
} from '../../model/walk.js';

const UNSTEADY = new Set(['sample', 'group_concat', 'sum', 'avg']);

/** Whether the patterns give the same terms each time. A sum of doubles depends on their order. */
export function isSteady(patterns: Pattern[]): boolean {
  const varies = (pattern: Pattern): boolean => pattern.kind === 'service' || isSliced(pattern);
  return (
    !patternsIn(patterns).some(varies) && !isRandom(patterns) && !allCalls(patterns).some(({ op }) => UNSTEADY.has(op))
  );
}

/** Patterns whose solutions have every combination of values that the group's give these variables. */
export function domainOf(sources: Pattern[], filters: Pattern[], variables: string[]): Pattern[] | undefined {
  const needed = new Set(variables);
  const kept: Pattern[] = [];
  for (const [at, pattern] of [...sources.entries()].reverse()) {
    const settled = sources.slice(0, at).flatMap(certainIn);
    const adds = inScope([pattern]).some((variable) => needed.has(variable) && !settled.includes(variable));
    const narrows = !['optional', 'bind', 'minus'].includes(pattern.kind) && isSteady([pattern]);
    if (!adds && !narrows) continue;
    if (!isSteady([pattern])) return undefined;
    kept.unshift(pattern);
    for (const variable of mentionedIn([pattern])) needed.add(variable);
  }
  const certain = kept.flatMap(certainIn);
  const usable = conditionsOf(filters).filter((condition) => isPlainOver(condition, certain));
  return copiesOf([...kept, ...usable.map(filterOf)]);
}
