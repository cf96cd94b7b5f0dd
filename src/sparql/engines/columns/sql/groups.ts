// A group of patterns: https://www.w3.org/TR/sparql11-query/#sparqlTranslateGraphPatterns
import { holds, not } from '../../../../sql.js';
import {
  type Bind,
  type Block,
  type Expr,
  type Pattern,
  type Select,
  type Table,
  tableOf,
} from '../../../model/query.js';
import {
  conditionsOf,
  inScope,
  isAggregated,
  isPure,
  isSliced,
  variablesIn,
  withoutFilters,
} from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';
import { quadOf } from '../small-graphs.js';
import { type Compiler, type Place, placeAt, type Quad, Unsupported } from './compiler.js';
import { applyFilters, extended } from './expressions.js';
import { compileGraph, isHandedDown } from './graphs.js';
import { inRow } from './in-row.js';
import { join, leftJoin, minus } from './join.js';
import { matchPath } from './paths.js';
import { matchQuad } from './quads.js';
import { filtered, instanceOf, isEmpty, NONE, only, UNIT, union, withBinding } from './relation.js';
import type { Relation } from './solutions.js';
import { joinQuads, knowing } from './stars.js';
import { keep, relationOf, respelled } from './tables.js';
import { where } from './values.js';

export async function compileGroup(patterns: Pattern[], given: Place): Promise<Relation> {
  const { compiler, seed } = given;
  let [relation, place] = [seed ? instanceOf(seed, compiler) : UNIT, given];
  const sources = withoutFilters(patterns);
  let conditions = conditionsOf(patterns);
  while (sources.length > 0 && !isEmpty(relation)) {
    const end = sources.findIndex(({ kind }) => kind === 'optional' || kind === 'minus' || kind === 'bind');
    if (end === 0) relation = await extend(relation, sources.shift() as Block | Bind, place);
    else {
      const parts = partsOf(sources.splice(0, end < 0 ? sources.length : end), place.graph, compiler);
      place = { ...place, matched: [...place.matched, ...parts.quads] };
      relation = await joinParts(relation, parts, place);
    }
    // A filter is applied as soon as its variables are settled, so that what Oxigraph computes later has fewer values.
    const later = inScope(sources).filter((name) => !relation.bindings.get(name)?.certain);
    const isReady = (condition: Expr): boolean =>
      sources.length === 0 || (isPure(condition) && !variablesIn(condition).some((name) => later.includes(name)));
    relation = await applyFilters(relation, conditions.filter(isReady), place);
    conditions = conditions.filter((condition) => !isReady(condition));
  }
  return isEmpty(relation) ? NONE : applyFilters(relation, conditions, place);
}

/** Patterns that are only joined, so that their order makes no difference. */
interface Parts {
  tables: Table[];
  quads: Quad[];
  others: Pattern[];
}

function isFlat(pattern: Pattern, compiler: Compiler): boolean {
  if (pattern.kind === 'triple' || pattern.kind === 'values') return true;
  const isJoin = pattern.kind === 'group' || (pattern.kind === 'graph' && isHandedDown(pattern, compiler));
  return isJoin && pattern.patterns.every((inner) => isFlat(inner, compiler));
}

function partsOf(
  patterns: Pattern[],
  graph: string | undefined,
  compiler: Compiler,
  parts: Parts = { tables: [], quads: [], others: [] },
): Parts {
  for (const pattern of patterns) {
    if (pattern.kind === 'triple') parts.quads.push(quadOf(pattern, graph));
    else if (pattern.kind === 'values') parts.tables.push(pattern);
    else if (isFlat(pattern, compiler))
      partsOf((pattern as Block).patterns, (pattern as Block).name ?? graph, compiler, parts);
    else parts.others.push(pattern);
  }
  return parts;
}

async function joinParts(start: Relation, { tables, quads, others }: Parts, place: Place): Promise<Relation> {
  const { compiler } = place;
  let relation = start;
  const add = async (other: Relation): Promise<void> => {
    relation = await join(relation, other, compiler);
  };
  for (const { variables, rows } of tables)
    await add(await relationOf(tableOf(variables, await respelled(rows, compiler)), compiler));
  const objects = await respelled(
    quads.map(({ object }) => [object]),
    compiler,
  );
  const spelled = quads.map((quad, i) => ({ ...quad, object: objects[i]![0]! }));
  const other = (quad: Quad, at: Place): Promise<Relation> => (quad.path ? matchPath(quad, at) : matchQuad(quad, at));
  relation = await joinQuads(relation, spelled, place, other);
  for (const pattern of others)
    if (!isEmpty(relation)) await add(await compileNested(pattern, knowing(relation, place)));
  return relation;
}

