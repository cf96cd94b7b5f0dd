import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { DamageError, InputError } from '../errors.js';
import { type Day, UNDATED } from '../fields/days.js';
import { seriesFile } from './catalogue.js';
import { newReleaseId } from './changes.js';
import { requireIntact } from './check.js';
import type { SeriesEntry } from './format.js';
import {
  type Reading,
  ROWS_BETWEEN,
  readingsIn,
  SERIES_SCHEMA,
  type Series,
  type SeriesDescription,
  type SeriesInfo,
} from './series.js';
import { openScratch, type Sqlite, scalar, withAttached } from './sqlite.js';
import type { Workspace } from './workspace.js';

/** Readings come in any order. They are staged in buckets of so many fields, and sorted a bucket at a time. */
const BUCKET = 128;
const BUFFERED_NUMBERS = 2 ** 21;

/** What new readings did to a series. */
export interface Tally {
  added: number;
  /** Of the added, those that took the place of a reading of the same field and day. */
  replaced: number;
  /** Of the added, those that rest on less than half of their field. */
  partial: number;
  /** Earlier readings for which the new source has no data. */
  cleared: number;
}

/** Collects new readings on disk, and then writes them, with those of an earlier file, as a series. */
export class SeriesWriter {
  readonly #staged: Sqlite;
  readonly #width: number;
  readonly #buckets = new Map<number, number[]>();
  #buffered = 0;

