import { quote } from '../errors.js';
import { EXACT } from '../fields/extensions.js';
import { EARLIER_NAMES, isKnown, KNOWN_PROPERTIES, type KnownName, readNumber } from '../fields/fiboa.js';
import type { Metadata } from '../fields/metadata.js';
import { isObject, type Properties, setProperty, type Value } from '../fields/value.js';
import type { SourceRow } from '../read/source.js';
import { remembering } from '../remember.js';

/** A row in the terms of fiboa 0.3. */
export interface MappedRow {
  identifier: string | undefined;
  /** The id in the field's URI, if the row is from one of our exports and the two differ. */
  uriId?: string | undefined;
  /** Without nulls. A known property is present only with a value that fits it. */
  properties: Properties;
}

/** Tells the user of something that was done to the current row. */
export type Note = (message: string, example?: string) => void;

const HECTARE = 10_000;

/** Where a column goes, and how its values are read. */
interface Target {
  name: KnownName;
  read(value: Value): Value | undefined;
}

/** Maps the rows of a file in any fiboa version, or in none, and copies the collection-level properties to them. */
export function fiboaMapper(metadata: Metadata, note: Note): (row: SourceRow) => MappedRow {
  const targets = new Map<string, Target | undefined>();
  const targetOf = (column: string): Target | undefined => {
    if (!targets.has(column)) targets.set(column, findTarget(column, metadata));
    return targets.get(column);
  };

  function mapProperties(source: Properties, idColumn: string | undefined): Properties {
    const properties: Properties = {};
    for (const column in source) {
      const value = source[column]!;
      if (value === null || column === idColumn || (column === 'bbox' && isBox(value))) continue;
      const target = targetOf(column);
      const taken = target && target.name !== column && (source[target.name] ?? properties[target.name]) != null;
      // JSON reads 1e999 as Infinity, and could not write that again.
      if (!target || taken)
        setProperty(properties, column, value === Infinity || value === -Infinity ? String(value) : value);
      else if (!isBlank(value)) setKnown(properties, column, target, value);
    }
    return properties;
  }

  function setKnown(properties: Properties, column: string, { name, read }: Target, value: Value): void {
    const result = read(value);
    if (result !== undefined) properties[name] = result;
    else {
      const kept = column === name ? `source:${column}` : column;
      note(
        `"${column}" is not ${KNOWN_PROPERTIES[name].expected}, so it is published as the column "${kept}"`,
        quote(value),
      );
      properties[kept] = value;
    }
  }

  const constants = Object.entries(mapProperties(metadata.constants, undefined));
  return (row) => {
    const own = identifierOf(row.id);
    const idColumn = findIdColumn(row.properties, own);
    const properties = mapProperties(row.properties, idColumn);
    for (const [name, value] of constants) if (!Object.hasOwn(properties, name)) setProperty(properties, name, value);
    if (own === undefined && row.id != null && !isBlank(row.id)) properties['source:id'] = row.id;
    if (properties['determination:method'] === ADMINISTRATIVE) moveAdministrative(properties);
    const identifier = own ?? (idColumn && identifierOf(row.properties[idColumn]));
    const exact = restoreExact(properties);
    return exact === undefined ? { identifier, properties } : { identifier: exact, uriId: identifier, properties };
  };
}

const [EXACT_ID, ...EXACT_MEASURES] = ['id', 'metrics:area', 'metrics:perimeter'].map((name) => EXACT + name);

/** Takes back what one of our exports has set aside, and gives the source's own id if that is among it. */
function restoreExact(properties: Properties): string | undefined {
  for (const column of EXACT_MEASURES) {
    const exact = properties[column];
    if (typeof exact !== 'number') continue;
    const name = column.slice(EXACT.length);
    // Someone may have edited the measure since.
    if (Math.fround(exact) === Math.fround(Number(properties[name]))) properties[name] = exact;
    delete properties[column];
  }
  const identifier = identifierOf(properties[EXACT_ID!]);
  if (identifier !== undefined) delete properties[EXACT_ID!];
  return identifier;
}

/** A method until fiboa 0.2, and a category since. */
const ADMINISTRATIVE = 'administrative';

function moveAdministrative(properties: Properties): void {
  delete properties['determination:method'];
  properties.category = [...new Set([properties.category ?? [], ADMINISTRATIVE].flat())];
}

function findTarget(column: string, { earlyVersion }: Metadata): Target | undefined {
  const lower = column.trim().toLowerCase();
  // Only the file's version tells that a column called "area" is in hectares.
  if (earlyVersion && lower === 'area') return { name: 'metrics:area', read: readHectares };
  const name = earlyVersion && lower === 'perimeter' ? 'metrics:perimeter' : (EARLIER_NAMES.get(lower) ?? lower);
  if (!isKnown(name)) return undefined;
  const { read } = KNOWN_PROPERTIES[name];
  if (name === 'determination:method') {
    return {
      name,
      read: (value) => (String(value).trim().toLowerCase() === ADMINISTRATIVE ? ADMINISTRATIVE : read(value)),
    };
  }
  return { name, read: name === 'determination:datetime' ? remembering(read) : read };
}

function readHectares(value: Value): number | undefined {
  const hectares = readNumber(value);
  return hectares === undefined ? undefined : Number((hectares * HECTARE).toPrecision(15));
}

/** The column that holds the id. One that differs from a feature's own id is a property like any other. */
function findIdColumn(properties: Properties, own: string | undefined): string | undefined {
  return ['id', 'ID', 'Id'].find((column) => {
    const value = properties[column];
    const identifier = identifierOf(value);
    return identifier === undefined ? value !== undefined && isBlank(value) : (own ?? identifier) === identifier;
  });
}

function identifierOf(value: Value | undefined): string | undefined {
  return value === undefined || typeof value === 'object' || isBlank(value) ? undefined : String(value);
}

function isBlank(value: Value): boolean {
  return typeof value === 'string' ? value.trim() === '' : Array.isArray(value) && value.length === 0;
}

/** fiboa's `bbox` repeats the geometry, in the source's CRS. */
function isBox(value: Value): boolean {
  return isObject(value) ? 'xmin' in value && 'ymax' in value : Array.isArray(value) && [4, 6].includes(value.length);
}
