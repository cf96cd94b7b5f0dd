import { callOf, type Fresh, filterOf, type Path, type Pattern, type TriplePattern, triple } from './query.js';

function writePath(path: Path): string {
  if (typeof path === 'string') return path;
  const { op } = path;
  const items = path.items.map(writePath);
  if (op === '!') return `!(${items.join('|')})`;
  if (op === '^') return items[0]![0] === '<' ? `^${items[0]}` : `^(${items[0]})`;
  return op === '/' || op === '|' ? `(${items.join(op)})` : `(${items[0]})${op}`;
}

export function pathPattern(subject: string, path: Path, object: string): TriplePattern {
  return { ...triple(subject, writePath(path), object), ...(typeof path === 'object' && { path }) };
}

/** Takes sequences and inverses apart into patterns of their own (SPARQL 1.1, section 18.2.2.4). */
export function stepsOf(subject: string, path: Path, object: string, fresh: Fresh): TriplePattern[] {
  if (typeof path === 'object' && path.op === '^') return stepsOf(object, path.items[0]!, subject, fresh);
  if (typeof path === 'string' || path.op !== '/') return [pathPattern(subject, path, object)];
  const stops = [subject, ...path.items.slice(1).map(() => fresh()), object];
  return path.items.flatMap((step, i) => stepsOf(stops[i]!, step, stops[i + 1]!, fresh));
}

/** The branches of a union that matches what `!(…)` of these items does. */
export function negatedSteps(subject: string, items: Path[], object: string, fresh: Fresh): Pattern[][] {
  const forward = items.filter((item) => typeof item === 'string');
  const backward = items.flatMap((item) => (typeof item === 'string' ? [] : (item.items as string[])));
  const by = (from: string, to: string, excluded: string[]): Pattern[] => {
    const predicate = fresh();
    return [triple(from, predicate, to), filterOf(callOf('notin', predicate, ...excluded))];
  };
  return [
    ...(forward.length > 0 || backward.length === 0 ? [by(subject, object, forward)] : []),
    ...(backward.length > 0 ? [by(object, subject, backward)] : []),
  ];
}

/** The properties that a path follows by name. */
function propertiesOf(path: Path): string[] {
  return typeof path === 'string' ? [path] : path.op === '!' ? [] : path.items.flatMap(propertiesOf);
}

export function propertiesIn({ path, predicate }: TriplePattern): string[] {
  return propertiesOf(path ?? predicate);
}

/** Whether it leads from each term to itself. */
export function hasZeroLength(path: Path): boolean {
  if (typeof path === 'string' || path.op === '!') return false;
  if (path.op === '*' || path.op === '?') return true;
  return path.op === '|' ? path.items.some(hasZeroLength) : path.items.every(hasZeroLength);
}

/** Whether each of its steps goes from a subject to an object. */
export function goesForward(path: Path): boolean {
  return typeof path === 'string' || (path.op !== '^' && path.items.every(goesForward));
}
