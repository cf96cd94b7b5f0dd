import { type ColumnType, commonType, type Declaration, kindOf } from '../fields/columns.js';
import { addToSample, emptySample, personalColumns } from '../fields/personal/sample.js';
import { type Properties, stringifyJson, type Value } from '../fields/value.js';
import type { Box } from '../geo/shape.js';
import { type Measure, measureOf } from './draft/agreement.js';

export interface ProfiledRow {
  properties: Properties;
  /** Of the geometry. */
  area: number | null;
  perimeter: number | null;
  box?: Box | undefined;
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
  measures?: Measure | undefined;
}

const MEASURED_ROWS = 2000;

const keyOf = (value: Value): string => (typeof value === 'object' ? stringifyJson(value) : String(value));

export function valueIn({ properties }: ProfiledRow, name: string): Value {
  return Object.hasOwn(properties, name) && properties[name] !== '' ? (properties[name] ?? null) : null;
}

export function profileColumns(rows: ProfiledRow[], declarations: Map<string, Declaration>): ColumnProfile[] {
  const names = new Set(declarations.keys());
  for (const { properties } of rows) for (const name in properties) names.add(name);
  const personal = personalIn(rows, names);
  const measured = rows.slice(0, MEASURED_ROWS);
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
      personal: personal.get(name),
      measures: measureOf(
        name,
        measured.map((row) => ({ ...row, value: valueIn(row, name) })),
      ),
    };
  });
}

function personalIn(rows: ProfiledRow[], names: Set<string>): Map<string, string> {
  const sample = emptySample();
  const empty = Object.fromEntries([...names].map((name) => [name, null]));
  for (const [index, { properties, box }] of rows.entries())
    addToSample(sample, index === 0 ? { ...empty, ...properties } : properties, box);
  return personalColumns(sample);
}
