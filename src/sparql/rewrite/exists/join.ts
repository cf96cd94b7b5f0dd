import type { Block, Pattern } from '../../model/query.js';
import { certainIn, expressionsOf, inScope, isSliced, mentionedIn, testsOf, variablesIn } from '../../model/walk.js';
import type { Keys } from './keys.js';

/**
 * An EXISTS is evaluated with the solution's values put in for its variables. This gives patterns that do the same for
 * all keys at once: it joins the keys first, in the group itself and in each one inside that would not see them.
 * Undefined if a subquery would give other rows for each key than it does alone.
 */
export function joinedWith(keys: Keys, patterns: Pattern[], shared: string[]): Pattern[] | undefined {
  const inner = withKeysInside(patterns, keys, shared, true, true);
  return inner && [...keys.patterns(), ...inner];
}

/** `atTop` is false inside a GRAPH, where the keys cannot be asked for. `sees` says that the group starts with them. */
function withKeysInside(
  patterns: Pattern[],
  keys: Keys,
  shared: string[],
  atTop: boolean,
  sees: boolean,
): Pattern[] | undefined {
  const result: Pattern[] = [];
  for (const pattern of patterns) {
    if (pattern.kind === 'select') {
      const given = inScope([pattern]).filter((variable) => shared.includes(variable));
      const certain = certainIn(pattern);
      if (given.length > 0 && (isSliced(pattern) || !given.every((variable) => certain.includes(variable))))
        return undefined;
    }
    if (pattern.kind === 'bind' && shared.includes(pattern.variable)) return undefined;
    if (!('patterns' in pattern) || pattern.kind === 'select' || pattern.kind === 'service') {
      result.push(pattern);
      continue;
    }
    // Oxigraph would plan a branch without the keys, and then run that plan for each of them.
    const plansAlone =
      atTop &&
      pattern.kind === 'group' &&
      pattern.patterns.length > 1 &&
      inScope([pattern]).some((name) => shared.includes(name));
    const needs =
      plansAlone ||
      (pattern.kind !== 'union' && readsFromOutside(pattern.patterns, shared, pattern.kind === 'optional' && sees));
    const inner = withKeysInside(pattern.patterns, keys, shared, atTop && pattern.kind !== 'graph', needs);
    if (!inner || (needs && (!atTop || pattern.kind === 'graph'))) {
      const lifted = pattern.kind === 'graph' && atTop ? withFiltersOutside(pattern, shared) : undefined;
      if (!lifted) return undefined;
      result.push({ kind: 'group', patterns: [...keys.patterns(), ...lifted] });
    } else result.push({ ...pattern, patterns: needs ? [...keys.patterns(), ...inner] : inner } as Pattern);
  }
  return result;
}

/** Whether a group evaluated by itself would miss the value of a shared variable. */
function readsFromOutside(patterns: Pattern[], shared: string[], filtersSee: boolean): boolean {
  const missing = (variables: string[], before: Pattern[]): boolean => {
    const certain = before.flatMap(certainIn);
    return variables.some((variable) => shared.includes(variable) && !certain.includes(variable));
  };
  return patterns.some((pattern, at) => {
    if (pattern.kind === 'filter') return !filtersSee && missing(expressionsOf(pattern).flatMap(variablesIn), patterns);
    return (
      ['bind', 'optional', 'minus'].includes(pattern.kind) && missing(mentionedIn([pattern]), patterns.slice(0, at))
    );
  });
}

/** `GRAPH <g> { … FILTER }` as `GRAPH <g> { … } FILTER`, if it has only triples and filters that read no triples. */
function withFiltersOutside(graph: Block, shared: string[]): Pattern[] | undefined {
  const triples = graph.patterns.filter(({ kind }) => kind === 'triple');
  const rest = graph.patterns.slice(graph.patterns.findLastIndex(({ kind }) => kind === 'triple') + 1);
  const others = graph.patterns.filter(({ kind }) => kind !== 'triple');
  const movable = others.every(
    (pattern) =>
      (pattern.kind === 'filter' ||
        (pattern.kind === 'bind' && rest.includes(pattern) && !shared.includes(pattern.variable))) &&
      testsOf(pattern).length === 0,
  );
  return movable ? [{ ...graph, patterns: triples }, ...others] : undefined;
}
