import type { Pattern, Select, TriplePattern } from '../../../model/query.js';
import { certainIn, hasValue, inScope, mentionedIn, testsOf } from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';

/**
 * Oxigraph plans no joins inside an EXISTS, and none on a variable that may be unbound, such as one from a BIND. It
 * then reads all matches of each pattern, and tries every pair. LATERAL makes it look each one up.
 *
 *     BIND (IRI(?text) AS ?f) ?f fg:crop ?crop
 *     BIND (IRI(?text) AS ?f) LATERAL { ?f fg:crop ?crop }
 */
export function orderLookUps(root: Select): void {
  visit(root, undefined);
}

/** `outer` is the variables that an EXISTS around the pattern has been given. */
function visit(pattern: Pattern, outer: string[] | undefined): void {
  if (pattern.kind === 'union') for (const branch of pattern.patterns) visit(branch, outer);
  else if ('patterns' in pattern) visitGroup(pattern.patterns, outer);
  if (pattern.kind === 'select')
    for (const test of testsOf(pattern)) visitGroup(test.patterns!, [...(outer ?? []), ...inScope(pattern.patterns)]);
}

function visitGroup(patterns: Pattern[], outer: string[] | undefined): void {
  const ordered: Pattern[] = [];
  const [bound, certain] = [new Set(outer), new Set<string>()];
  const tested = patterns.flatMap(testsOf);
  for (const test of tested) visitGroup(test.patterns!, [...(outer ?? []), ...inScope(patterns)]);
  const add = (pattern: Pattern, lookedUp: boolean): void => {
    ordered.push(lookedUp && ordered.length > 0 ? { kind: 'lateral', patterns: [pattern] } : pattern);
    for (const variable of inScope([pattern])) bound.add(variable);
    for (const variable of pattern.kind === 'bind' && hasValue(pattern.expr) ? [pattern.variable] : certainIn(pattern))
      certain.add(variable);
  };
  for (let at = 0; at < patterns.length; ) {
    const run: TriplePattern[] = [];
    while (patterns[at]?.kind === 'triple') run.push(patterns[at++] as TriplePattern);
    const isLoose = (variable: string): boolean => bound.has(variable) && !certain.has(variable);
    const unplanned = outer !== undefined || inScope(run).some(isLoose);
    while (unplanned && run.length > 0) {
      const costs = run.map((step) => costOf(step, bound, outer !== undefined));
      const least = Math.min(...costs);
      if (least === Infinity) break;
      add(run.splice(costs.indexOf(least), 1)[0]!, true);
    }
    for (const step of run) add(step, false);
    const next = patterns[at++];
    if (!next) break;
    const lookedUp = isPlain(next) && (outer !== undefined || mentionedIn([next]).some(isLoose));
    visit(next, lookedUp ? [...bound] : outer);
    add(next, lookedUp);
  }
  patterns.length = 0;
  for (const pattern of ordered) patterns.push(pattern);
}

/** Ranks the ways to find a pattern's matches. Outside an EXISTS, one with no bound variable is left to Oxigraph. */
function costOf({ subject, object }: TriplePattern, bound: Set<string>, inTest: boolean): number {
  const known = (term: string): boolean => !isVariable(term) || bound.has(term);
  if (!inTest && !bound.has(subject) && !bound.has(object)) return Infinity;
  if (known(subject)) return known(object) ? 0 : 1;
  return bound.has(object) ? 2 : known(object) ? 3 : 4;
}

/** Whether a block means the same if it is evaluated for each solution before it. */
function isPlain(pattern: Pattern): boolean {
  const inner = (part: Pattern): boolean =>
    part.kind === 'triple' ||
    (part.kind === 'filter'
      ? pattern.kind === 'optional' && pattern.patterns.includes(part)
      : part.kind !== 'optional' && isPlain(part));
  return (
    (pattern.kind === 'group' || pattern.kind === 'graph' || pattern.kind === 'union' || pattern.kind === 'optional') &&
    pattern.patterns.every(inner)
  );
}
