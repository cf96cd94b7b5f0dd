import type { ColumnType, Declaration } from './columns.js';
import { isObject, type Properties, printable, setProperty, type Value } from './value.js';

/** A name, a web address, or both. fiboa 0.3 writes it as `Name <https://…>`. */
export interface Reference {
  name?: string | undefined;
  url?: string | undefined;
}

/** What is said about a collection as a whole. */
export interface About {
  title?: string | undefined;
  description?: string | undefined;
  license?: Reference | undefined;
  attribution?: string | undefined;
  providers?: Reference[] | undefined;
}

/** A file's collection-level data, in one form for every fiboa version. */
export interface Metadata {
  /** The version of fiboa 0.1 or 0.2 that the file declares. There `area` is in hectares. */
  earlyVersion: string | undefined;
  /** The name of the collection that rows without a `collection` belong to. */
  name: string | undefined;
  about: About;
  /** The schema URLs of each collection, or under '' those of all. */
  schemas: Map<string, string[]>;
  declarations: Map<string, Declaration>;
  /** The schema of the file's own columns, unchecked. */
  customSchema: Value | undefined;
  /** All collection-level members. */
  members: Properties;
  /** Properties that every feature shares. */
  constants: Properties;
}

export const ABOUT_KEYS = ['title', 'description', 'license', 'attribution', 'provider', 'providers'];

/** Members that describe the file or the response it was saved from, and say nothing about a field. */
export const ENVELOPE_KEYS = new Set([
  ...['type', 'id', 'name', 'bbox', 'crs', 'links', 'assets', 'extent', 'summaries', 'keywords', 'fiboa'],
  ...['schemas', 'schemas:custom', 'fiboa_version', 'fiboa_extensions', 'fiboa_custom_schemas'],
  ...['stac_version', 'stac_extensions', 'numberMatched', 'numberReturned', 'totalFeatures', 'timeStamp'],
  ...['xy_coordinate_resolution', 'z_coordinate_resolution', 'exceededTransferLimit'],
]);

export function readMetadata(header: Properties): Metadata {
  const members = { ...header, ...(isObject(header.fiboa) ? header.fiboa : {}) };
  const constants: Properties = {};
  for (const [key, value] of Object.entries(members)) {
    if (!ENVELOPE_KEYS.has(key) && !ABOUT_KEYS.includes(key) && key !== 'collection')
      setProperty(constants, key, value);
  }
  const schemas = readSchemas(members);
  const onlyListed = schemas.size === 1 ? [...schemas.keys()][0] : undefined;
  const declared =
    text(members.fiboa_version) ?? /fiboa[^ ]*\/specification\/v([\d.]+)/.exec(schemas.get('')?.join(' ') ?? '')?.[1];
  const about = readAbout(members);
  return {
    earlyVersion: declared && /^v?0\.[012](\.|$)/.test(declared) ? declared : undefined,
    name: text(members.collection) ?? (onlyListed || text(members.id)?.replace(/\.(geo)?(parquet|json)$/, '')),
    about: { ...about, title: about.title ?? text(members.name) },
    schemas,
    declarations: readDeclarations(members['schemas:custom'] ?? members.fiboa_custom_schemas),
    customSchema: members['schemas:custom'] ?? members.fiboa_custom_schemas,
    members,
    constants,
  };
}

export function readAbout(members: Properties): About {
  const providers = [members.provider, members.providers].flat().flatMap((provider) => readReference(provider) ?? []);
  return {
    title: text(members.title),
    description: text(members.description),
    license: readLicense(members),
    attribution: text(members.attribution),
    providers: providers.length > 0 ? providers : undefined,
  };
}

/** STAC writes "proprietary" or "other" for any licence without an SPDX id, and links to the real one. */
function readLicense({ license, links }: Properties): Reference | undefined {
  const stated = readReference(license);
  const link = [links].flat().find((item): item is Properties => isObject(item) && item.rel === 'license');
  if (!link) return stated;
  const placeholder = /^(proprietary|other|various)$/.test(stated?.name ?? 'other');
  return { name: placeholder ? text(link.title) : stated?.name, url: stated?.url ?? text(link.href) };
}

export function readReference(value: Value | undefined): Reference | undefined {
  if (isObject(value)) {
    const reference = { name: text(value.name) ?? text(value.title), url: text(value.url) ?? text(value.href) };
    // The converter lists itself as a "processor", which makes it no provider of the data.
    const tool = Array.isArray(value.roles) && value.roles.join() === 'processor';
    return !tool && (reference.name ?? reference.url) ? reference : undefined;
  }
  const written = text(value);
  if (written === undefined) return undefined;
  if (/^https?:\/\/\S+$/.test(written)) return { url: written };
  const open = written.endsWith('>') ? written.lastIndexOf('<') : -1;
  return open < 0 ? { name: written } : { name: text(written.slice(0, open)), url: written.slice(open + 1, -1) };
}

export function writeReference({ name, url }: Reference): string {
  return name && url ? `${name} <${url}>` : (name ?? url ?? '');
}

function readSchemas({ schemas, fiboa_extensions }: Properties): Map<string, string[]> {
  const urls = (list: Value): string[] => [list].flat().flatMap((url) => text(url) ?? []);
  if (isObject(schemas)) return new Map(Object.entries(schemas).map(([name, list]) => [name, urls(list)]));
  const list = schemas ?? fiboa_extensions;
  return new Map(list ? [['', urls(list)]] : []);
}

const SCHEMA_TYPES: [RegExp, ColumnType][] = [
  [/^u?int\d+$/, 'integer'],
  [/^(float|double)$/, 'double'],
  [/^(string|enum)$/, 'string'],
  [/^binary$/, 'binary'],
  [/^date$/, 'date'],
  [/^date-time$/, 'date-time'],
];

function readDeclarations(schema: Value | undefined): Map<string, Declaration> {
  const properties = isObject(schema) && isObject(schema.properties) ? Object.entries(schema.properties) : [];
  return new Map(
    properties.map(([name, property]) => {
      const { type, description }: Properties = isObject(property) ? property : {};
      return [
        name,
        { type: SCHEMA_TYPES.find(([names]) => names.test(text(type) ?? ''))?.[1], description: text(description) },
      ];
    }),
  );
}

function text(value: Value | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'number'
    ? printable(String(value)).trim() || undefined
    : undefined;
}
