/** The character before a number's decimals. */
export type Mark = '.' | ',';

/** A leading zero or plus makes a code, and so do more digits than a 64-bit integer has. */
export const INTEGER = /^(?:0|-?[1-9]\d{0,18})$/;

function spelling(mark: string, groups: string): RegExp {
  const whole = String.raw`0|[1-9]\d{0,14}|[1-9]\d{0,2}(?:[ \u00a0\u202f\u2009'’]\d{3}){1,4}|${groups}`;
  return new RegExp(String.raw`^[-−]?(?:(?:${whole})(?:${mark}\d+)?|${mark}\d+)(?:[eE][+-]?\d\d?)?$`);
}

/** India groups by two above the thousands. */
const SPELLINGS: Record<Mark, RegExp> = {
  '.': spelling(String.raw`\.`, String.raw`[1-9]\d{0,2}(?:,\d{3}){1,4}|[1-9]\d?(?:,\d\d){1,5},\d{3}`),
  ',': spelling(',', String.raw`[1-9]\d{0,2}(?:\.\d{3}){1,4}`),
};

export const otherMark = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

export function isSpeltWith(mark: Mark, text: string): boolean {
  return SPELLINGS[mark].test(text);
}

/** The number that text is with this decimal mark. It must be spelt with it. */
export function numberFrom(text: string, mark: Mark): number {
  const plain = mark === '.' ? Number(text) : Number.NaN;
  if (!Number.isNaN(plain)) return plain;
  return Number(
    text
      .replace(mark === '.' ? /[,\s'’]/g : /[.\s'’]/g, '')
      .replace(',', '.')
      .replace('−', '-'),
  );
}
