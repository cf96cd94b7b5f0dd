import { type ColumnType, commonType, type Declaration, kindOf } from '../fields/columns.js';
import { readNumber } from '../fields/fiboa.js';
import { personalData } from '../fields/personal.js';
import { type Properties, stringifyJson, type Value } from '../fields/value.js';
import { UNITS } from './schema.js';

export interface ProfiledRow {
  properties: Properties;
  /** Of the geometry. */
  area: number | null;
  perimeter: number | null;
}

export interface ColumnProfile {
  name: string;
  type: ColumnType;
  /** The share of rows that have a value. */
  filled: number;
  distinct: number;
  examples: Value[];
  /** What personal data it seems to hold. */
  personal?: string | undefined;
  /** The measure of the geometry that its numbers agree with. */
  measures?: { what: 'area' | 'perimeter'; unit: keyof typeof UNITS; agreement: number } | undefined;
}

const MEASURES = { area: ['m2', 'ha', 'acre', 'a', 'km2'], perimeter: ['m', 'km', 'ft'] } as const;

const keyOf = (value: Value): string => (typeof value === 'object' ? stringifyJson(value) : String(value));
const valueIn = ({ properties }: ProfiledRow, name: string): Value =>
  Object.hasOwn(properties, name) && properties[name] !== '' ? properties[name]! : null;

export function profileColumns(rows: ProfiledRow[], declarations: Map<string, Declaration>): ColumnProfile[] {
  const names = new Set(declarations.keys());
  for (const { properties } of rows) for (const name in properties) names.add(name);
  return [...names].map((name) => {
    const declared = declarations.get(name)?.type;
    const values = rows.map((row) => valueIn(row, name)).filter((value) => value !== null);
    const distinct = [...new Map(values.map((value) => [keyOf(value), value])).values()];
    const kinds = [...new Set(distinct.map((value) => kindOf(value, declared)))];
    return {
      name,
      type: kinds.length > 0 ? commonType(kinds) : (declared ?? 'string'),
      filled: values.length / (rows.length || 1),
      distinct: distinct.length,
      examples: distinct.slice(0, 3),
      personal: personalData(name, distinct.slice(0, 100)),
      measures: measureOf(rows.slice(0, 2000), name),
    };
  });
}

/** The unit in which most of a column's numbers are within a tenth of the geometry's area or perimeter. */
function measureOf(rows: ProfiledRow[], name: string): ColumnProfile['measures'] {
  const candidates = (['area', 'perimeter'] as const).flatMap((what) => {
    const ratios = rows.flatMap((row) => {
      const number = readNumber(valueIn(row, name));
      return number && row[what] ? row[what] / number : [];
    });
    return MEASURES[what].map((unit) => {
      const agreeing = ratios.filter((ratio) => Math.abs(ratio / UNITS[unit] - 1) < 0.1).length;
      return { what, unit, agreement: agreeing / Math.max(ratios.length, rows.length / 2) };
    });
  });
  return candidates.filter(({ agreement }) => agreement >= 0.6).sort((a, b) => b.agreement - a.agreement)[0];
}

const ID_WORDS = [
  /^id$/i,
  /^(flik|localid|uniqueid)$/i,
  /^(?!objectid|fid|gml_|ogc_).*(id$|^id_|ident|tunnus)/i,
  /id|nr|num|code|key|bet$/i,
];

/** The column whose values all differ, or failing that two that do together. Columns that are named like ids come first. */
export function findKey(rows: ProfiledRow[], columns: ColumnProfile[]): string[] | undefined {
  const rank = ({ name }: ColumnProfile): number =>
    (ID_WORDS.findIndex((word) => word.test(name)) + ID_WORDS.length + 1) % (ID_WORDS.length + 1);
  const usable = columns
    .filter(({ filled, measures, personal }) => filled === 1 && !measures && !personal)
    .filter(
      ({ name, type }) =>
        type === 'string' ||
        rows.every((row) => typeof valueIn(row, name) === 'bigint' || Number.isInteger(valueIn(row, name))),
    )
    .sort((a, b) => rank(a) - rank(b));
  const single = usable.find(({ distinct }) => distinct === rows.length);
  if (single) return [single.name];
  const parts = usable.filter((column) => rank(column) < ID_WORDS.length && column.distinct > 1).slice(0, 8);
  const pairs = parts.flatMap((first, i) => parts.slice(i + 1).map((second) => [first.name, second.name]));
  return pairs.find(
    (pair) => new Set(rows.map((row) => pair.map((name) => valueIn(row, name)).join('_'))).size === rows.length,
  );
}
