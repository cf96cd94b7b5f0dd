import { quote } from '../errors.js';
import { readNumber } from '../fields/fiboa.js';
import { readMetadata } from '../fields/metadata.js';
import { type Properties, setProperty, type Value } from '../fields/value.js';
import type { Source, SourceRow } from '../read/source.js';
import { declarationsOf, headerOf } from './describe.js';
import type { Note } from './fiboa.js';
import { nearest } from './load.js';
import type { Column, Mapping, Placed } from './mapping.js';
import type { Condition } from './schema.js';
import { extractStep, Misfit, stepsFor } from './steps.js';
import { takesText } from './wishes.js';

/** A source seen through a mapping, as if it were a fiboa 0.3 file. */
export interface Mapper extends Pick<Source, 'header' | 'declarations'> {
  keeps(row: SourceRow): boolean;
  map(row: SourceRow, note: Note): SourceRow;
}

/** With `asTyped`, a value that a reader has given a type is the text that it was. */
type Reader = (row: SourceRow, asTyped: boolean) => Value;
type Finder = (
  name: string | number,
  at: Placed & { optional?: boolean | undefined },
  key: string,
  nulls?: (string | number)[],
) => Reader;

/** `columns` are the names of the source's columns. Throws if the mapping names another. */
export function createMapper(mapping: Mapping, source: Source, columns: string[], fallbackName: string): Mapper {
  const { constants } = readMetadata(source.header);
  const known = [...new Set([...columns, ...Object.keys(constants)])];
  const actual = (name: string | number): string | undefined =>
    known.find((column) => column === String(name)) ??
    known.find((column) => column.toLowerCase() === String(name).toLowerCase());

  const find: Finder = (name, { fault, optional }, key, nulls = []) => {
    const column = actual(name);
    if (column === undefined && optional) return () => null;
    if (column === undefined)
      throw fault(`the source has no column ${quote(String(name))}.${nearest(String(name), known)}`, key);
    const isNull = matcherOf(['', ...(mapping.nulls ?? []), ...nulls]);
    return ({ id, properties, texts }, asTyped) => {
      const stated = Object.hasOwn(properties, column) ? properties[column] : column === 'id' ? id : undefined;
      const value = stated ?? (Object.hasOwn(constants, column) ? constants[column]! : null);
      const tidy = typeof value === 'string' ? value.trim() : value;
      const typed = texts && Object.hasOwn(texts, column) ? texts[column]! : tidy;
      if (typeof tidy !== 'object' && (isNull(String(tidy)) || isNull(String(typed)))) return null;
      return asTyped ? typed : tidy;
    };
  };

  const tests = mapping.filter.map((condition) => testFor(condition, find(condition.column, condition, 'column')));
  const rules = mapping.columns.map((column) => ({
    column,
    read: startOf(column, readerFor(column, mapping.variant, find)),
    convert: converterFor(column),
  }));
  return {
    header: { ...aboutOf(source.header), ...headerOf(mapping, fallbackName) },
    declarations: declarationsOf(
      mapping,
      ({ from }) => source.declarations.get(actual([from!].flat()[0]!) ?? '')?.type,
    ),
    keeps: (row) => row.fault !== undefined || tests.every((test) => test(row)),
    map(row, note) {
      const properties: Properties = {};
      for (const { column, read, convert } of rules) {
        const raw = read(row);
        try {
          const value = raw === null ? (column.default ?? null) : convert(raw);
          if (value !== null) setProperty(properties, column.name, value);
        } catch (error) {
          if (!(error instanceof Misfit)) throw error;
          // With these steps, the mapping may mean to keep the source's value private.
          const dropped = column.pairs ?? column.extract;
          note(
            `the value for "${column.name}" ${error.message}, so ${dropped ? 'there is none' : `it is published as the column "source:${column.name}"`}`,
            quote(raw),
          );
          if (!dropped) properties[`source:${column.name}`] = raw;
        }
      }
      return { geometry: row.geometry, line: row.line, properties };
    },
  };
}

/** What the source says about itself holds where the mapping is silent. */
function aboutOf(header: Properties): Properties {
  const { title, description, license, attribution, providers } = readMetadata(header).about;
  return JSON.parse(JSON.stringify({ title, description, license, attribution, provider: providers }));
}

