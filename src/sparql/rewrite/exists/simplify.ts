// Steps that turn the patterns of an EXISTS into others that match for the same solutions.
import {
  callOf,
  type Expr,
  type Fresh,
  filterOf,
  type Pattern,
  selectOf,
  type TriplePattern,
  testOf,
} from '../../model/query.js';
import {
  callsGeo,
  callsIn,
  certainIn,
  conditionsOf,
  holdsGeoCall,
  inScope,
  isPure,
  mentionedIn,
  replaceIn,
  variablesIn,
  withoutFilters,
} from '../../model/walk.js';
import { followForward } from './locality.js';

/** A BIND of a variable that the solution has already must agree with it. Oxigraph would overwrite it. */
export function compareRebound(patterns: Pattern[], shared: string[], fresh: Fresh): void {
  for (const pattern of [...patterns]) {
    if (pattern.kind !== 'bind' || !shared.includes(pattern.variable)) continue;
    const own = fresh();
    patterns.push(filterOf(callOf('sameterm', own, pattern.variable)));
    pattern.variable = own;
  }
}

/** Writes each BIND that only filters read into those filters. */
export function inlineBinds(written: Pattern[]): Pattern[] {
  let patterns = written;
  for (const bind of written.toReversed()) {
    if (bind.kind !== 'bind' || !isPure(bind.expr)) continue;
    const { variable, expr } = bind;
    const sources = withoutFilters(patterns);
    const [before, after] = [sources.slice(0, sources.indexOf(bind)), sources.slice(sources.indexOf(bind) + 1)];
    const settled = before.flatMap(certainIn);
    const boundLater = inScope(after).some((later) => variablesIn(expr).includes(later) && !settled.includes(later));
    const calls = conditionsOf(patterns).flatMap(callsIn);
    const needsName = calls.some(
      (call) => (call.op === 'bound' || call.patterns) && variablesIn(call).includes(variable),
    );
    const reads = calls.flatMap(({ args }) => args).filter((arg) => arg === variable).length;
    if (boundLater || needsName || reads > MAX_READS || mentionedIn([...before, ...after]).includes(variable)) continue;
    const inlined = (condition: Expr): Expr => replaceIn(condition, (part) => (part === variable ? expr : undefined));
    patterns = [...before, ...after, ...conditionsOf(patterns).map(inlined).map(filterOf)];
  }
  return patterns;
}

/** A chain of BINDs that each read the last twice would double at each link. */
const MAX_READS = 4;

/**
 * Moves what lies beyond the first step back from a value into an EXISTS of its own. Joining it would pair every field
 * with all others of its crop, where it is enough to know the crops that have a match.
 *
 *     EXISTS { ?f fg:crop ?c . ?g fg:crop ?c ; col:slope ?s FILTER (?s > 9) }
 *     EXISTS { ?f fg:crop ?c FILTER EXISTS { ?g fg:crop ?c ; col:slope ?s FILTER (?s > 9) } }
 */
export function nestFanOut(patterns: Pattern[], shared: string[]): Pattern[] {
  const sources = withoutFilters(patterns);
  const start = sources.slice(0, sources.findLastIndex(({ kind }) => kind !== 'triple') + 1);
  const triples = sources.slice(start.length) as TriplePattern[];
  const known = new Set([...shared, ...inScope(start)]);
  const near = followForward(triples, known);
  if (near.length === 0 && start.every(({ kind }) => kind === 'values')) {
    const first = triples.find(({ object }) => known.has(object)) ?? triples[0];
    near.push(...followForward(triples, first ? known.add(first.subject) : known));
  }
  const far = triples.filter((step) => !near.includes(step));
  const beyond = inScope(far).filter((variable) => !known.has(variable));
  const conditions = conditionsOf(patterns);
  const later = conditions.filter((condition) => variablesIn(condition).some((variable) => beyond.includes(variable)));
  // The index pairs geometries with their neighbours, and needs both in one group for that.
  const pairs = later.some(
    (condition) => callsGeo(condition) && variablesIn(condition).some((variable) => known.has(variable)),
  );
  if (far.length === 0 || start.length + near.length === 0 || pairs) return patterns;
  const kept = conditions.filter((condition) => !later.includes(condition));
  return [...start, ...near, ...[...kept, testOf('exists', [...far, ...later.map(filterOf)])].map(filterOf)];
}

/**
 * Where conditions compare the patterns with the solution, only the values that they read are paired with it. There
 * are eight crops, say, and not a million fields that have one.
 *
 *     EXISTS { ?g fg:crop ?c FILTER (f(?c, ?h)) }
 *     EXISTS { { SELECT DISTINCT ?c { ?g fg:crop ?c } } FILTER (f(?c, ?h)) }
 */
export function withDistinctValues(patterns: Pattern[], shared: string[]): Pattern[] {
  const sources = withoutFilters(patterns);
  if (sources.some((pattern) => pattern.kind !== 'triple' || pattern.derived)) return patterns;
  const own = inScope(sources);
  const conditions = conditionsOf(patterns);
  const crossing = conditions.filter((condition) =>
    variablesIn(condition).some((name) => shared.includes(name) && !own.includes(name)),
  );
  const read = own.filter((name) => shared.includes(name) || crossing.flatMap(variablesIn).includes(name));
  if (read.length === own.length || holdsGeoCall(patterns)) return patterns;
  const inside = [...sources, ...conditions.filter((condition) => !crossing.includes(condition)).map(filterOf)];
  return [selectOf(read, inside, { distinct: true }), ...crossing.map(filterOf)];
}
