import { quote } from '../errors.js';
import type { Declaration, RdfForm } from '../fields/columns.js';
import { CORE_SCHEMAS, EXTENSIONS } from '../fields/extensions.js';
import { isKnown } from '../fields/fiboa.js';
import { PREFIXES } from '../fields/prefixes.js';
import type { PropertySchema } from '../fields/sdl.js';
import type { Properties } from '../fields/value.js';
import type { Column, Mapping } from './mapping.js';

const isOwn = ({ name }: Column): boolean => name !== 'id' && !isKnown(name);

/** The collection-level members of the fiboa 0.3 file that the mapping makes. */
export function headerOf(mapping: Mapping, fallbackName: string): Properties {
  const { columns, variant = '' } = mapping;
  const filled = (text: string): string => text.replaceAll('{variant}', variant);
  const about = (['title', 'description', 'license', 'attribution', 'provider'] as const).flatMap((key) => {
    const value = mapping[key];
    return value === undefined ? [] : [[key, Array.isArray(value) ? value.map(filled) : filled(value)]];
  });
  const collection = filled(mapping.collection ?? fallbackName);
  const known = columns.map(({ name }) => name).filter(isKnown) as string[];
  const used = EXTENSIONS.filter(
    ({ prefix, required }) =>
      known.some((name) => name.startsWith(prefix)) && required.every((name) => known.includes(name)),
  );
  const urls = [...CORE_SCHEMAS, ...used.map(({ url }) => url)];
  const custom = {
    required: columns.filter(({ required }) => required).map(({ name }) => name),
    properties: Object.fromEntries(columns.filter(isOwn).map((column) => [column.name, schemaOf(column)])),
  };
  return JSON.parse(
    JSON.stringify({
      ...Object.fromEntries(about),
      collection,
      schemas: { [collection]: urls },
      'schemas:custom': custom,
    }),
  );
}

function schemaOf({ type, date, unit, decimal, split, description, schema }: Column): PropertySchema {
  const item = { type: type ?? (date ? 'date-time' : unit || decimal ? 'double' : undefined) };
  return { ...(split === undefined ? item : { type: 'array', items: item }), description, ...schema };
}

/** The source's type of each column that is only renamed, and how each is written in RDF. */
export function declarationsOf(
  { columns }: Mapping,
  sourceType: (column: Column) => Declaration['type'],
): Map<string, Declaration> {
  const taken = new Map<string, string>();
  return new Map(
    columns.map((column) => {
      const rdf = rdfFormOf(column);
      const use = rdf?.property && `${rdf.property} ${rdf.language ?? ''}`;
      if (use && taken.has(use))
        throw column.fault(
          `${quote(taken.get(use))} has this property already. Two columns can share one only in different languages.`,
          'property',
        );
      if (use) taken.set(use, column.name);
      const { from, extract, split, pad, pairs, date, decimal, unit, type, default: fallback } = column;
      const unchanged =
        from !== undefined &&
        [extract, split, pad, pairs, date, decimal, unit, type, fallback].every((step) => step === undefined);
      return [column.name, { type: unchanged ? sourceType(column) : undefined, rdf }];
    }),
  );
}

const RESERVED = new RegExp(
  `^(${PREFIXES.geo}|${PREFIXES.rdf}type$|${PREFIXES.dct}(identifier|isPartOf)$)|/def/field#`,
);
const PROPERTY = /^https?:\/\/[\w.~:/%-]+[/#][A-Za-z_][\w-]*$/;

function rdfFormOf(column: Column): RdfForm | undefined {
  const { name, language, scheme, iri, fault } = column;
  const given = (['property', 'language', 'scheme', 'iri'] as const).filter((key) => column[key] !== undefined);
  if (given.length === 0) return undefined;
  const refused = isOwn(column)
    ? undefined
    : given.find((key) => key !== 'language' || !['crop:name', 'determination:details'].includes(name));
  if (refused) throw fault(`${quote(name)} has RDF terms of its own, and takes no "${refused}".`, refused);
  if (given.filter((key) => key !== 'property').length > 1)
    throw fault('a column can have only one of "language", "scheme" and "iri".');
  if (iri !== undefined && iri !== '{value}' && !/^(https?:\/\/[\w.:-]+\/|urn:)[\w.~:/?=&%#{}-]*$/.test(iri)) {
    throw fault('"iri" must be like https://example.org/soil/{value}, or just {value}.', 'iri');
  }
  const property = column.property?.replace(
    /^(\w+):(?!\/\/)/,
    (written, prefix: string) => (PREFIXES as Record<string, string>)[prefix] ?? written,
  );
  if (property !== undefined && !PROPERTY.test(property))
    throw fault(
      `"property" must be an IRI that ends in a name, or start with one of ${Object.keys(PREFIXES).join(':, ')}:.`,
      'property',
    );
  if (property !== undefined && RESERVED.test(property))
    throw fault(`Fieldgraph writes ${column.property} itself.`, 'property');
  return { property, language: language?.toLowerCase(), scheme, template: iri };
}
