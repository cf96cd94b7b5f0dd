import { isDeepStrictEqual } from 'node:util';
import { type Chunk, rangeOf, WHOLE } from '../chunks.js';
import { type ColumnType, commonType } from '../fields/columns.js';
import { EXACT } from '../fields/extensions.js';
import { type About, writeReference } from '../fields/metadata.js';
import { type Properties, setProperty, stringifyJson, type Value } from '../fields/value.js';
import { emptyExtent, extend, narrowest } from '../geo/extent.js';
import type { Box } from '../geo/shape.js';
import type { Collection } from '../store/folder.js';
import { BLOCK } from '../store/geopackage.js';
import { type Row, survey, type Traits } from './survey.js';

export interface TableColumn extends Traits {
  name: string;
  type: ColumnType;
  description: string | undefined;
}

/** One or several collections as rows, in the terms of fiboa 0.3. */
export interface Table {
  collections: Collection[];
  count: number;
  extent: Box;
  /** What all the collections say alike about themselves. What differs is in the rows. */
  about: Properties;
  columns: TableColumn[];
  /** Each collection in turn, along a Hilbert curve. */
  batches(): Generator<Row[]>;
}

const RESERVED = ['id', 'collection', 'geometry', 'bbox'];

function columnNameOf(name: string): string {
  return RESERVED.includes(name) ? `source:${name}` : name;
}

function membersOf({ providers = [], license, ...texts }: About): Properties {
  const names = providers.map(writeReference);
  return JSON.parse(
    JSON.stringify({
      ...texts,
      license: license && writeReference(license),
      ...(names.length > 1 ? { providers: names } : { provider: names[0] }),
    }),
  );
}

/** Reads the fields once, to find what their columns hold. A chunk has the columns of the whole. */
export function tableOf(collections: Collection[], chunk = WHOLE): Table {
  const abouts = collections.map(({ release }) => membersOf(release.info.about));
  const about = Object.fromEntries(
    Object.entries(abouts[0]!).filter(([key, value]) => abouts.every((other) => isDeepStrictEqual(other[key], value))),
  );

  function* batches(part: Chunk): Generator<Row[]> {
    for (const [i, { slug, release }] of collections.entries()) {
      const own = Object.fromEntries(Object.entries(abouts[i]!).filter(([key]) => !Object.hasOwn(about, key)));
      const [start, end] = rangeOf(part, release.info.fields);
      for (let offset = start; offset < end; offset += BLOCK) {
        yield release.page(offset, Math.min(BLOCK, end - offset)).map(({ id, identifier, shape, properties }) => {
          const values: Properties = { id, collection: slug, ...own };
          for (const name in properties) setProperty(values, columnNameOf(name), properties[name]!);
          if (identifier !== id) values[`${EXACT}id`] = identifier;
          return { shape, values };
        });
      }
    }
  }

  const declared = collections.flatMap(({ release }) =>
    release.info.columns.map((column) => ({ ...column, name: columnNameOf(column.name) })),
  );
  const traits = survey(
    batches(WHOLE),
    new Set(declared.filter(({ type }) => type === 'date-time').map(({ name }) => name)),
  );
  const columns = Array.from(traits, ([name, found]): TableColumn => {
    const stated = declared.filter((column) => column.name === name);
    const moved = abouts.some((members) => Object.hasOwn(members, name) && !Object.hasOwn(about, name));
    const kinds = [
      ...stated.map(({ type }) => type),
      ...(moved || stated.length === 0 ? [name === 'providers' ? ('json' as const) : ('string' as const)] : []),
    ];
    const type = found.beyondInteger ? 'mixed' : commonType([...new Set(kinds)]);
    return { name, type, description: stated.find(({ description }) => description)?.description, ...found };
  });
  const extent = emptyExtent();
  for (const { release } of collections) extend(extent, release.info.extent);
  return {
    collections,
    count: traits.get('id')!.count,
    extent: narrowest(extent),
    about,
    columns,
    batches: () => batches(chunk),
  };
}

export function valueIn({ values }: Row, name: string): Value | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** A value in a format that has no lists, objects or mixed columns. */
export function asText(value: Value): string {
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

/** Names for a format that ignores letter case, and has taken some for itself. */
export function distinctNames(columns: TableColumn[], taken: string[]): string[] {
  const used = new Set(taken);
  return columns.map(({ name }) => {
    let free = name || '_';
    while (used.has(free.toLowerCase())) free += '_';
    used.add(free.toLowerCase());
    return free;
  });
}