async function compileNested(pattern: Pattern, place: Place): Promise<Relation> {
  const { compiler, seed } = place;
  switch (pattern.kind) {
    case 'union': {
      const branches: Relation[] = [];
      for (const branch of pattern.patterns) branches.push(await compileGroup(branch.patterns, place));
      return union(branches, compiler);
    }
    case 'group':
      return compileGroup(pattern.patterns, place);
    case 'graph':
      return compileGraph(pattern, place);
    case 'select':
      if (
        (isSliced(pattern) || isAggregated(pattern)) &&
        inScope([pattern]).some((variable) => seed?.bindings.has(variable))
      )
        throw new Unsupported('an EXISTS gives values to a subquery that groups or has a LIMIT');
      return compiler.select(pattern, placeInside(pattern, place));
    default:
      throw new Unsupported(`it has ${pattern.kind.toUpperCase()}`);
  }
}

/** What is known of a subquery's own variables narrows it too, unless its other rows have a bearing on theirs. */
function placeInside(select: Select, { compiler, graph, known }: Place): Place {
  const plain = isSliced(select) || isAggregated(select) ? [] : select.projection.filter(({ expr }) => !expr);
  return {
    ...placeAt(compiler, graph),
    known: new Map([...known].filter(([name]) => plain.some(({ variable }) => variable === name))),
  };
}

async function extend(relation: Relation, pattern: Block | Bind, place: Place): Promise<Relation> {
  if (pattern.kind === 'bind') {
    if (relation.bindings.has(pattern.variable)) throw new Unsupported('an EXISTS sets a variable that it is given');
    return extended(relation, pattern.variable, pattern.expr, place);
  }
  // Only what the left side has for sure may narrow the right.
  const isSettled = (term: string): boolean => relation.bindings.get(term)?.certain === true;
  const matched = place.matched.filter(({ subject, object }) =>
    [subject, object].every((term) => !isVariable(term) || isSettled(term)),
  );
  const inner = knowing(relation, {
    ...place,
    matched,
    known: new Map([...place.known].filter(([name]) => isSettled(name))),
  });
  return pattern.kind === 'optional'
    ? optional(relation, pattern.patterns, inner)
    : without(relation, pattern.patterns, inner);
}

async function optional(left: Relation, patterns: Pattern[], place: Place): Promise<Relation> {
  const { compiler } = place;
  const settles = inScope(patterns).every((name) => left.bindings.get(name)?.certain ?? true);
  const row = settles ? await inRow(left, patterns, place) : undefined;
  if (row) {
    const added = [...row.bindings].filter(([name]) => !left.bindings.has(name));
    return added.reduce(
      (wider, [name, { value }]) => withBinding(wider, name, { value: where(row.matches, value), certain: false }),
      left,
    );
  }
  const right = await compileGroup(withoutFilters(patterns), place);
  const isOwn = (condition: Expr): boolean =>
    variablesIn(condition).every((name) => right.bindings.get(name)?.certain || !left.bindings.has(name));
  const [own, shared] = [
    conditionsOf(patterns).filter(isOwn),
    conditionsOf(patterns).filter((condition) => !isOwn(condition)),
  ];
  const narrowed = await applyFilters(right, own, place);
  if (shared.length === 0) return leftJoin(left, narrowed, compiler);
  // A condition that reads both sides decides on pairs, which are then given back to their rows on the left.
  const number = compiler.fresh();
  const kept = await keep(left, number, compiler);
  const pairs = await applyFilters(await join(instanceOf(kept, compiler), narrowed, compiler), shared, place);
  const brought = [...narrowed.bindings.keys()].filter((name) => !left.bindings.get(name)?.certain);
  return leftJoin(instanceOf(kept, compiler), only(pairs, [number, ...brought]), compiler);
}

async function without(left: Relation, patterns: Pattern[], place: Place): Promise<Relation> {
  if (place.seed) throw new Unsupported('it has a MINUS inside an EXISTS');
  const own = inScope(patterns);
  const isLocal = conditionsOf(patterns).every((condition) =>
    variablesIn(condition).every((name) => own.includes(name)),
  );
  const row = isLocal ? await inRow(left, patterns, place) : undefined;
  if (row) return filtered(left, not(holds(row.matches)));
  return minus(left, only(await compileGroup(patterns, place), own), place.compiler);
}
