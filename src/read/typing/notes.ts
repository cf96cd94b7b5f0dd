// What the user is told about a column that may not be read as they meant it.
import { quote } from '../../errors.js';
import type { Example, Kind } from './evidence.js';
import type { Facts } from './kind.js';
import { namesDate, roleOf } from './names.js';

const NO_VALUE = /^(n\.?\/?a\.?|k\.? ?a\.?|n\.?[dc]\.?|n\.?v\.?t\.?|null|nan|none|unknown|\\N|[-–—?*./x]+|#.*)$/i;
const WITH_UNIT = /^[\d.,]+\s?[\p{L}%€$][\p{L}/²2]{0,4}$/u;
const LIKE_DATE = /^\d\d?([-./])\d\d?\1(\d\d){1,2}$/;
const DAY_AND_MONTH = /^\d\d?[-. ]+(jan|feb|mar|mär|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])$/i;

export const shown = ({ text, place }: Example): string => `${quote(text)} (${place})`;

/** A value with a digit is more likely a code, such as the département 2A, than a mark for no value. */
function ifEmpty({ text }: Example): string {
  return /\d/.test(text) && !NO_VALUE.test(text)
    ? ''
    : `. If that means no value, say so with --null ${quote(text)}, or with "nulls" in a mapping`;
}

/** What a spreadsheet or pandas did to the values before they were saved. */
export function damageIn({ name, evidence: { signs } }: Facts): string | undefined {
  const role = roleOf(name);
  const [rounded, date, odd, fraction] = (['rounded', 'date', 'other', 'fraction'] as const).map((sign) =>
    signs.get(sign),
  );
  if (rounded && role !== 'measure')
    return `${quote(name)} has ${shown(rounded)}, which is what a spreadsheet leaves of a long number. Its last digits are lost`;
  if (role !== 'code' || namesDate(name)) return undefined;
  const dated = odd && DAY_AND_MONTH.test(odd.text) ? odd : odd && date?.text[4] === '-' ? date : undefined;
  if (dated) return `${quote(name)} has ${shown(dated)}. A spreadsheet may have made a date of a code`;
  return fraction && /^\d+\.0+$/.test(fraction.text)
    ? `${quote(name)} keeps ${shown(fraction)} as it is typed. If it holds whole numbers, say "type: int64" in a mapping`
    : undefined;
}

/** Explains a column that one might have expected to be numbers or dates. */
export function whyText({ name, evidence: { counts, signs }, stated }: Facts): string | undefined {
  const [role, odd] = [roleOf(name), signs.get('other')];
  if (stated === 'text' || stated === 'text or date' || role === 'code') return undefined;
  const because = (example: Example, what: string): string =>
    `${quote(name)} stays text, because ${shown(example)} ${what}`;
  if (odd && role === 'measure' && WITH_UNIT.test(odd.text))
    return because(odd, 'has a unit. A mapping can take the number with "extract" and "decimal"');
  if (odd && LIKE_DATE.test(odd.text))
    return because(odd, 'is not surely a date of our calendar. A mapping can say how to read it with "date"');
  const weights = { ...counts, other: odd && NO_VALUE.test(odd.text) ? 0 : counts.other };
  const [kind = 'other', second = 'other'] = (Object.keys(counts) as Kind[])
    .filter((some) => counts[some] > 0)
    .sort((a, b) => weights[b] - weights[a]);
  if (kind === 'other' || kind === 'digits' || (counts.digits > 0 && role !== 'measure')) return undefined;
  const stray = signs.get(second);
  if (stray)
    return because(
      stray,
      `is not ${{ number: 'a number', date: 'a date', boolean: 'true or false' }[kind]}${ifEmpty(stray)}`,
    );
  const code = signs.get('letter') ?? signs.get('twin') ?? signs.get('outlandish');
  return code && because(code, 'looks like a code. If it holds numbers, say "type: double" in a mapping');
}

export function aboutNumbers({ name, evidence: { signs, spellings }, stated, wish }: Facts): string | undefined {
  const odd = signs.get('other') ?? signs.get('date') ?? signs.get('boolean');
  if (odd && !wish?.number) return `${quote(name)} is declared as numbers, but has ${shown(odd)}${ifEmpty(odd)}`;
  const first = signs.get('number');
  if (first && /^[34]\d{4}([.,]\d+)?$/.test(first.text) && namesDate(name) && !roleOf(name))
    return `${quote(name)} has ${shown(first)}, which looks like a spreadsheet's count of days. Format it as a date there, and save again`;
  const zero = signs.get('zero');
  const decimals = new Set([...spellings.values()].map((text) => text.length - text.search(/[.,]\d*$/)));
  if (!zero || decimals.size < 2 || stated || wish?.number || roleOf(name)) return undefined;
  return `${quote(name)} is read as numbers, so ${quote(zero.text)} loses its last zero. If they are codes, say "type: string" in a mapping`;
}
