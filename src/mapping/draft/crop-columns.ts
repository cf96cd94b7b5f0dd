import { shareOf } from '../../fields/together.js';
import { type CropWords, cropWordsIn } from './crop-words.js';
import { type Evidence, weigh } from './evidence.js';

/** A column that could hold the crops' names. */
export interface Named extends Evidence {
  words: CropWords;
}

const MAX_CROPS = 2000;
const FLAG = /^([01jnsyx]|-1|true|false|yes|no|ja|nein|nee|oui|non|si)$/i;
const COEFFICIENT = /^[01]([.,]\d+)?$/;

/** Whether its name says that it is about something else than this season's main crop. */
function isAboutOther({ says, measures, type, values, name }: Evidence): boolean {
  const later = /(?<!\d)[2-9]$/.test(name) && !says('main') && !/_\d$/.test(name.length === 10 ? name : '');
  return (
    later ||
    says('other', 'variety', 'place', 'hcat', 'event', 'date', 'perimeter', 'unit') ||
    (says('aside', 'year', 'area') && !says('code', 'name') && !(says('area') && says('type'))) ||
    (says('aside') && !says('crop')) ||
    measures !== undefined ||
    !['string', 'integer', 'double', 'decimal', 'mixed'].includes(type) ||
    values.length > MAX_CROPS ||
    values.every((value) => FLAG.test(value)) ||
    values.every((value) => COEFFICIENT.test(value))
  );
}

const isWordy = (value: string): boolean =>
  /\p{L}{4}|\p{Lu}\p{Ll}{2}|\p{Ll}{3}|\p{Script=Han}/u.test(value) && !/^(https?|urn):/.test(value);

/** A code may be the end of a link to a code list. */
export const isLink = (value: string): boolean => /^https?:\/\/\S+[/#.=][\w-]+$/.test(value);
const isCode = (value: string): boolean => /^[\p{L}\d][\p{L}\d_./-]{0,11}$/u.test(value) || isLink(value);

/** Sorts the columns that could be about the crop into names and codes. */
export function cropColumns(columns: Evidence[]): { names: Named[]; codes: Evidence[] } {
  const [names, codes]: [Named[], Evidence[]] = [[], []];
  for (const column of columns.filter((one) => !isAboutOther(one))) {
    const { values, cells, says, type } = column;
    // Crops repeat, given rows enough.
    if (values.length >= 30 && values.length > 0.9 * cells.length && says('id', 'number', 'field', 'block')) continue;
    const wordy = shareOf(values, isWordy) >= 0.6;
    const words = wordy ? cropWordsIn(values) : undefined;
    // Some fields are named after a crop or a meadow.
    if (words && words.known < 0.8 && says('field') && says('name') && !says('crop', 'use', 'plant')) continue;
    const coded =
      shareOf(values, isCode) >= 0.95 && (type === 'string' || !values.some((value) => /\.\d{3}/.test(value)));
    const short = values.every((value) => /\d/.test(value) || value.length <= 4);
    if (words && !(coded && (short || says('code')) && words.known < 0.5)) names.push({ ...column, words });
    // A column that is called the code may hold words all the same.
    if (names.at(-1)?.name === column.name ? says('code') && !says('name') : coded) codes.push(column);
  }
  return { names, codes };
}

const WEIGHTS = { main: 1.5, confirmed: 0.3, group: -2.5, english: -1, block: -1, unknown: -0.3 };

/** How strongly a column's name says "the crop". */
export function nameScore(column: Evidence): number {
  const { says, name } = column;
  const subject = saysCrop(column) ? 4 : says('use') ? 2.5 : says('plant') ? 1.5 : 0;
  // Of a column for each year, the last.
  const year = Number(/(?<!\d)(?:20)?([0-4]\d)$/.exec(name)?.[1] ?? 0);
  return subject + weigh(column, WEIGHTS) + (subject > 0 ? year / 20 : 0);
}

/** Short for "Kulturcode". At the end of a name, the same letters are Czech crowns. */
export const abbreviatesCropCode = (name: string): boolean => /^kc[_ ]/i.test(name);

/** `original_code` and `original_name` are what EuroCrops calls the source's own crop. */
export function saysCrop({ name, says, meanings }: Evidence): boolean {
  const original = says('original') && says('code', 'name') && meanings.size === 2;
  return says('crop') || original || abbreviatesCropCode(name) || (says('plant') && says('code', 'field'));
}