  constructor(scratch: string, statistics: number) {
    this.#width = 3 + statistics;
    this.#staged = openScratch(scratch);
    this.#staged.exec(
      'CREATE TABLE file.buckets (bucket INTEGER, data BLOB); CREATE INDEX file.by_bucket ON buckets (bucket)',
    );
  }

  /** See `Sink`. */
  add(records: ArrayLike<number>): void {
    for (let at = 0; at < records.length; at += this.#width) {
      const key = Math.floor(records[at]! / BUCKET);
      const bucket = this.#buckets.get(key) ?? this.#buckets.set(key, []).get(key)!;
      for (let i = 0; i < this.#width; i++) bucket.push(records[at + i]!);
    }
    this.#buffered += records.length;
    if (this.#buffered > BUFFERED_NUMBERS) this.#flush();
  }

  /** Fills a new series file for a release of so many fields. `tick` is called often, and throws to stop it. */
  async write(file: Sqlite, fields: number, earlier: Series | undefined, tick: (done: number) => void): Promise<Tally> {
    this.#flush();
    const tally: Tally = { added: 0, replaced: 0, partial: 0, cleared: 0 };
    const select = this.#staged
      .prepare("SELECT CAST(group_concat(data, '') AS BLOB) FROM buckets WHERE bucket = ?")
      .raw();
    const insert = file.prepare(
      'INSERT INTO fields SELECT value ->> 0, substr(?1, value ->> 1, value ->> 2) FROM json_each(?2)',
    );
    file.exec('BEGIN');
    for (let first = 0; first <= fields; first += BUCKET) {
      const [bytes] = select.get([first / BUCKET]) as [Buffer | null];
      const readings = merged(earlier?.readingsOf(first, first + BUCKET - 1) ?? [], this.#readingsIn(bytes), tally);
      if (readings.length > 0) insert.run(rowsOf(readings));
      tick(first);
      // Native buffers are freed only between turns of the event loop.
      await setImmediate();
    }
    file.exec('COMMIT');
    if (earlier)
      withAttached(file, { earlier: earlier.path }, () =>
        file.exec('INSERT INTO file.shelved SELECT * FROM earlier.shelved'),
      );
    return tally;
  }

  close(): void {
    this.#staged.close();
  }

  #flush(): void {
    const insert = this.#staged.prepare('INSERT INTO buckets VALUES (?, ?)');
    this.#staged.exec('BEGIN');
    for (const [key, numbers] of this.#buckets) insert.run([key, Buffer.from(Float64Array.from(numbers).buffer)]);
    this.#staged.exec('COMMIT');
    this.#buckets.clear();
    this.#buffered = 0;
  }

  #readingsIn(bytes: Buffer | null): Reading[] {
    const numbers = new Float64Array(Uint8Array.from(bytes ?? []).buffer);
    const readings: Reading[] = [];
    for (let at = 0; at < numbers.length; at += this.#width) {
      const values: number[] = [];
      for (let i = 3; i < this.#width; i++) values.push(numbers[at + i]!);
      readings.push({ fid: numbers[at]!, day: numbers[at + 1]!, coverage: numbers[at + 2]!, values });
    }
    return readings;
  }
}

function byFieldAndDay(a: Reading, b: Reading): number {
  return a.fid - b.fid || (a.day === b.day ? 0 : a.day - b.day);
}

function merged(earlier: Reading[], later: Reading[], tally: Tally): Reading[] {
  const kept: Reading[] = [];
  let next = 0;
  for (const reading of later.sort(byFieldAndDay)) {
    while (next < earlier.length && byFieldAndDay(earlier[next]!, reading) < 0) kept.push(earlier[next++]!);
    const isAgain = next < earlier.length && byFieldAndDay(earlier[next]!, reading) === 0;
    if (isAgain) next++;
    if (isAgain) tally[reading.coverage > 0 ? 'replaced' : 'cleared']++;
    if (reading.coverage === 0) continue;
    if (kept.length > 0 && byFieldAndDay(kept.at(-1)!, reading) === 0)
      throw new Error(`field ${reading.fid} was measured twice for one day`);
    kept.push(reading);
    tally.added++;
    if (reading.coverage < 0.5) tally.partial++;
  }
  return kept.concat(earlier.slice(next));
}

/** All their data, and for each field its number and where its own starts and how long that is. */
function rowsOf(readings: Reading[]): [data: Buffer, places: string] {
  const data = Buffer.allocUnsafe(8 * readings.length * (2 + readings[0]!.values.length));
  const places: [fid: number, start: number, length: number][] = [];
  let at = 0;
  for (const { fid, day, coverage, values } of readings) {
    if (places.at(-1)?.[0] !== fid) places.push([fid, at + 1, 0]);
    at = data.writeDoubleLE(coverage, data.writeDoubleLE(day, at));
    // The sum of −0 and 0 is 0, and RDF tells the two apart.
    for (const value of values) at = data.writeDoubleLE(value + 0, at);
    places.at(-1)![2] = at + 1 - places.at(-1)![1];
  }
  return [data, JSON.stringify(places)];
}

/** Gives the file of a series that is about to be copied. */
export function requireIntactSeries(data: string, slug: string, { name, id }: SeriesEntry): string {
  const file = seriesFile(data, slug, id);
  try {
    requireIntact(data, file);
  } catch (cause) {
    if (!(cause instanceof DamageError)) throw cause;
    throw new InputError(`${cause.message} Or give up that series with: fieldgraph remove ${slug} --observed ${name}`, {
      cause,
    });
  }
  return file;
}

/** A finished series file in a workspace. */
export interface WrittenSeries {
  path: string;
  info: SeriesInfo;
}

/** Makes a series file with a new id, lets `fill` put its rows in, and describes what it then holds. */
export async function writeSeries(
  workspace: Workspace,
  description: SeriesDescription,
  fill: (file: Sqlite) => Promise<void> | void,
): Promise<WrittenSeries> {
  const id = newReleaseId(new Date().toISOString());
  const path = workspace.file(`${randomUUID()}.series`);
  const file = openScratch(path);
  try {
    file.exec(SERIES_SCHEMA);
    await fill(file);
    const info: SeriesInfo = { ...description, id, ...(await survey(file, description.statistics.length)) };
    file.prepare('INSERT INTO fieldgraph_series VALUES (?)').run([JSON.stringify(info)]);
    return { path, info };
  } finally {
    file.close();
  }
}

async function survey(file: Sqlite, statistics: number): Promise<Omit<SeriesInfo, keyof SeriesDescription | 'id'>> {
  const count = (what: string): number => scalar<number>(file, `SELECT ${what}`) ?? 0;
  const [days, ranges] = [new Set<Day>(), [] as [number, number][]];
  const select = file.prepare(ROWS_BETWEEN).raw();
  let readings = 0;
  for (let first = 1, last = count('max(fid) FROM fields'); first <= last; first += BUCKET) {
    const [bytes] = select.get([first, first + BUCKET - 1]) as [Buffer | null];
    for (const { day, values } of readingsIn(bytes, statistics)) {
      readings++;
      days.add(day);
      for (let i = 0; i < statistics; i++) {
        ranges[i] ??= [Infinity, -Infinity];
        ranges[i]![0] = Math.min(ranges[i]![0], values[i]!);
        ranges[i]![1] = Math.max(ranges[i]![1], values[i]!);
      }
    }
    await setImmediate();
  }
  days.delete(UNDATED);
  const [fields, shelved] = [count('count(*) FROM fields'), count('count(*) FROM shelved')];
  return { days: [...days].sort((a, b) => a - b), fields, readings, ranges, shelved };
}