/** Text matches exactly. A number matches however it is spelt, as 51 does "051" and "51.0". */
function matcherOf(values: (string | number | boolean)[]): (text: string) => boolean {
  const [texts, numbers] = [
    new Set(values.map(String)),
    new Set<unknown>(values.filter((value) => typeof value === 'number')),
  ];
  return (text) =>
    texts.has(text) || (numbers.size > 0 && /^[+-]?\d+(\.\d+)?$/.test(text) && numbers.has(Number(text)));
}

function testFor({ is, not, matches, min, max, present }: Condition, read: Reader): (row: SourceRow) => boolean {
  const [wanted, unwanted] = [is, not].map((values) => (values === undefined ? undefined : matcherOf([values].flat())));
  const pattern = matches === undefined ? undefined : new RegExp(matches, 'u');
  return (row) => {
    const value = read(row, false);
    if (value === null) return present !== true && [wanted, pattern, min, max].every((demand) => demand === undefined);
    const inRange =
      (min === undefined && max === undefined) ||
      ((readNumber(value) ?? Number.NaN) >= (min ?? -Infinity) && readNumber(value)! <= (max ?? Infinity));
    const texts = [value, read(row, true)].map(String);
    return (
      present !== false &&
      inRange &&
      texts.some((text) => wanted?.(text) ?? true) &&
      !texts.some((text) => unwanted?.(text)) &&
      texts.some((text) => pattern?.test(text) ?? true)
    );
  };
}

/** The value that a rule's steps start from. A table's key may be the number, as 1.5 is for "1,50". */
function startOf(column: Column, read: Reader): (row: SourceRow) => Value {
  const asTyped = takesText(column);
  const { pairs } = column;
  if (!pairs) return (row) => read(row, asTyped);
  return (row) => {
    const [text, value] = [read(row, true), read(row, false)];
    return !pairs.has(String(text)) && pairs.has(String(value)) ? value : text;
  };
}

function readerFor(column: Column, variant: string | undefined, find: Finder): Reader {
  const { from, template, value, nulls, fault } = column;
  if ([from, template, value].filter((source) => source !== undefined).length !== 1)
    throw fault(`${quote(column.name)} needs exactly one of "from", "template" and "value".`);
  const variantName = (key: string): string => {
    if (variant === undefined) throw fault('{variant} needs --variant, or "variants" in the mapping.', key);
    return variant;
  };
  if (value !== undefined) {
    const constant = typeof value === 'string' ? value.replace(/\{variant\}/g, () => variantName('value')) : value;
    return () => constant;
  }
  if (from !== undefined) {
    const readers = [from].flat().map((name) => find(name, column, 'from', nulls));
    return (row, asTyped) => readers.reduce<Value>((found, read) => found ?? read(row, asTyped), null);
  }
  const parts = template!.split(/\{([^{}]+)\}/).map((part, i): Reader => {
    if (i % 2 === 0 || part === 'variant') {
      const text = i % 2 === 0 ? part : variantName('template');
      return () => text;
    }
    const [, name = '', width = 0] = /^(.*?)(?::(\d\d?))?$/.exec(part)!;
    const read = find(name, column, 'template', nulls);
    return (row) => read(row, true)?.toString().padStart(Number(width), '0') ?? null;
  });
  return (row) => {
    const texts = parts.map((part) => part(row, true));
    return texts.includes(null) ? null : texts.join('');
  };
}

function converterFor(column: Column): (value: Value) => Value {
  const { extract, split } = column;
  const steps = stepsFor(column);
  const first = extract === undefined ? undefined : extractStep(extract);
  const each = (item: Value): Value =>
    steps.reduce<Value>((value, step) => (value === null ? null : step(value)), item);
  return (raw) => {
    const value = first ? first(raw) : raw;
    const items =
      split === undefined || Array.isArray(value)
        ? value
        : String(value)
            .split(split)
            .map((item) => item.trim())
            .filter(Boolean);
    return Array.isArray(items) ? items.map(each).filter((item) => item !== null) : each(items);
  };
}
