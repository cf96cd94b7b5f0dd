import { setImmediate } from 'node:timers/promises';
import { readDateTime } from '../fields/dates.js';
import type { Field } from '../fields/field.js';
import type { Value } from '../fields/value.js';
import type { Box } from '../geo/shape.js';
import { meetsBox, splitAtAntimeridian } from '../geo/window.js';
import { BLOCK } from './geopackage.js';
import type { Release } from './release.js';
import type { SqlValue } from './sqlite.js';

/** An instant is in UTC, and matches a time in any zone. */
export type Wanted = string | number | boolean | bigint | { instant: string };

/** What a field must all meet. */
export interface Filter {
  /** West exceeds east if it crosses the antimeridian. */
  box?: Box | undefined;
  /** In milliseconds from 1970. A field without a time meets any period. */
  period?: [from: number, until: number] | undefined;
  /** Properties, and the value that each must have. */
  values?: [name: string, value: Wanted][];
}

export interface Selection {
  fields: Field[];
  /** Whether further fields meet the filter. */
  more: boolean;
}

/** A window with more fields than this is read block by block, and not from a list of all of them. */
const MAX_LISTED = 4000;
/** A search lets other requests in after so many fields. */
const STRIDE = 20 * BLOCK;

const INDEXED = new Map([
  ['crop:code', 'crop'],
  ['hcat:code', 'hcat'],
  ['flik', 'flik'],
]);

/** The first `limit` fields after the number `after` that meet the filter. It costs the same at any depth. */
export async function select(release: Release, filter: Filter, after: number, limit: number): Promise<Selection> {
  const { box, period, values = [] } = filter;
  const windows = box && splitAtAntimeridian(box);
  const conditions: [string, ...SqlValue[]][] = values.map(conditionFor).sort();
  if (period) conditions.push(['(time IS NULL OR time BETWEEN ? AND ?)', ...period]);
  const sql = conditions.map(([condition]) => ` AND ${condition}`).join('');
  const bound = conditions.flatMap(([, ...parameters]) => parameters);
  const fits = ({ shape, properties }: Field): boolean =>
    (windows?.some((window) => meetsBox(shape, window)) ?? true) &&
    values.every(([name, value]) => Object.hasOwn(properties, name) && equals(properties[name]!, value));

  const fields: Field[] = [];
  let paused = performance.now();
  for (const { range, from, ends } of candidates(release, windows, after)) {
    for (let last = Math.max(from, after), full = true; full && fields.length <= limit; ) {
      const wanted = Math.min(BLOCK, Math.max(16, limit + 1 - fields.length));
      const found = release.where(`${range}${sql} ORDER BY fid LIMIT ?`, [last, ...ends, ...bound, wanted]);
      fields.push(...found.filter(fits));
      [last, full] = [found.at(-1)?.fid ?? last, found.length === wanted];
      if (performance.now() - paused > 10) paused = await setImmediate().then(() => performance.now());
    }
    if (fields.length > limit) break;
  }
  return { fields: fields.slice(0, limit), more: fields.length > limit };
}

/** A run of fields after the number `from`. `range` takes the number to start after, and then `ends`. */
interface Candidates {
  range: string;
  from: number;
  ends: SqlValue[];
}

function* candidates(release: Release, windows: Box[] | undefined, after: number): Generator<Candidates> {
  const span = (from: number, count: number): Candidates => ({
    range: 'fid > ? AND fid <= ?',
    from,
    ends: [from + count],
  });
  if (!windows) {
    for (let from = after; from < release.info.fields; from += STRIDE) yield span(from, STRIDE);
    return;
  }
  const listed = windows.flatMap((window) => release.boxesIn(window, MAX_LISTED)).map(([fid]) => fid);
  if (listed.length < MAX_LISTED) {
    yield { range: '+fid > ? AND fid IN (SELECT value FROM json_each(?))', from: 0, ends: [JSON.stringify(listed)] };
    return;
  }
  const blocks = new Set(windows.flatMap((window) => release.blocksIn(window)).sort((a, b) => a - b));
  for (const block of blocks) if ((block + 1) * BLOCK > after) yield span(block * BLOCK, BLOCK);
}

