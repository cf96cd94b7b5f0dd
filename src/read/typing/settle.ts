// A column's type comes from the mapping, then from the format, and only then from a guess.
import { quote } from '../../errors.js';
import type { ColumnType } from '../../fields/columns.js';
import { compactInteger, type Value } from '../../fields/value.js';
import type { Wish } from '../source.js';
import { dateReadings, type Order } from './dates.js';
import { type Evidence, type Kind, TRUTHS } from './evidence.js';
import { decideMark, type Surroundings } from './marks.js';
import { roleOf } from './names.js';
import { INTEGER, isSpeltWith, type Mark, numberFrom, otherMark } from './numbers.js';

/**
 * What the format says of a column. `text or date` is text in a format that has no dates. `quoted` is set apart from
 * the file's numbers, as text is, but also a measure that was pasted in. `typed` values have been read already.
 */
export type Stated = 'text' | 'text or date' | 'quoted' | 'number' | 'integer' | 'boolean' | 'typed';

export interface Facts {
  name: string;
  evidence: Evidence;
  stated: Stated | undefined;
  wish: Wish | undefined;
}

export interface Settled {
  type?: ColumnType | undefined;
  /** Gives a value that does not fit as it is. Without it, the column is text. */
  read?(value: Value): Value;
  note?: string | undefined;
}

/** What a column's values are, if the format, its name and all of them allow it. */
export function kindOf({ name, evidence: { counts, signs }, stated, wish }: Facts): Kind | undefined {
  if (wish?.number || stated === 'number' || stated === 'integer') return 'number';
  if (stated === 'boolean' || stated === 'text') return stated === 'boolean' ? stated : undefined;
  const [kind, ...others] = (Object.keys(counts) as Kind[]).filter((some) => counts[some] > 0);
  const role = roleOf(name);
  if (others.length > 0 || (stated === 'text or date' && kind !== 'date')) return undefined;
  if (kind === 'date') return role === 'code' && !/dat[eu]/i.test(name) ? undefined : kind;
  // A plain integer is written again just as it was typed, so even an id may be one.
  if (kind !== 'number' || !signs.has('fraction') || role === 'measure') return kind;
  return role === 'code' || stated === 'quoted' || signs.has('letter') || signs.has('twin') ? undefined : kind;
}

/** `order` is that which the file's other dates show. */
export async function settle(facts: Facts, around: Surroundings, order: Order | undefined): Promise<Settled> {
  if (facts.stated === 'typed') return { read: (value) => value };
  const kind = kindOf(facts);
  if (kind === 'number') return settleNumbers(facts, around);
  if (kind === 'date') return settleDates(facts, order);
  if (kind === 'boolean') return { type: 'boolean', read: readBoolean };
  return { type: facts.stated === 'text' ? 'string' : undefined, note: whyText(facts) };
}

function readBoolean(value: Value): Value {
  return TRUTHS.get(String(value).toLowerCase()) ?? (/^[01]$/.test(String(value)) ? Number(value) === 1 : value);
}

async function settleNumbers(facts: Facts, around: Surroundings): Promise<Settled> {
  const { name, evidence, stated, wish } = facts;
  const { signs } = evidence;
  const type = signs.has('decimals') || stated === 'number' ? 'double' : 'integer';
  const doubt = signs.get('doubt');
  if (!doubt) return { type, read: numberReader('.'), note: aboutNumbers(facts) };
  const used = doubt.text.includes('.') ? '.' : ',';
  const readWith = (mark: Mark, note?: string): Settled => ({
    type: mark === used ? 'double' : type,
    read: numberReader(mark),
    note: note ?? aboutNumbers(facts),
  });
  if (wish?.decimal) return readWith(wish.decimal);
  if (stated === 'number' && used === '.' && !signs.has(',')) return readWith('.');
  const subject = `${quote(doubt.text)} in ${quote(name)} (${doubt.place})`;
  const advice = 'A mapping can name the decimal mark with "decimal"';
  const vote = await decideMark(name, evidence, around);
  if (!vote) {
    const problem = `the ${used === '.' ? 'point' : 'comma'} of ${quote(doubt.text)} (${doubt.place}) may mark decimals or thousands`;
    return wish?.number && used === '.'
      ? readWith('.', `${quote(name)} is read with decimal points, but ${problem}. ${advice}`)
      : { note: `${quote(name)} stays text, because ${problem}. ${advice}` };
  }
  const { mark, why } = vote;
  const plain =
    mark === used && (signs.has(mark) || around.shown.has(mark) || (mark === '.' && around.habit === 'point'));
  return readWith(
    mark,
    plain ? undefined : `${subject} is read as ${numberFrom(doubt.text, mark)}, since ${why}. ${advice}`,
  );
}

