// What a cell's number means, by its number format (ECMA-376 part 1, 18.8.30 and 18.8.31).
import { format, getFormatDateInfo, isDateFormat, isValidFormat } from 'numfmt';
import { remembering } from '../../remember.js';
import type { XmlElement } from '../xml/records.js';

export interface CellFormat {
  /** The number as text. A date is given as XML Schema writes it. */
  text(number: number): string;
  /** It is a date, a time or a code, so only its text counts. */
  textual: boolean;
  /** The format "Text". */
  verbatim?: boolean;
}

/** Those that bear on the meaning. 27 to 36 and 50 to 58 are the dates and times of East Asia. */
function builtIn(id: number): string {
  if ([14, 15, 16, 17, 27, 28, 29, 30, 31, 36].includes(id) || (id >= 50 && id <= 58)) return 'yyyy-mm-dd';
  if ([18, 19, 20, 21, 32, 33, 34, 35, 45, 47].includes(id)) return 'hh:mm:ss';
  return { 2: '0.00', 4: '0.00', 22: 'yyyy-mm-dd hh:mm', 46: '[h]:mm:ss', 49: '@' }[id] ?? 'General';
}

/** The format of each style, by its index. */
export function cellFormats(styles: XmlElement[], from1904: boolean): CellFormat[] {
  const section = (name: string): XmlElement[] => styles.find((element) => element.name === name)?.children ?? [];
  const own = new Map(section('numFmts').map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  const formatFor = remembering((pattern: string) => cellFormat(pattern, from1904));
  return section('cellXfs').map(({ attributes: { numFmtId } }) =>
    formatFor(own.get(numFmtId) ?? builtIn(Number(numFmtId))),
  );
}

export const GENERAL: CellFormat = { text: String, textual: false };

function cellFormat(pattern: string, from1904: boolean): CellFormat {
  if (pattern === '@') return { ...GENERAL, verbatim: true };
  if (!isValidFormat(pattern)) return GENERAL;
  const shown = (number: number): string => format(pattern, number, { throws: false }).trim();
  if (isDateFormat(pattern)) {
    const { year, month, day, hours } = getFormatDateInfo(pattern);
    if (!year && !month && !day)
      return {
        textual: true,
        text: (days) => format(/\[/.test(pattern.replace(/\[\$.*?\]/, '')) ? '[h]:mm:ss' : 'hh:mm:ss', days),
      };
    return { textual: true, text: (days) => dateText(days, from1904, hours) };
  }
  const digits = pattern.split(';')[0]!.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  // 0000 and 000-00 show a code, and nothing shows a measure so.
  if (/0.*0/.test(digits) && !/[.,%/e]/i.test(digits))
    return { textual: true, text: (number) => (Number.isInteger(number) ? shown(number) : String(number)) };
  const decimals = /^[#,0]*\.(0{1,15})$/.exec(digits)?.[1]?.length ?? 0;
  // A format may add zeros to the text, as to the parcel 4.10, but it never takes digits away.
  return {
    textual: false,
    text: (number) => (Number(number.toFixed(decimals)) === number ? number.toFixed(decimals) : String(number)),
  };
}

const DAY = 86_400_000;

function dateText(days: number, from1904: boolean, withTime: boolean): string {
  // The system of 1900 counts a 29 February that did not exist.
  const zero = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  const date = new Date(zero + Math.round(days * DAY));
  if (!(date.getUTCFullYear() >= 1800 && date.getUTCFullYear() <= 9999)) return String(days);
  return date.toISOString().replace(withTime || !Number.isInteger(days) ? /(\.000)?Z$/ : /T.*/, '');
}
