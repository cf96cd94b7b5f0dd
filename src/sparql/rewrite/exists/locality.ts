import { goesForward } from '../../model/paths.js';
import type { Call, Pattern, TriplePattern } from '../../model/query.js';
import { certainIn, holdsGeoCall, inScope, testsOf } from '../../model/walk.js';
import { isHashed } from '../../model/write.js';
import { isVariable } from '../../terms.js';

/**
 * Whether an EXISTS only follows properties from subjects that are known. It then reads a few triples for each
 * solution, and is best left to the engine. `given` is the variables that every solution binds.
 */
export function isLocal(test: Call, given: string[]): boolean {
  return !holdsGeoCall(test.patterns!) && staysNear(test.patterns!, new Set(given), true);
}

function staysNear(patterns: Pattern[], known: Set<string>, top: boolean): boolean {
  for (let at = 0; at < patterns.length; at++) {
    const run: TriplePattern[] = [];
    for (; patterns[at]?.kind === 'triple' || patterns[at]?.kind === 'filter'; at++)
      if (patterns[at]!.kind === 'triple') run.push(patterns[at] as TriplePattern);
    if (run.some(({ derived }) => derived) || followForward(run, known).length < run.length) return false;
    const next = patterns[at];
    if (next && !isNear(next, known, top)) return false;
    for (const variable of next ? certainIn(next) : []) known.add(variable);
  }
  return patterns.flatMap(testsOf).every((test) => isLocal(test, [...known]));
}

function isNear(pattern: Pattern, known: Set<string>, top: boolean): boolean {
  switch (pattern.kind) {
    case 'bind':
      return top;
    case 'values':
      return top && !isHashed(pattern);
    case 'union':
      return pattern.patterns.every((branch) => isNear(branch, known, false));
    case 'optional':
      return top && staysNear(pattern.patterns, new Set(known), false);
    case 'group':
    case 'graph':
      return (
        pattern.patterns.every(({ kind }) => kind !== 'filter') && staysNear(pattern.patterns, new Set(known), false)
      );
    default:
      return false;
  }
}

/** The patterns that can be reached from subjects that are known. Their variables become known too. */
export function followForward(triples: TriplePattern[], known: Set<string>): TriplePattern[] {
  const reached = new Set<TriplePattern>();
  const isKnown = (term: string): boolean => !isVariable(term) || known.has(term);
  for (let size = -1; size < reached.size; ) {
    size = reached.size;
    for (const step of triples) {
      const { subject, object, path, derived } = step;
      // A geometry has few neighbours on either side.
      const follows = derived
        ? isKnown(subject) || isKnown(object)
        : isKnown(subject) && (goesForward(path ?? '') || isKnown(object));
      if (!follows) continue;
      reached.add(step);
      for (const variable of inScope([step])) known.add(variable);
    }
  }
  return [...reached];
}
