// Property paths. Oxigraph follows those that stay in the small graphs, and the others are taken apart.
import { all, sql } from '../../../../sql.js';
import { hasZeroLength, negatedSteps, stepsOf } from '../../../model/paths.js';
import { bindOf, type Path, type Pattern, selectOf, tableOf, triple, unionOf } from '../../../model/query.js';
import { inScope } from '../../../model/walk.js';
import { isVariable } from '../../../terms.js';
import type { Facts } from '../facts.js';
import type { Quad } from './compiler.js';
import { type Place, placeAt, Unsupported } from './compiler.js';
import { bindTerm } from './quads.js';
import { around, isEmpty, NONE, only, selectFrom, valueIn } from './relation.js';
import { hasShape } from './shapes.js';
import type { Relation } from './solutions.js';
import { constantCell } from './tables.js';
import { aligned, constantOf, indistinct, orNull, same, type Value } from './values.js';

function followsFacts(path: Path, facts: Facts): boolean {
  return typeof path === 'string'
    ? facts.byPredicate.has(path.slice(1, -1))
    : path.op === '!' || path.items.some((item) => followsFacts(item, facts));
}

/** A path of no length between two variables matches every node, the fields too. */
export function staysInSmallGraphs({ subject, path, object }: Quad, facts: Facts): boolean {
  return !followsFacts(path!, facts) && !(hasZeroLength(path!) && isVariable(subject) && isVariable(object));
}

export async function matchPath(quad: Quad, place: Place): Promise<Relation> {
  const { compiler } = place;
  const { fresh } = compiler;
  if (staysInSmallGraphs(quad, compiler.facts)) return compiler.small.matches(quad, compiler);
  const { subject, object, graph } = quad;
  const { op, items } = quad.path as Exclude<Path, string>;
  const inside = { ...place, graph, seed: undefined };
  const along = (path: Path): Pattern[] => stepsOf(subject, path, object, fresh);
  const ends = inScope([quad]);
  const matched = (patterns: Pattern[]): Promise<Relation> => compiler.group(patterns, inside);
  if (op === '|') return matched([unionOf(items.map(along))]);
  if (op === '!') return matched([unionOf(negatedSteps(subject, items, object, fresh))]);
  if (op === '/' || op === '^') return matched(along(quad.path!));
  if (isVariable(graph)) {
    const graphs = await compiler.small.graphs();
    const each = graphs.map((name): Pattern[] => [
      { kind: 'graph', name, patterns: [{ ...quad }] },
      tableOf([graph!], [[name]]),
    ]);
    return graphs.length > 0 ? matched([unionOf(each)]) : NONE;
  }
  if (op === '+' && !hasZeroLength(quad.path!)) return closure(quad, items[0]!, inside);
  const branches = [along(op === '?' ? items[0]! : { op: '+', items: [moving(items[0]!)] }), ...stays(quad, place)];
  return compiler.select(selectOf(ends, [unionOf(branches)], { distinct: true }), inside);
}

/** A path whose repetitions lead to the same other nodes, and that has no step of no length. */
function moving(path: Path): Path {
  if (typeof path === 'string' || !hasZeroLength(path)) return path;
  return path.op === '^' ? { op: '^', items: path.items.map(moving) } : { op: '|', items: path.items.map(moving) };
}

/** The matches of no length. Of all nodes, only those matter that a pattern beside the path gives one of its ends. */
function stays({ subject, object, graph }: Quad, { compiler: { fresh }, matched }: Place): Pattern[][] {
  const variables = [subject, object].filter(isVariable);
  if (variables.length === 0) return subject === object ? [[]] : [];
  if (variables.length === 1) return [[tableOf(variables, [[isVariable(subject) ? object : subject]])]];
  const isEnd = (term: string): boolean => variables.includes(term);
  const beside = matched.find(
    (other) => other.graph === graph && !other.path && [other.subject, other.object].some(isEnd),
  );
  const end = beside && [beside.subject, beside.object].find(isEnd);
  const nodes = beside
    ? [triple(beside.subject, beside.predicate, beside.object)]
    : [unionOf([[triple(subject, fresh(), fresh())], [triple(fresh(), fresh(), subject)]])];
  const [from, to] = end === object ? [object, subject] : [subject, object];
  return [[selectOf([from], nodes, { distinct: true }), ...(from === to ? [] : [bindOf(from, to)])]];
}

/** One or more steps, spreading from a constant end if there is one. */
async function closure(quad: Quad, step: Path, place: Place): Promise<Relation> {
  const { compiler, graph } = place;
  const { fresh, name } = compiler;
  const [from, to] = [fresh(), fresh()];
  const [origin, end] =
    isVariable(quad.subject) && !isVariable(quad.object) ? [quad.object, quad.subject] : [quad.subject, quad.object];
  const moves = origin === quad.subject ? stepsOf(from, step, to, fresh) : stepsOf(to, step, from, fresh);
  const steps = await compiler.group(moves, placeAt(compiler, graph));
  if (isEmpty(steps)) return NONE;
  const layout = aligned([valueIn(steps, from), valueIn(steps, to)]);
  const node = (): Value => layout.map(({ variant }) => ({ ...variant, always: false, sql: name() }));
  const [start, reached, stepFrom, stepTo] = [node(), node(), node(), node()];
  if (hasShape(start)) throw new Unsupported('a path that repeats leads to shapes');
  const columns = (...values: Value[]): ReturnType<typeof name>[] => values.flat().map((variant) => variant.sql);
  const [edges, paths] = [name(), name()];
  const ends = [0, 1].flatMap((side) => layout.map(({ variant, parts }) => orNull(parts[side], variant)));
  const first = isVariable(origin) ? all([]) : same(stepFrom, [constantOf(await constantCell(origin, compiler))]);
  const select = sql`WITH RECURSIVE ${edges}(${columns(stepFrom, stepTo)}) AS MATERIALIZED (${selectFrom(steps, ends)}),
  ${paths}(${columns(start, reached)}) AS (SELECT DISTINCT * FROM ${edges} WHERE ${first}
  UNION SELECT ${columns(start, stepTo)} FROM ${paths} JOIN ${edges} ON ${indistinct(reached, stepFrom)}) SELECT * FROM ${paths}`;
  const pairs = only(around(steps, select, { shuffled: 'plainly' }), []);
  return bindTerm(
    await bindTerm(pairs, origin, { value: start, certain: true }, place),
    end,
    { value: reached, certain: true },
    place,
  );
}
