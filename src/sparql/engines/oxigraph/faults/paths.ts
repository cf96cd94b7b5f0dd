import { hasZeroLength, stepsOf } from '../../../model/paths.js';
import {
  callOf,
  type Fresh,
  filterOf,
  groupOf,
  type Path,
  type Pattern,
  type Select,
  type TriplePattern,
  tableOf,
  testOf,
  triple,
  unionOf,
} from '../../../model/query.js';
import { groupsIn } from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';

export function mendPaths(root: Select, fresh: Fresh): void {
  for (const { patterns } of groupsIn(root))
    for (const [at, pattern] of patterns.entries())
      if (pattern.kind === 'triple') patterns[at] = mended(pattern, fresh);
}

function mended(pattern: TriplePattern, fresh: Fresh): Pattern {
  const { subject, path, object } = pattern;
  if (typeof path !== 'object') return pattern;
  const along = (step: Path): Pattern[] => stepsOf(subject, step, object, fresh).map((part) => mended(part, fresh));
  // It gives one solution where two alternatives lead to the same term, and there are two.
  if (path.op === '|') return unionOf(path.items.map(along));
  if (path.op === '!') return negated(subject, path.items, object, fresh);
  return hasZeroLength(path) ? withZeroLength(pattern) : pattern;
}

/** Whether it gives a pair once or once for each property depends on the order that it joins in. */
function negated(subject: string, items: Path[], object: string, fresh: Fresh): Pattern {
  const step = (from: string, except: string[], to: string): Pattern[] => {
    const property = fresh();
    return [triple(from, property, to), filterOf(callOf('notin', property, ...except))];
  };
  const forward = items.filter((item) => typeof item === 'string');
  const backward = items.flatMap((item) => (typeof item === 'string' ? [] : (item.items as string[])));
  if (backward.length === 0) return groupOf(step(subject, forward, object));
  if (forward.length === 0) return groupOf(step(object, backward, subject));
  return unionOf([step(subject, forward, object), step(object, backward, subject)]);
}

/** A path of no steps leads from a constant to itself, but Oxigraph finds that only if the graph has the constant. */
function withZeroLength(pattern: TriplePattern): Pattern {
  const ends = [pattern.subject, pattern.object];
  const [constant, variable] = [ends.find((end) => !isVariable(end)), ends.find(isVariable)];
  if (constant === undefined || (variable === undefined && ends[0] !== ends[1])) return pattern;
  const missed = filterOf(testOf('notexists', [{ ...pattern, subject: constant, object: constant }]));
  return unionOf([[pattern], [groupOf([missed]), ...(variable ? [tableOf([variable], [[constant]])] : [])]]);
}
