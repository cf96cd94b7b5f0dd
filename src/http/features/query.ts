import { quote } from '../../errors.js';
import type { Column } from '../../fields/columns.js';
import { readDateTime } from '../../fields/dates.js';
import { compactInteger } from '../../fields/value.js';
import type { Box } from '../../geo/shape.js';
import type { Release } from '../../store/release.js';
import type { Filter, Wanted } from '../../store/selection.js';
import { HttpError } from '../errors.js';
import type { Parameter } from '../route.js';

const [DEFAULT_LIMIT, MAX_LIMIT] = [100, 10_000];

export const FORMAT_PARAMETER: Parameter = {
  name: 'f',
  in: 'query',
  description: 'The format, for a client that cannot set the Accept header.',
  values: () => ['json', 'html'],
};

export const ITEM_PARAMETERS: Parameter[] = [
  {
    name: 'bbox',
    in: 'query',
    description: 'West, south, east and north in degrees. Lists the fields whose shape meets that box.',
    schema: { type: 'array', minItems: 4, maxItems: 6, items: { type: 'number' } },
  },
  {
    name: 'datetime',
    in: 'query',
    description:
      'A time, a day, or two with a slash between them, where ".." is an open end. Fields with no time are listed too.',
    schema: { type: 'string' },
  },
  {
    name: 'limit',
    in: 'query',
    type: 'integer',
    description: `How many fields a page has, up to ${MAX_LIMIT}.`,
    schema: { type: 'integer', minimum: 1, maximum: MAX_LIMIT, default: DEFAULT_LIMIT },
  },
  { name: 'after', in: 'query', type: 'integer', description: 'Where the page starts. The link "next" sets it.' },
];

const RESERVED = [FORMAT_PARAMETER, ...ITEM_PARAMETERS].map(({ name }) => name);

/** The columns that a parameter of their name filters by. */
export function filterColumns({ info }: Release): Column[] {
  return info.columns.filter(({ name, type, codes }) => !RESERVED.includes(name) && (type !== 'json' || codes));
}

/** A small page that needs no scan. GDAL 3.6 reads a whole collection in such pages of ten, and does not wait when told to. */
export function isPlainPage(query: URLSearchParams): boolean {
  return (
    [...query.keys()].every((name) => RESERVED.includes(name) && name !== 'datetime') &&
    Number(query.get('limit')) <= DEFAULT_LIMIT
  );
}

export function jsonTypeOf({ type }: Column): string {
  return type === 'integer' || type === 'boolean' ? type : type === 'double' ? 'number' : 'string';
}

export function readItemQuery(
  release: Release,
  query: URLSearchParams,
): { filter: Filter; after: number; limit: number } {
  const [bbox, datetime] = [query.get('bbox'), query.get('datetime')];
  const values = filterColumns(release)
    .filter(({ name }) => query.has(name))
    .map((column): [string, Wanted] => [column.name, readValue(column, query.get(column.name)!)]);
  const whole = (name: string, least: number, otherwise: number): number => {
    const text = query.get(name) ?? String(otherwise);
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new HttpError(400, `"${name}" must be a whole number from ${least}, and is ${quote(text)}.`);
  };
  return {
    filter: {
      box: bbox === null ? undefined : readBox(bbox),
      period: datetime === null ? undefined : readPeriod(datetime),
      values,
    },
    after: Math.min(whole('after', 0, 0), release.info.fields),
    limit: Math.min(whole('limit', 1, DEFAULT_LIMIT), MAX_LIMIT),
  };
}

function readValue(column: Column, text: string): Wanted {
  const type = jsonTypeOf(column);
  if (column.name === 'determination:datetime') return readDateTime(text) ?? text;
  const instant = column.type === 'date-time' && readDateTime(text);
  if (instant) return { instant };
  if (type === 'string') return text;
  if (type === 'boolean' && /^(true|false|1|0)$/i.test(text)) return /^(true|1)$/i.test(text);
  if (type === 'integer' && /^[+-]?\d{1,40}$/.test(text)) return compactInteger(BigInt(text));
  if (type === 'number' && text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new HttpError(400, `${quote(column.name)} has the type ${type}, and ${quote(text)} does not.`);
}

function readBox(text: string): Box {
  const numbers = text.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  const [west = 0, south = 0, east = 0, north = 0] =
    numbers.length === 6 ? numbers.filter((_, i) => i % 3 < 2) : numbers;
  const inRange = Math.max(Math.abs(west), Math.abs(east), 2 * Math.abs(south), 2 * Math.abs(north)) <= 180;
  if ([4, 6].includes(numbers.length) && numbers.every(Number.isFinite) && inRange && south <= north)
    return [west, south, east, north];
  throw new HttpError(400, `"bbox" must be west,south,east,north in degrees, and is ${quote(text)}.`);
}

function readPeriod(text: string): [number, number] {
  const [start = '', end = start, third] = text.split('/');
  const open = (part: string): boolean => text.includes('/') && (part === '' || part === '..');
  // An unescaped "+" in a query string arrives as a space.
  const time = (part: string): number =>
    /^\d{4}-\d\d-\d\d/.test(part) ? Date.parse(readDateTime(part.replace(/ (?=\d\d:\d\d$)/, '+')) ?? '') : Number.NaN;
  const from = open(start) ? -Number.MAX_SAFE_INTEGER : time(start);
  const until = open(end) ? Number.MAX_SAFE_INTEGER : time(end) + (end.length === 10 ? 86_399_999 : 0);
  if (third === undefined && from <= until) return [from, until];
  throw new HttpError(
    400,
    `"datetime" must be like 2024-02-01T12:00:00Z or 2024-01-01/.., with the start first, and is ${quote(text)}.`,
  );
}
