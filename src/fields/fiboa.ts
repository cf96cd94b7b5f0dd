import type { ColumnType } from './columns.js';
import { readDateTime } from './dates.js';
import type { Value } from './value.js';

export const METHODS = ['manual', 'surveyed', 'driven', 'auto-operation', 'auto-imagery', 'unknown'];
export const CATEGORIES = ['conceptual', 'operational', 'economic', 'administrative', 'other'];

export interface KnownProperty {
  type: ColumnType;
  /** Completes "… is not". */
  expected: string;
  /** The value in its one spelling, or undefined if it does not fit. */
  read(value: Value): Value | undefined;
}

function textOf(value: Value): string | undefined {
  return typeof value === 'object' || typeof value === 'boolean' ? undefined : String(value);
}

function matching(pattern: RegExp, expected: string, tidy = (text: string): string => text): KnownProperty {
  const read = (value: Value): string | undefined => {
    const text = tidy(textOf(value)?.trim() ?? '');
    return pattern.test(text) ? text : undefined;
  };
  return { type: 'string', expected, read };
}

function readChoice(value: Value, choices: string[]): string | undefined {
  const choice = textOf(value)?.trim().toLowerCase().replace(/[_ ]/, '-');
  return choices.find((known) => known === choice);
}

function readCategories(value: Value): string[] | undefined {
  const items = Array.isArray(value) ? value : typeof value === 'string' ? value.split(/[,;]/) : [value];
  const categories = items.map((item) => readChoice(item, CATEGORIES));
  return categories.every((category) => category !== undefined) ? [...new Set(categories)] : undefined;
}

/** "1,234" may be one and a bit or over a thousand, so it is no number here; "1,23" and "0,234" are. */
export function readNumber(value: Value): number | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  const text = textOf(value)?.trim() ?? '';
  if (!/^[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[+-]?\d{1,2})?$/i.test(text) || /^[1-9]\d{0,2},\d{3}$/.test(text)) {
    return undefined;
  }
  return Number(text.replace(',', '.'));
}

const text: KnownProperty = { type: 'string', expected: 'text', read: textOf };
const number: KnownProperty = { type: 'double', expected: 'an unambiguous number', read: readNumber };
const upperCase = (code: string): string => code.toUpperCase();
const hcatDigits = matching(/^[1-9]\d{9}$/, 'an HCAT code of ten digits');

/** The properties of fiboa 0.3 and of the extensions that have terms of their own. */
export const KNOWN_PROPERTIES = {
  category: { type: 'json', expected: `a list of ${CATEGORIES.join(', ')}`, read: readCategories },
  'metrics:area': number,
  'metrics:perimeter': number,
  'determination:method': {
    type: 'string',
    expected: `one of ${METHODS.join(', ')}`,
    read: (value) => readChoice(value, METHODS),
  },
  'determination:datetime': {
    type: 'date-time',
    expected: 'an unambiguous date, such as 2024-02-01',
    read: (value) => readDateTime(textOf(value) ?? ''),
  },
  'determination:details': text,
  'crop:code': text,
  'crop:name': text,
  'crop:name_en': text,
  'crop:code_list': text,
  'hcat:code': { ...hcatDigits, type: 'integer', read: (value) => Number(hcatDigits.read(value)) || undefined },
  'hcat:name': text,
  'hcat:name_en': text,
  flik: matching(/^[A-Z]{2}[A-Z0-9]{14}$/, 'a FLIK of 16 letters and digits', upperCase),
  'inspire:id': matching(/^[a-z][a-z0-9+.-]*:\S+$/i, 'a URI'),
  'admin:country_code': matching(/^[A-Z]{2}$/, 'a country code of two letters', upperCase),
  'admin:subdivision_code': matching(/^[A-Z0-9]{1,3}$/, 'a subdivision code of up to three characters', upperCase),
} satisfies Record<string, KnownProperty>;

export type KnownName = keyof typeof KNOWN_PROPERTIES;

export function isKnown(name: string): name is KnownName {
  return Object.hasOwn(KNOWN_PROPERTIES, name);
}

/** Names from fiboa 0.1 and 0.2 and the first HCAT extension that mean the same in any file. */
export const EARLIER_NAMES = new Map<string, KnownName>([
  ['determination_method', 'determination:method'],
  ['determination_datetime', 'determination:datetime'],
  ['determination_details', 'determination:details'],
  ['ec:hcat_code', 'hcat:code'],
  ['ec:hcat_name', 'hcat:name'],
  ['ec:translated_name', 'hcat:name_en'],
]);
