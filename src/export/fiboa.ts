import { CORE_SCHEMAS, EXTENSIONS } from '../fields/extensions.js';
import { isKnown } from '../fields/fiboa.js';
import { ABOUT_KEYS, ENVELOPE_KEYS } from '../fields/metadata.js';
import type { Properties } from '../fields/value.js';
import type { Collection } from '../store/folder.js';
import type { Table, TableColumn } from './table.js';

/** How a table stands in a fiboa file. */
export interface FiboaLayout {
  /** The collection-level members. */
  header: Properties;
  /** What stays on the features. */
  columns: TableColumn[];
  /** The properties that a schema of every collection requires. */
  required: Set<string>;
}

const ONLY_ON_FEATURES = /^(id|category|metrics:.*|flik|fieldgraph:.*|features|__proto__)$/;
const SCHEMA_TYPES: Partial<Record<TableColumn['type'], string>> = {
  string: 'string',
  boolean: 'boolean',
  integer: 'int64',
  double: 'double',
  date: 'date',
  binary: 'binary',
};

/** An extension is named only where the collection has all that it requires. */
function extensionsOf({ release: { info } }: Collection): typeof EXTENSIONS {
  const counts = new Map(info.columns.filter(({ name }) => isKnown(name)).map(({ name, count }) => [name, count]));
  return EXTENSIONS.filter(
    ({ prefix, required }) =>
      [...counts.keys()].some((name) => name.startsWith(prefix)) &&
      required.every((name) => counts.get(name) === info.fields),
  );
}

/** fiboa's times are all UTC. */
export function isInstant({ type, zones, digits, name }: TableColumn): boolean {
  return type === 'date-time' && [...zones].join() === 'Z' && (digits <= 6 || isKnown(name));
}

/** In GeoJSON, fiboa's validator looks for a required property on each feature, even if it is constant. */
export function fiboaLayout(
  { collections, columns: all, about, count }: Table,
  encoding: 'geojson' | 'parquet',
): FiboaLayout {
  const extensions = collections.map(extensionsOf);
  const everywhere = EXTENSIONS.filter((extension) => extensions.every((own) => own.includes(extension)));
  const schemaType = (column: TableColumn): string | undefined =>
    isInstant(column) ? 'date-time' : column.name === 'hcat:code' ? 'uint32' : SCHEMA_TYPES[column.type];
  const needed = ['collection', ...extensions.flat().flatMap(({ required }) => required)];
  const shared = all.filter(
    (column) =>
      column.constant !== undefined &&
      column.count === count &&
      (count > 1 || column.name === 'collection') &&
      (isKnown(column.name) || schemaType(column)) &&
      !(encoding === 'geojson' && needed.includes(column.name)) &&
      !ONLY_ON_FEATURES.test(column.name) &&
      !ENVELOPE_KEYS.has(column.name) &&
      !ABOUT_KEYS.includes(column.name),
  );
  // fiboa's validator needs every collection's schemas to give each column a type.
  const defined = (name: string): boolean =>
    ['id', 'collection'].includes(name) ||
    (isKnown(name) &&
      EXTENSIONS.every((extension) => !name.startsWith(extension.prefix) || everywhere.includes(extension)));
  const custom = all
    .filter((column) => !defined(column.name) && schemaType(column))
    .map((column): [string, Properties] => [
      column.name,
      {
        type: schemaType(column)!,
        // Vecorel's GeoJSON schema takes a double to be positive, unless it is given another minimum.
        ...(column.type === 'double' && { minimum: -Number.MAX_VALUE }),
        ...(column.description && { description: column.description }),
      },
    ]);
  // It takes a list at collection level for a column, unless it is told that the list belongs there.
  if (about.providers) custom.push(['providers', { type: 'array', items: { type: 'string' } }]);
  const header = {
    ...about,
    schemas: Object.fromEntries(
      collections.map(({ slug }, i) => [slug, [...CORE_SCHEMAS, ...extensions[i]!.map(({ url }) => url)]]),
    ),
    ...(custom.length > 0 && {
      'schemas:custom': {
        $schema: 'https://vecorel.org/sdl/v0.2.0/schema.json',
        ...(about.providers !== undefined && { collection: { providers: true } }),
        properties: Object.fromEntries(custom),
      },
    }),
    ...Object.fromEntries(shared.map(({ name, constant }) => [name, constant])),
  };
  return {
    header,
    columns: all.filter((column) => !shared.includes(column)),
    required: new Set(['id', 'collection', ...everywhere.flatMap(({ required }) => required)]),
  };
}
