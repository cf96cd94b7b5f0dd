import { shareOf } from '../../fields/together.js';
import { type Choice, choose, type Evidence, perhaps, ranked } from './evidence.js';
import { FLIK } from './standard.js';

const UUID = /^\{?[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i;
const CHECK = 'check that it stays the same from year to year';

const isUnique = ({ values, cells }: Evidence): boolean => values.length === cells.length;

/** Numbers from 1, with few gaps, which the next export may well give to other fields. */
function countsRows({ values }: Evidence): boolean {
  return (
    values.some((value) => value === '0' || value === '1') &&
    values.every((value) => /^\d+$/.test(value) && Number(value) <= 2 * values.length)
  );
}

/** Each row has the next number, as an export gives them from wherever its counter stood. */
function isConsecutive({ cells }: Evidence): boolean {
  return (
    cells.length >= 10 &&
    shareOf(
      cells.slice(1).map((cell, row) => Number(cell) - Number(cells[row])),
      (step) => step === 1,
    ) >= 0.9
  );
}

/** A GeoPackage numbers its rows in a first column, which may be called "id". */
function isTableKey({ name, type, cells }: Evidence, all: Evidence[], format: string): boolean {
  const rises = (cell: string | null, row: number): boolean => row === 0 || Number(cell) > Number(cells[row - 1]);
  return format === 'GeoPackage' && name === 'id' && name === all[0]?.name && type === 'integer' && cells.every(rises);
}

/** How well a column's name and values suit a field's id. Under 1, they give no reason to take it. */
function rank(column: Evidence): number {
  const { says, meanings, values } = column;
  const only = (...allowed: string[]): boolean => [...meanings].every((meaning) => allowed.includes(meaning));
  const counting = countsRows(column);
  if (says('other', 'place', 'year', 'date', 'area', 'perimeter', 'variety', 'hcat') && !says('field', 'id')) return 0;
  if (says('other', 'name') || (says('crop', 'use') && !says('id', 'field'))) return 0;
  if (says('inspire') || /^https?:/.test(values[0]!)) return says('id') ? 2 : 0;
  if (says('field') && says('id')) return 8;
  // With a prefix, it is the key of the agency's own database.
  if (says('software') && !counting && /^[a-z]+_oid$/i.test(column.name)) return 4;
  if (says('software')) return counting || says('area', 'perimeter') ? 0.5 : 1.5;
  if (says('id') && only('id', 'own')) return counting ? 4.5 : 7;
  if (counting && !says('field')) return 0.5;
  if (values.every((value) => FLIK.test(value))) return 5;
  if (says('field') && (says('number', 'code') || only('field'))) return 6;
  if (says('id')) return says('block') ? 3.5 : says('place') ? 0 : isConsecutive(column) ? 2.5 : 4;
  if (values.every((value) => UUID.test(value))) return 3;
  if (says('block')) return says('number', 'code') || only('block') ? 3 : 0.5;
  if (says('field')) return 2;
  return says('number', 'code') && only('number', 'code', 'own') && values.length >= 20 ? 1 : 0.5;
}

/** Such as "1A", which is unique only by chance in a small file. */
function isLocal({ values }: Evidence): boolean {
  return values.every(({ length }) => length <= 4) && values.some((value) => /\D/.test(value) || Number(value) < 100);
}

function joined(parts: Evidence[]): Choice | undefined {
  const { cells } = parts[0]!;
  const ids = new Set(cells.map((_, row) => parts.map((part) => part.cells[row]).join('_')));
  if (ids.size < cells.length || parts.some(({ name }) => /[{}]|:\d\d?$|^variant$/.test(name))) return undefined;
  const columns = parts.map(({ name }) => name);
  const rule = { template: columns.map((name) => `{${name}}`).join('_') };
  return { target: 'id', rule, columns, why: `together they differ in every row; ${CHECK}` };
}

/** A block with the field's number in it, or a register's whole path from the province down to the field. */
function composite(columns: Evidence[], fields: Evidence[]): Choice | undefined {
  const blocks = columns.filter(
    ({ says, values }) =>
      (says('block') || values.every((value) => FLIK.test(value))) && !says('type', 'group', 'use', 'other'),
  );
  const numbersFirst = ranked(fields, ({ says }) => Number(says('id', 'number')));
  const pairs = numbersFirst.flatMap((field) =>
    blocks.filter((block) => block !== field).map((block) => [block, field]),
  );
  const path = columns.filter(
    (column) =>
      (column.says('place', 'block') || fields.includes(column)) && column.values.every((value) => /^\d+$/.test(value)),
  );
  const hasPath =
    path.length <= 8 && path.some(({ says }) => says('place')) && path.some((one) => fields.includes(one));
  for (const parts of hasPath && path.length > 2 ? [path, ...pairs] : pairs.slice(0, 20)) {
    const choice = joined(parts);
    if (choice) return choice;
  }
  return undefined;
}

/** "Parcel" also means a piece of the land register. In a small cut of a large table, each may be there once by chance. */
function mayHoldSeveral({ name, cells }: Evidence, columns: Evidence[]): boolean {
  const showsCut = (key: Evidence): boolean =>
    key.says('software') && isUnique(key) && key.values.every((value) => Number(value) > 1000 * cells.length);
  return /^parcel\W?_?(id|nr|no)$/i.test(name) && columns.some(showsCut);
}

/** The column that is named like an id and differs in every row, or several that do together. */
export function chooseId(all: Evidence[], personal: Evidence[], format: string): Choice[] {
  const columns = all.filter(
    ({ filled, measures, type, values }) =>
      filled === 1 &&
      !measures &&
      ['string', 'integer', 'double', 'decimal', 'mixed'].includes(type) &&
      (type === 'string' || !values.some((value) => /^-?\d*\.\d+(e|$)/.test(value))),
  );
  const pointsOf = (column: Evidence): number => (isTableKey(column, all, format) ? 0.5 : rank(column));
  const [best] = ranked(columns.filter(isUnique), pointsOf);
  const points = best ? pointsOf(best) : 0;
  const fields = columns.filter(({ says }) => says('field') && !says('name', 'type', 'crop', 'use', 'area', 'other'));
  const inBlock = best && fields.includes(best) && !best.says('id') && isLocal(best);
  const weak = !best || points < 3 || (countsRows(best) && !best.says('field'));
  const several = inBlock ? composite(columns, [best]) : weak ? composite(columns, fields) : undefined;
  if (several) {
    // Where each holder numbers their own fields, two of them may give one number in the same block.
    const last = columns.find(({ name }) => name === several.columns.at(-1))!;
    const byHolder =
      several.columns.length === 2 && !isUnique(last) && personal.some((one) => !isUnique(one) && joined([one, last]));
    return [byHolder ? perhaps({ ...several, why: `but ${last.name} seems to be numbered by each holder` }) : several];
  }
  if (best && mayHoldSeveral(best, columns))
    return [perhaps(choose('id', best, 'but a parcel may hold several fields, and these few rows cannot show that'))];
  if (best && points >= 1) return [choose('id', best, `it is named like an id and differs in every row; ${CHECK}`)];
  if (!best || points === 0) return [];
  const why =
    countsRows(best) || isTableKey(best, all, format)
      ? 'but it may only number the rows'
      : 'since it differs in every row';
  return [perhaps(choose('id', best, why))];
}
