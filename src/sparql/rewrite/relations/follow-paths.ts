import { QueryError } from '../../errors.js';
import { hasZeroLength, pathPattern, stepsOf } from '../../model/paths.js';
import {
  type Path,
  type Pattern,
  type Row,
  type Select,
  selectOf,
  type Table,
  type TriplePattern,
  tableOf,
  unionOf,
} from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { abridged, NOTHING } from '../../model/write.js';
import { iriTerm, isVariable } from '../../terms.js';
import { binds, componentOf } from '../analysis/requirements.js';
import { MAX_TABLE_ROWS, type Requirement, type Session } from '../glossary.js';
import { hasRelation } from './mark.js';

/** Rewrites a query that has derived relations, and evaluates it where the path stands. */
export type Evaluate = (select: Select) => Promise<Row[]>;

const STAY: Path = { op: '?', items: [iriTerm(NOTHING)] };

function along(subject: string, path: Path, object: string, { fresh }: Session): Pattern[] {
  return stepsOf(subject, path, object, fresh).map((step) => ({
    ...step,
    derived: hasRelation(step),
  }));
}

/** A path with a relation in it, as patterns that have the relation by itself or in a shorter path. */
export async function expandPath(
  pattern: TriplePattern,
  known: Requirement[],
  evaluate: Evaluate,
  session: Session,
): Promise<Select> {
  const { subject, object } = pattern;
  const { op, items } = pattern.path as Exclude<Path, string>;
  const ends = inScope([pattern]);
  if (op === '|') return selectOf(ends, [unionOf(items.map((item) => along(subject, item, object, session)))]);
  const origin = await originOf(pattern, known, session);
  const steps =
    op === '?'
      ? along(subject, items[0]!, object, session)
      : [await closureOf(pattern, items[0]!, origin, evaluate, session)];
  const starts = origin && isVariable(origin.end) ? [columnOf(origin.end, origin.values)] : [];
  const stays = hasZeroLength(pattern.path!) ? [[...starts, pathPattern(subject, STAY, object)]] : [];
  return selectOf(ends, [unionOf([steps, ...stays])], { distinct: true });
}

/** An end of a path, and all the values that matter there. */
interface Origin {
  end: string;
  values: string[];
}

/** The end that has the fewest values, if either's are known. */
async function originOf(
  { subject, object }: TriplePattern,
  known: Requirement[],
  session: Session,
): Promise<Origin | undefined> {
  const constant = [subject, object].find((end) => !isVariable(end));
  if (constant) return { end: constant, values: [constant] };
  let best: Origin | undefined;
  for (const end of [subject, object].filter((variable) => binds(known, variable))) {
    const limit = best?.values.length ?? MAX_TABLE_ROWS;
    const rows = await session.rows(selectOf([end], componentOf(known, [end]), { distinct: true, limit }));
    if (rows.length < limit) best = { end, values: rows.map(([node]) => node!) };
  }
  return best;
}

function columnOf(variable: string, values: string[]): Table {
  return tableOf(
    [variable],
    values.map((value) => [value]),
  );
}

/** The pairs that one or more steps join. It spreads from the origin, one step for all of its values at a time. */
async function closureOf(
  pattern: TriplePattern,
  step: Path,
  origin: Origin | undefined,
  evaluate: Evaluate,
  session: Session,
): Promise<Table> {
  const ends = [pattern.subject, pattern.object];
  const forward = origin === undefined || origin.end === pattern.subject;
  const [from, to] = [session.fresh(), session.fresh()];
  const next = new Map<string, string[]>();
  const explore = async (frontier: string[] | undefined): Promise<string[]> => {
    const start = frontier ? [columnOf(from, frontier)] : [];
    const moves = forward ? along(from, step, to, session) : along(to, step, from, session);
    const rows = await evaluate(selectOf([from, to], [...start, ...moves], { distinct: true }));
    for (const node of frontier ?? rows.map(([node]) => node!)) next.set(node, []);
    for (const [node, other] of rows) next.get(node!)!.push(other!);
    return frontier ? [...new Set(rows.map(([, other]) => other!))].filter((other) => !next.has(other)) : [];
  };
  const starts = origin?.values;
  let rounds = 1;
  for (let frontier = await explore(starts); frontier.length > 0; rounds++) frontier = await explore(frontier);

  const variables = inScope([pattern]);
  const rows: Row[] = [];
  for (const start of starts ?? next.keys()) {
    const reached = new Set(next.get(start));
    for (const node of reached) for (const other of next.get(node) ?? []) reached.add(other);
    for (const node of reached) {
      const pair = forward ? [start, node] : [node, start];
      const fits = ends.every((end, i) => pair[i] === (isVariable(end) ? pair[ends.indexOf(end)] : end));
      if (fits) rows.push(variables.map((variable) => pair[ends.indexOf(variable)]));
    }
    if (rows.length > MAX_TABLE_ROWS)
      throw new QueryError(
        'too-large',
        `The path ${abridged(pattern.predicate)} joins more than ${MAX_TABLE_ROWS.toLocaleString('en')} pairs. Start it from fewer fields.`,
      );
  }
  session.note(
    `The path ${abridged(pattern.predicate)} was followed for ${rounds} steps, and joins ${rows.length} pairs.`,
  );
  return tableOf(variables, rows);
}
