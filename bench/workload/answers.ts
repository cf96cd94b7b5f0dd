// How an answer is timed, and compared with a peer's.

import { messageOf } from '../../src/errors.js';
import { median, type Result } from '../harness.js';
import { showMs } from '../spatial-client.js';
import type { Question } from './questions.js';

/** An IRI stands as its last segment, so that it equals a key in SQL. */
export type Row = Record<string, unknown>;

export interface Answer {
  /** Infinite if it was refused. */
  ms: number;
  rows: Row[];
  refusal?: string;
}

export type Answers = Map<Question, Answer>;

const [LEAST_ROUNDS, MOST_ROUNDS] = [3, 21];
const BUDGET_MS = 1500;
/** What takes longer than this is asked only once more. */
const SLOW_MS = 4000;

/** The median of some rounds, after one to warm up. Quick questions get more of them. */
export async function measured(ask: () => Promise<Answer>): Promise<Answer> {
  try {
    const { ms: first, rows } = await ask();
    const times = [(await ask()).ms];
    const rounds = first > SLOW_MS ? 1 : Math.min(MOST_ROUNDS, Math.max(LEAST_ROUNDS, BUDGET_MS / times[0]!));
    while (times.length < rounds) times.push((await ask()).ms);
    return { ms: median(times), rows };
  } catch (error) {
    return { ms: Infinity, rows: [], refusal: messageOf(error).replace(/\s+/g, ' ').slice(0, 160) };
  }
}

export function shown({ ms, refusal }: Answer): string {
  return refusal === undefined ? showMs(ms) : `refused: ${refusal}`;
}

export interface Comparison {
  /** How far two fractions may differ, relative to their size. */
  tolerance?: number;
  /** The columns that count, if not all of the peer's. */
  columnsOf?(question: Question): string[] | undefined;
}

/** Shapes are written differently by each system, and `?s ?p ?o` with a limit may give any triples. */
const UNCOMPARED = ['wkt', 'asWKT', 's', 'p', 'o'];

/** Counts and sums of whole numbers must be equal, whatever the tolerance is. */
const EXACT = ['n'];

type Cell = string | number;

function cellOf(value: unknown): Cell {
  const text = String(value ?? '');
  if (text === 'true' || text === 'false') return Number(text === 'true');
  // An H3 index such as 851e05a3fffffff is no number.
  return /^-?\d+(\.\d+)?(e[+-]?\d\d?)?$/i.test(text) ? Number(text) : text;
}

function tableOf(rows: Row[], columns: string[], compared: RegExp | undefined): Cell[][] {
  const order = (a: Cell[], b: Cell[]): number => {
    const at = a.findIndex((cell, i) => cell !== b[i]);
    return at < 0 ? 0 : a[at]! < b[at]! ? -1 : 1;
  };
  return rows
    .map((row) => columns.map((column) => cellOf(row[column])))
    .filter((cells) => !compared || cells.some((cell) => compared.test(String(cell))))
    .sort(order);
}

function difference(question: Question, ours: Answer, theirs: Answer, comparison: Comparison): string | undefined {
  if (ours.refusal !== undefined) return 'it was refused';
  const { tolerance = 1e-9, columnsOf } = comparison;
  const all = columnsOf?.(question) ?? [...new Set(theirs.rows.flatMap(Object.keys))];
  const columns = all.filter((column) => !UNCOMPARED.includes(column));
  const mine = tableOf(ours.rows, columns, question.compared);
  const expected = tableOf(theirs.rows, columns, question.compared);
  if (mine.length !== expected.length) return `${mine.length} rows, not ${expected.length}`;
  const agree = (a: Cell, b: Cell, column: string): boolean =>
    a === b ||
    (typeof a === 'number' && typeof b === 'number' && !EXACT.includes(column) && Math.abs(a / b - 1) <= tolerance);
  const at = mine.findIndex((cells, row) => cells.some((cell, i) => !agree(cell, expected[row]![i]!, columns[i]!)));
  return at < 0 ? undefined : `${columns} are ${mine[at]}, not ${expected[at]}`;
}

/** Misses its target if any of our answers is not the one that the peer gave. */
export function checked(peer: string, ours: Answers, theirs: Answers, comparison: Comparison = {}): Result {
  const answered = [...theirs].filter(([, { refusal }]) => refusal === undefined);
  const wrong = answered.flatMap(([question, answer]) => {
    const found = difference(question, ours.get(question)!, answer, comparison);
    return found === undefined ? [] : [`${question.name}: ${found}`];
  });
  return {
    what: `Answers that differ from those of ${peer}`,
    detail: [`${answered.length} compared`, ...wrong].join('; '),
    value: answered.length === 0 ? Number.NaN : wrong.length,
    atMost: 0,
  };
}
