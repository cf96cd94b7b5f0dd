// A million rotations are a few thousand sequences of crops. So they are counted first, and the labels joined to the counts.
//
//     SELECT ?name (COUNT(*) AS ?n) { ?c fg:grew ?crop . ?crop skos:prefLabel ?name } GROUP BY ?name
//     SELECT ?name (SUM(?1) AS ?n) { { SELECT ?crop (COUNT(*) AS ?1) { ?c fg:grew ?crop } GROUP BY ?crop } ?crop skos:prefLabel ?name } GROUP BY ?name
import { copyOf } from '../../model/copy.js';
import {
  aggregateOf,
  type Call,
  type Expr,
  type Fresh,
  groupedBy,
  type Pattern,
  type Select,
} from '../../model/query.js';
import {
  callsIn,
  changeExpressions,
  expressionsOf,
  inScope,
  isPure,
  mentionedIn,
  replaceIn,
  variablesIn,
  withoutFilters,
} from '../../model/walk.js';
import { iriTerm } from '../../terms.js';
import type { Facts } from './facts.js';
import { readsLargeGraphs } from './reach.js';

/** The same SELECT in two steps, or as it is if that would not pay or might change its answer. */
export function countingFirst(select: Select, facts: Facts, fresh: Fresh): Select {
  const aggregates = expressionsOf(select)
    .flatMap(callsIn)
    .filter(({ aggregate }) => aggregate);
  const parts = select.groupBy.length > 0 && aggregates.every(addsUp) ? split(select.patterns, facts) : undefined;
  if (!parts) return select;
  const [inner, outer] = parts;
  const own = inScope(inner);
  if (!aggregates.flatMap(variablesIn).every((name) => own.includes(name))) return select;
  const partial: Record<string, Expr> = {};
  const total = copyOf({ ...select, patterns: [] }) as Select;
  changeExpressions(total, (expr) =>
    replaceIn(expr, (part) => {
      if (typeof part === 'string' || !part.aggregate) return undefined;
      const variable = fresh();
      partial[variable] = part;
      return aggregateOf('sum', variable);
    }),
  );
  const read = [...mentionedIn(outer), ...expressionsOf(total).flatMap(variablesIn)];
  const keys = own.filter((name) => read.includes(name));
  return { ...total, patterns: [groupedBy(keys, inner, partial), ...outer] };
}

function addsUp({ op, args, aggregate }: Call): boolean {
  return (op === 'count' || op === 'sum') && !aggregate!.distinct && args.every(isPure);
}

/** The patterns about the fields, and those about their crops. Undefined unless the two meet only in what was grown. */
function split(patterns: Pattern[], facts: Facts): [inner: Pattern[], outer: Pattern[]] | undefined {
  const isPlain = (pattern: Pattern): boolean =>
    pattern.kind === 'triple' || pattern.kind === 'values' || ('expr' in pattern && isPure(pattern.expr));
  if (!patterns.every(isPlain)) return undefined;
  const triples = patterns.filter((pattern) => pattern.kind === 'triple');
  const large = triples.filter((pattern) => readsLargeGraphs(pattern, facts, undefined));
  const outer: Pattern[] = triples.filter((pattern) => !large.includes(pattern));
  const grew = ['grew', 'grewClass'].map((name) => iriTerm(facts.iris.fg(name)));
  const crops = large.flatMap(({ predicate, object }) => (grew.includes(predicate) ? object : []));
  const shared = inScope(outer).filter((name) => inScope(large).includes(name));
  if (shared.length === 0 || !shared.every((name) => crops.includes(name))) return undefined;
  if (large.some(({ path }) => path) || !isConnected(large)) return undefined;
  const readsOuter = (pattern: Pattern): boolean =>
    mentionedIn([pattern]).some((name) => inScope(outer).includes(name));
  const first = patterns.findIndex(
    (pattern) => (pattern.kind === 'bind' || pattern.kind === 'values') && readsOuter(pattern),
  );
  const last = first < 0 ? [] : withoutFilters(patterns.slice(first));
  // A BIND sees only what stands before it, and would see more at the end.
  if (last.some(({ kind }) => kind !== 'bind')) return undefined;
  outer.push(...last);
  const isOuter = (pattern: Pattern): boolean =>
    outer.includes(pattern) || (pattern.kind === 'filter' && readsOuter(pattern));
  return [patterns.filter((pattern) => !isOuter(pattern)), patterns.filter(isOuter)];
}

function isConnected(patterns: Pattern[]): boolean {
  const reached = new Set(patterns.slice(0, 1));
  for (const pattern of reached)
    for (const other of patterns)
      if (inScope([other]).some((name) => inScope([pattern]).includes(name))) reached.add(other);
  return reached.size === patterns.length;
}
