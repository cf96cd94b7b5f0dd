import type { Value } from '../../fields/value.js';
import { dateReadings, hasShortYear, type Order } from './dates.js';
import { INTEGER, isSpeltWith, type Mark, numberFrom } from './numbers.js';

/** As spreadsheets write them in their languages. */
export const TRUTHS = new Map<string, boolean>([
  ...'true wahr vrai waar verdadero verdadeiro vero sand sant sann tosi prawda pravda igaz истина'
    .split(' ')
    .map((word) => [word, true] as const),
  ...'false falsch faux onwaar falso falsk falskt usann epätosi fałsz nepravda hamis ложь'
    .split(' ')
    .map((word) => [word, false] as const),
]);

/** `digits` look like a number, and would not be written so as one: 007, +31. */
export type Kind = 'number' | 'date' | 'boolean' | 'digits' | 'other';

/** Something that one value shows about its column. */
export type Sign =
  /** It is a number only with this decimal mark. */
  | Mark
  /** 1.250 or 1,250, whose mark may be that of decimals or of thousands. */
  | 'doubt'
  /** Such a value that ends in 0, and a whole number of up to three digits, or of more. */
  | 'padded'
  | 'small'
  | 'large'
  /** It is a number, and no plain integer. */
  | 'fraction'
  /** It has decimals or an exponent, whichever way it is read. */
  | 'decimals'
  /** 12E3, as no program writes a number. */
  | 'letter'
  /** 1.23457E+15, as a spreadsheet leaves a long id. */
  | 'rounded'
  /** 4.10, and one whose number another value spells differently. */
  | 'zero'
  | 'twin'
  /** It has a point, in a file whose other numbers have decimal commas. */
  | 'outlandish'
  /** It is a date only in this order, or another one in each. */
  | Order
  | 'swappable'
  | 'time'
  | 'short year'
  | Kind;

export interface Example {
  text: string;
  /** Such as "line 4". */
  place: string;
}

/** What the values of one column could be. */
export interface Evidence {
  counts: Record<Kind, number>;
  /** The first value that showed each sign. */
  signs: Map<Sign, Example>;
  /** Some numbers, each with its first spelling. */
  spellings: Map<number, string>;
}

const MAX_SPELLINGS = 2000;

/** After so many words, and more of them than of all else, a column is text. */
const ENOUGH_WORDS = 100;

export function noEvidence(): Evidence {
  return { counts: { number: 0, date: 0, boolean: 0, digits: 0, other: 0 }, signs: new Map(), spellings: new Map() };
}

/** `value` is text, or has the type that its cell has. */
export function observe(evidence: Evidence, value: Value, place: () => string): void {
  const { counts, signs } = evidence;
  if (counts.other >= ENOUGH_WORDS && counts.other > counts.number + counts.date + counts.boolean) return;
  const show = (sign: Sign): void => {
    if (!signs.has(sign)) signs.set(sign, { text: String(value), place: place() });
  };
  let kind: Kind = typeof value === 'boolean' ? 'boolean' : 'number';
  if (typeof value === 'string') kind = kindOfText(value, evidence, show);
  else if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    if (Number.isInteger(value)) show('rounded');
    show('fraction');
    show('decimals');
  } else if (Math.abs(Number(value)) < 1000) show('small');
  counts[kind]++;
  show(kind);
}

function kindOfText(text: string, evidence: Evidence, show: (sign: Sign) => void): Kind {
  if (INTEGER.test(text)) {
    show(text.length > 3 + Number(text[0] === '-') ? 'large' : 'small');
    return 'number';
  }
  const [point, comma] = [isSpeltWith('.', text), isSpeltWith(',', text)];
  if (point || comma) {
    show('fraction');
    if (point !== comma) show(point ? '.' : ',');
    else if (/[.,]/.test(text)) show('doubt');
    if (/e/i.test(text) || (point !== comma && text.includes(point ? '.' : ','))) show('decimals');
    if (point === comma && /[.,]\d\d0$/.test(text)) show('padded');
    if (/e/i.test(text)) observeExponent(text, show);
    else if (point !== comma) observeSpelling(text, numberFrom(text, point ? '.' : ','), evidence, show);
    return 'number';
  }
  const dates = dateReadings(text);
  if (dates) {
    if (dates.day !== dates.month) show(dates.day && dates.month ? 'swappable' : dates.day ? 'day' : 'month');
    if ((dates.day ?? dates.month)!.length > 10) show('time');
    if (hasShortYear(text)) show('short year');
    return 'date';
  }
  if (/^[+-]?\d+(?:[.,]\d+)?$/.test(text)) return 'digits';
  return TRUTHS.has(text.toLowerCase()) ? 'boolean' : 'other';
}

function observeExponent(text: string, show: (sign: Sign) => void): void {
  if (/^\d+e\d+$/i.test(text)) show('letter');
  if (/^\d[.,]\d+E\+[12]\d$/.test(text)) show('rounded');
}

function observeSpelling(text: string, number: number, { spellings }: Evidence, show: (sign: Sign) => void): void {
  if (/[.,]\d*[1-9]0+$/.test(text)) show('zero');
  if ((spellings.get(number)?.length ?? text.length) !== text.length) show('twin');
  else if (spellings.size < MAX_SPELLINGS) spellings.set(number, text);
}
