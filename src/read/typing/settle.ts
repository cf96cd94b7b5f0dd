// How the values of a column are read, once all of them have been seen.
import { quote } from '../../errors.js';
import type { ColumnType } from '../../fields/columns.js';
import { compactInteger, type Value } from '../../fields/value.js';
import { dateReadings, type Order } from './dates.js';
import { TRUTHS } from './evidence.js';
import { type Facts, kindOf } from './kind.js';
import { decideMark, type Surroundings } from './marks.js';
import { aboutNumbers, whyText } from './notes.js';
import { INTEGER, isSpeltWith, type Mark, numberFrom, otherMark } from './numbers.js';

export interface Settled {
  type?: ColumnType | undefined;
  /** Gives a value that does not fit as it is. Without it, the column is text. */
  read?(value: Value): Value;
  note?: string | undefined;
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
  const usual = around.shown.has(mark) || (mark === '.' && around.habit === 'point');
  const plain = mark === used && (signs.has(mark) || (usual && !(signs.has('padded') && signs.has('small'))));
  return readWith(
    mark,
    plain ? undefined : `${subject} is read as ${numberFrom(doubt.text, mark)}, since ${why}. ${advice}`,
  );
}

/** A value that only the other mark makes a number is read with that. */
export function numberReader(mark: Mark): (value: Value) => Value {
  const other = otherMark(mark);
  return (value) => {
    if (typeof value !== 'string') return value;
    if (INTEGER.test(value)) return value.length < 16 ? Number(value) : compactInteger(BigInt(value));
    const text = /^[+-]?0\d|^\+/.test(value) ? value.replace(/^\+?(-?)0*(?=\d)/, '$1') : value;
    if (isSpeltWith(mark, text)) return numberFrom(text, mark);
    return isSpeltWith(other, text) ? numberFrom(text, other) : value;
  };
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
