import { readDateTime } from '../../fields/dates.js';
import { shareOf } from '../../fields/together.js';
import { saysOf } from '../../fields/words.js';
import type { Rule } from '../schema.js';
import { type Choice, choose, type Evidence, perhaps, ranked, weigh } from './evidence.js';

const TARGET = 'determination:datetime';

/** What programs write where there is no date. */
const NO_DATE = /^0+$|\b(0001|1899|1900|9999)(\b|\d{4}$)/;
const SWAPPABLE = /^(\d\d?)([/-])(\d\d?)\2\d{4}(?:([ T])\d\d?:\d\d(:\d\d)?)?$/;

interface Dated {
  column: Evidence;
  kind: 'date' | 'year';
  steps: Rule;
  /** Why it cannot be read, if so. */
  doubt?: string | undefined;
}

const isYear = (text: string, from: number): boolean =>
  /^\d{4}$/.test(text) && Number(text) >= from && Number(text) <= new Date().getUTCFullYear() + 1;

function datesIn(column: Evidence): Dated | undefined {
  const nulls = column.values.filter((value) => NO_DATE.test(value));
  const values = column.values.filter((value) => !NO_DATE.test(value));
  if (values.length === 0 || nulls.length > 3) return undefined;
  if (values.every((value) => isYear(value, 1980))) return { column, kind: 'year', steps: { date: 'YYYY', nulls } };
  if (values.every((value) => SWAPPABLE.test(value))) return inOrder(column, values, nulls);
  const isDate = (value: string): boolean => isYear(readDateTime(value)?.slice(0, 4) ?? '', 1980);
  return isDate(values[0]!) || isDate(values.at(-1)!)
    ? shareOf(values, isDate) >= 0.95
      ? { column, kind: 'date', steps: { nulls } }
      : undefined
    : undefined;
}

/** A number over 12 in either place settles which is the day, for all the values. */
function inOrder(column: Evidence, values: string[], nulls: string[]): Dated {
  const parts = values.map((value) => SWAPPABLE.exec(value)!);
  const [dayFirst, monthFirst] = [1, 3].map((at) => parts.some((part) => Number(part[at]) > 12));
  const formats = new Set(
    parts.map(([, , mark, , gap, seconds]) => {
      const time = gap ? `${gap}hh:mm${seconds ? ':ss' : ''}` : '';
      return [...(monthFirst ? ['MM', 'DD'] : ['DD', 'MM']), 'YYYY'].join(mark) + time;
    }),
  );
  const doubt =
    (dayFirst && monthFirst) || formats.size > 1
      ? 'but its dates are written in several ways'
      : dayFirst === monthFirst
        ? 'but no value tells whether the day or the month comes first'
        : undefined;
  return { column, kind: 'date', steps: { date: [...formats][0], nulls }, doubt };
}

/** As in "created_at" and "fecha_de_alta". */
const JOINER = /(?<=[\W_])(at|on|of|am|de|du|del|der|di|utc)(?![a-z])/gi;

/** A word that is not known may make it the date of anything. */
function hasUnknownWord({ name, says }: Evidence): boolean {
  // One letter is all that a cut may have left of a word.
  const words = name.replace(/(?<=^.{8})_[a-z]$/i, '').replace(/(?<=[a-z])(?=[A-Z])/g, '_');
  return says('unknown') && saysOf(words.replace(JOINER, ''))('unknown');
}

/** Why the column is the fields' date, if there is reason enough. */
function reasonFor({ column, kind }: Dated): string | undefined {
  const { says, values, filled, meanings } = column;
  if (filled < 0.5) return undefined;
  if (kind === 'year') {
    // A year that differs from field to field is more often that of planting, or of a status.
    const onlyYear = says('year') && !says('unknown', 'start', 'crop');
    if (says('observed') || onlyYear || (says('year') && values.length === 1 && filled > 0.95))
      return 'its name and its values say that it is a year';
    const unexplained = [...meanings].every((meaning) => ['unknown', 'application', 'date', 'valid'].includes(meaning));
    return unexplained && filled === 1 && values.length === 1 && isYear(values[0]!, 2010)
      ? 'every row has the same recent year'
      : undefined;
  }
  if (hasUnknownWord(column)) return undefined;
  if (says('observed')) return 'its name says that this is when the field was observed';
  const ofOther = says('plant', 'crop', 'application', 'business', 'person');
  if (says('valid') || (says('start') && !ofOther)) return 'its name says that the field holds from this date';
  if (says('changed')) return 'its name says that this is when the field was recorded or changed';
  return says('date', 'year') && !ofOther ? 'its name and its values say that it is a date' : undefined;
}

const WEIGHTS = { observed: 3, valid: 1.5, start: 0.5, application: 0.2, unknown: -0.4 };

/** When the boundary held: the date of its observation, the start of its validity, its last change, or its year. */
export function chooseDate(columns: Evidence[]): Choice[] {
  const dated = columns
    .filter(({ says }) => !says('end', 'event', 'other', 'place', 'id', 'code', 'number', 'variety'))
    .filter(({ says, measures }) => !measures && !(says('aside') && !says('observed', 'changed')))
    .flatMap((column) => datesIn(column) ?? []);
  const order = ranked(dated, (one) => {
    const sure = reasonFor(one) && !one.doubt;
    return (sure ? 10 : 0) + weigh(one.column, WEIGHTS) + (one.kind === 'date' ? 1 : 0) + 3 * one.column.filled;
  });
  const [best] = order;
  if (!best) return [];
  const why = reasonFor(best);
  const lack =
    best.column.filled < 0.5 ? 'most rows have none' : 'its name does not say that they are those of the boundary';
  const choice = choose(
    TARGET,
    best.column,
    best.doubt ?? why ?? `since it holds ${best.kind}s, but ${lack}`,
    best.steps,
  );
  return [why && !best.doubt ? choice : perhaps(choice)];
}
