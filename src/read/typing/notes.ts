// What the user is told about a column that may not be read as they meant it.
import { quote } from '../../errors.js';
import type { Kind } from './evidence.js';
import type { Facts } from './kind.js';
import { namesDate, roleOf } from './names.js';

const NO_VALUE = /^(n\.?\/?a\.?|k\.? ?a\.?|n\.?[dc]\.?|n\.?v\.?t\.?|null|nan|none|unknown|\\N|[-–—?*./x]+|#.*)$/i;

const declareEmpty = (text: string): string =>
  `If that means no value, say so with --null ${quote(text)}, or with "nulls" in a mapping`;

/** Explains a column that one might have expected to be numbers or dates. */
export function whyText({ name, evidence: { counts, signs }, stated }: Facts): string | undefined {
  if (stated === 'text' || stated === 'text or date') return undefined;
  const [rounded, odd] = [signs.get('rounded'), signs.get('other')];
  if (roleOf(name) === 'code')
    return (
      rounded &&
      `${quote(name)} has ${quote(rounded.text)} (${rounded.place}), which is what a spreadsheet leaves of a long number. Its last digits are lost`
    );
  if (odd && roleOf(name) === 'measure' && /^[\d.,]+\s?[\p{L}%€$][\p{L}/²2]{0,4}$/u.test(odd.text))
    return `${quote(name)} stays text, because ${quote(odd.text)} (${odd.place}) has a unit. A mapping can take the number with "extract"`;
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

export function aboutNumbers({ name, evidence: { signs, spellings }, stated, wish }: Facts): string | undefined {
  const odd = signs.get('other') ?? signs.get('date') ?? signs.get('boolean');
  if (odd && !wish?.number)
    return `${quote(name)} is declared as numbers, but has ${quote(odd.text)} (${odd.place}). ${declareEmpty(odd.text)}`;
  const first = signs.get('number');
  if (first && /^[34]\d{4}([.,]\d+)?$/.test(first.text) && namesDate(name) && !roleOf(name))
    return `${quote(name)} has ${first.text} (${first.place}), which looks like a spreadsheet's count of days. Format it as a date there, and save again`;
  const zero = signs.get('zero');
  const decimals = new Set([...spellings.values()].map((text) => text.length - text.search(/[.,]\d*$/)));
  if (!zero || decimals.size < 2 || stated || wish?.number || roleOf(name)) return undefined;
  return `${quote(name)} is read as numbers, so ${quote(zero.text)} loses its last zero. If they are codes, say "type: string" in a mapping`;
}