/** A value that only the other mark makes a number is read with that. */
function numberReader(mark: Mark): (value: Value) => Value {
  const other = otherMark(mark);
  return (value) => {
    if (typeof value !== 'string') return value;
    if (INTEGER.test(value)) return value.length < 16 ? Number(value) : compactInteger(BigInt(value));
    const text = /^[+-]?0\d|^\+/.test(value) ? value.replace(/^\+?(-?)0*(?=\d)/, '$1') : value;
    if (isSpeltWith(mark, text)) return numberFrom(text, mark);
    return isSpeltWith(other, text) ? numberFrom(text, other) : value;
  };
}

function aboutNumbers({ name, evidence: { signs, spellings }, stated, wish }: Facts): string | undefined {
  const odd = signs.get('other') ?? signs.get('date') ?? signs.get('boolean');
  if (odd && !wish?.number)
    return `${quote(name)} is declared as numbers, but has ${quote(odd.text)} (${odd.place}). ${declareEmpty(odd.text)}`;
  const zero = signs.get('zero');
  const decimals = new Set([...spellings.values()].map((text) => text.length - text.search(/[.,]\d*$/)));
  if (!zero || decimals.size < 2 || stated || wish?.number || roleOf(name)) return undefined;
  return `${quote(name)} is read as numbers, so ${quote(zero.text)} loses its last zero. If they are codes, say "type: string" in a mapping`;
}

function settleDates({ name, evidence: { signs } }: Facts, fileOrder: Order | undefined): Settled {
  const [day, month, swappable, short] = (['day', 'month', 'swappable', 'short year'] as const).map((sign) =>
    signs.get(sign),
  );
  const advice = 'A mapping can say how with "date", such as "date: DD/MM/YYYY"';
  if (day && month)
    return {
      note: `${quote(name)} stays text, because ${quote(day.text)} (${day.place}) has the day first, and ${quote(month.text)} (${month.place}) the month`,
    };
  const order = day ? 'day' : month ? 'month' : swappable ? fileOrder : 'day';
  if (!order)
    return {
      note: `${quote(name)} stays text, because it is ambiguous whether ${quote(swappable!.text)} (${swappable!.place}) has the day or the month first. ${advice}`,
    };
  const midnight = signs.has('time') ? 'T00:00:00' : '';
  const read = (value: Value): Value => {
    const date = dateReadings(String(value))?.[order];
    return date === undefined ? value : date.length === 10 ? date + midnight : date;
  };
  return {
    read,
    note: short && `${quote(short.text)} in ${quote(name)} (${short.place}) is read as the date ${read(short.text)}`,
  };
}

const NO_VALUE = /^(n\.?\/?a\.?|k\.? ?a\.?|n\.?[dc]\.?|n\.?v\.?t\.?|null|nan|none|unknown|\\N|[-–—?*./x]+|#.*)$/i;

const declareEmpty = (text: string): string =>
  `If that means no value, say so with --null ${quote(text)}, or with "nulls" in a mapping`;

/** Explains a column that one might have expected to be numbers or dates. */
function whyText({ name, evidence: { counts, signs }, stated }: Facts): string | undefined {
  if (stated === 'text' || stated === 'text or date') return undefined;
  const [rounded, odd] = [signs.get('rounded'), signs.get('other')];
  if (roleOf(name) === 'code')
    return (
      rounded &&
      `${quote(name)} has ${quote(rounded.text)} (${rounded.place}), which is what a spreadsheet leaves of a long number. Its last digits are lost`
    );
  const weights = { ...counts, other: odd && NO_VALUE.test(odd.text) ? 0 : counts.other };
  const [kind = 'other', second = 'other'] = (Object.keys(counts) as Kind[])
    .filter((some) => counts[some] > 0)
    .sort((a, b) => weights[b] - weights[a]);
  const stray = signs.get(second);
  if (kind === 'other' || kind === 'digits' || (counts.digits > 0 && roleOf(name) !== 'measure')) return undefined;
  if (stray) {
    const expected = { number: 'a number', date: 'a date', boolean: 'true or false' }[kind];
    return `${quote(name)} stays text, because ${quote(stray.text)} (${stray.place}) is not ${expected}. ${declareEmpty(stray.text)}`;
  }
  const code = signs.get('letter') ?? signs.get('twin');
  return (
    code &&
    `${quote(name)} stays text, because ${quote(code.text)} (${code.place}) looks like a code. If it holds numbers, say "type: double" in a mapping`
  );
}