/** Narrows the rows that have to be parsed. A property's JSON holds its value's. */
function conditionFor([name, value]: [string, Wanted]): [string, SqlValue] {
  if (typeof value === 'object') return ['instr(properties, ?) > 0', JSON.stringify(name)];
  const column = INDEXED.get(name);
  if (column) return [`${column} = ?`, typeof value === 'number' ? value : String(value)];
  return ['instr(properties, ?) > 0', typeof value === 'string' ? JSON.stringify(value).slice(1, -1) : String(value)];
}

/** A list has a value if one of its items does. */
function equals(stored: Value, wanted: Wanted): boolean {
  if (typeof wanted === 'object') return typeof stored === 'string' && readDateTime(stored) === wanted.instant;
  return [stored].flat().some((item) => typeof item !== 'object' && String(item) === String(wanted));
}

/** What the list on a collection's page can be narrowed by. */
export interface ListFilter {
  crop?: string | undefined;
  /** The start of the id. */
  id?: string | undefined;
  /** The id of the field that the list goes on after. */
  after?: string | undefined;
}

/** With a start of the source's id they come in the order of those ids, and otherwise in that of the release. */
export function list(release: Release, { crop, id, after }: ListFilter, limit: number): Selection {
  const [condition, values] = crop === undefined ? ['', []] : [id ? ' AND +crop = ?' : ' AND crop = ?', [crop]];
  const last = release.field(after ?? '');
  const fields = id
    ? startingWith(release, id, last, condition, [...values, limit + 1])
    : release.where(`fid > ?${condition} ORDER BY fid LIMIT ?`, [last?.fid ?? 0, ...values, limit + 1]);
  return { fields: fields.slice(0, limit), more: fields.length > limit };
}

/** `values` are those of `condition`, and the limit. */
function startingWith(
  release: Release,
  start: string,
  last: Field | undefined,
  condition: string,
  values: SqlValue[],
): Field[] {
  const by = (name: string, more: string, position: string | undefined): [string, SqlValue[]] => [
    `SELECT * FROM (SELECT fid, ${name} AS name, id FROM fields WHERE (${name}, id) > (?, ?) AND ${name} < ?${more}${condition}
      ORDER BY 2, 3 LIMIT ?)`,
    [...(position?.startsWith(start) ? [position, last!.id] : [start, '']), `${start}\u{10ffff}`, ...values],
  ];
  const isIndexed = release.indexesSourceIds;
  const parts = isIndexed
    ? [by('id', ' AND +source_id IS NULL', last?.identifier), by('source_id', '', last?.identifier)]
    : [by('id', '', last?.id)];
  return release.where(
    `fid IN (SELECT fid FROM (${parts.map(([sql]) => sql).join(' UNION ALL ')}))
      ORDER BY ${isIndexed ? 'coalesce(source_id, id), ' : ''}id`,
    parts.flatMap(([, bound]) => bound),
  );
}

/** The fields that have this id in the source, or this FLIK. Failing those, the one that has it in its URI. */
export function identifiedBy(release: Release, text: string, limit: number): Field[] {
  const [renamed, values] = release.indexesSourceIds
    ? ['source_id = ?', [text]]
    : ['(id > ? AND id < ? AND source_id = ?)', [`${text}~`, `${text}\x7f`, text]];
  const flik = text.toUpperCase().replaceAll(' ', '');
  const sql = `(id = ? AND +source_id IS NULL) OR ${renamed} OR flik = ? LIMIT ?`;
  const found = release.where(sql, [text, ...values, flik, limit]);
  const named = found.length === 0 && release.field(text);
  return named ? [named] : found;
}
