// Where a table pairs two subjects that must also share a value, as neighbours with the same crop do, this makes a
// filter of the sharing. A store without statistics would else pair all fields of each crop first, and look at the
// table last.
//
//     VALUES (?a ?b) { … } ?a fg:crop ?c . ?b fg:crop ?c
//     VALUES (?a ?b) { … } ?a fg:crop ?c . ?b fg:crop ?1 FILTER (sameTerm(?c, ?1))
import { callOf, type Pattern, type TriplePattern } from '../../model/query.js';
import { isVariable } from '../../terms.js';
import { componentOf, requirementsOf, tripleIn } from '../analysis/requirements.js';
import type { ScopedGroup, Session } from '../glossary.js';

export function filterSharedValues({ patterns }: ScopedGroup, { fresh }: Session): void {
  if (!patterns.some((pattern) => pattern.kind === 'values' && pattern.variables.length > 1)) return;
  const triples = patterns
    .flatMap(triplesOf)
    .filter(({ subject, object }) => isVariable(subject) && isVariable(object));
  for (const later of triples) {
    const first = triples.find(({ object }) => object === later.object)!;
    if (first.subject === later.subject) continue;
    const requirements = requirementsOf(patterns, undefined);
    const reaches = (among: typeof requirements): boolean =>
      componentOf(among, [first.subject]).some((pattern) => tripleIn(pattern) === later);
    if (!reaches(requirements) || reaches(requirements.filter(({ pattern }) => pattern.kind !== 'values'))) continue;
    const own = { ...later, object: fresh() };
    const same: Pattern = { kind: 'filter', expr: callOf('sameterm', later.object, own.object) };
    patterns.splice(0, Infinity, ...patterns.map((pattern) => replaced(pattern, later, own)), same);
  }
}

/** The triples of a pattern that consists of nothing else. */
function triplesOf(pattern: Pattern): TriplePattern[] {
  const inner = pattern.kind === 'group' || pattern.kind === 'graph' ? pattern.patterns : [pattern];
  return inner.every((part) => part.kind === 'triple') && !inner.some(({ derived }) => derived) ? inner : [];
}

function replaced(pattern: Pattern, old: TriplePattern, own: TriplePattern): Pattern {
  if (pattern === old) return own;
  if ((pattern.kind !== 'group' && pattern.kind !== 'graph') || !pattern.patterns.includes(old)) return pattern;
  return { ...pattern, patterns: pattern.patterns.map((part) => (part === old ? own : part)) };
}
