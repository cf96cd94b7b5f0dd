import { quote } from '../errors.js';
import type { Metadata } from '../fields/metadata.js';
import { documentSchema, type PropertySchema, type SchemaDocument } from '../fields/sdl.js';
import type { Value } from '../fields/value.js';
import type { SourceRow } from '../read/source.js';
import { EARLY_CORE, FIBOA, knownSchema, VECOREL } from './schemas.js';
import { faultOf } from './values.js';

export type Severity = 'error' | 'warning';

/** Takes a finding about the current row, or about the file if no row has been checked yet. */
export type Report = (severity: Severity, message: string, example?: string) => void;

/** A stated area may differ from the measured one by this share, and by the rounding to two decimals of a hectare. */
const AREA_TOLERANCE = 0.1;
const AREA_ROUNDING = 100;

/** The specification that the metadata declares, or undefined for a plain file. */
export function declaredVersion({ earlyVersion, schemas }: Metadata): string | undefined {
  const lists = [...schemas.values()];
  const all = (pattern: RegExp): boolean =>
    lists.length > 0 && lists.every((urls) => urls.some((url) => pattern.test(url)));
  if (earlyVersion) return `fiboa ${earlyVersion}`;
  return all(FIBOA)
    ? 'fiboa 0.3'
    : lists.flat().some((url) => VECOREL.test(url) || FIBOA.test(url))
      ? 'Vecorel 0.1'
      : undefined;
}

interface Rules {
  required: string[];
  properties: [string, PropertySchema][];
}

/** Checks a file's metadata, and gives the function that checks each of its rows against the schemas that it declares. */
export function createChecker(
  metadata: Metadata,
  report: Report,
): (row: SourceRow, geometryType: () => string) => void {
  if (declaredVersion(metadata) === undefined) return () => {};
  const { earlyVersion, schemas, constants, customSchema } = metadata;
  const { data, error } = documentSchema.safeParse(customSchema ?? {});
  const custom: SchemaDocument = data ?? {};
  if (error)
    report(
      'error',
      `the file's own schema is not valid at "${error.issues[0]?.path.join('.')}": ${error.issues[0]?.message}`,
    );
  const rules = new Map<string, Rules>();
  for (const [collection, urls] of schemas.size > 0 ? schemas : new Map<string, string[]>([['', []]])) {
    if (!earlyVersion && !urls.some((url) => VECOREL.test(url)))
      report('error', `"schemas" lacks Vecorel's own for ${quote(collection)}`);
    for (const url of urls)
      if (!knownSchema(url)) report('warning', `the schema ${url} is not known, so nothing is checked against it`);
    const documents: SchemaDocument[] = [
      ...(earlyVersion ? [EARLY_CORE] : []),
      ...urls.map(knownSchema).filter((schema) => schema !== undefined),
      custom,
    ];
    for (const [name, shared] of documents.flatMap((document) => Object.entries(document.collection ?? {}))) {
      if (!shared && Object.hasOwn(constants, name))
        report('error', `"${name}" stands on the collection, but belongs on each feature`);
    }
    rules.set(collection, rulesOf(documents));
  }
  const collectionOnly = Object.entries(custom.collection ?? {}).flatMap(([name, shared]) => (shared ? name : []));

  return ({ id, properties }, geometryType) => {
    const stated = (name: string): Value | undefined =>
      Object.hasOwn(properties, name) ? (properties[name] ?? undefined) : undefined;
    const lookUp = (name: string): Value | undefined => {
      if (name === 'geometry') return { type: geometryType() };
      return (
        (name === 'id' ? id : undefined) ??
        stated(name) ??
        (Object.hasOwn(metadata.members, name) && name !== 'id' ? metadata.members[name] : undefined) ??
        undefined
      );
    };
    const own =
      rules.get('') ??
      rules.get(String(lookUp('collection'))) ??
      (lookUp('collection') === undefined ? [...rules.values()][0] : undefined);
    if (!own) return report('error', '"collection" is not one of those in "schemas"', quote(lookUp('collection')));
    for (const name of own.required) if (lookUp(name) === undefined) report('error', `"${name}" is missing`);
    for (const name of collectionOnly)
      if (stated(name) !== undefined) report('error', `"${name}" stands on a feature, but belongs on the collection`);
    for (const [name, schema] of own.properties) {
      const value = lookUp(name);
      const fault = value === undefined ? undefined : faultOf(value, schema);
      if (fault) report('error', `"${name}" ${fault}`, quote(value));
      if (value !== undefined && schema.deprecated) report('warning', `"${name}" is deprecated`);
    }
  };
}

function rulesOf(documents: SchemaDocument[]): Rules {
  const properties = documents.flatMap((document) => Object.entries(document.properties ?? {}));
  const flagged = properties.filter(([, { required }]) => required === true).map(([name]) => name);
  const defaulted = properties.filter(([, schema]) => schema.default !== undefined).map(([name]) => name);
  const required = [...new Set([...documents.flatMap((document) => document.required ?? []), ...flagged])];
  return { required: required.filter((name) => !defaulted.includes(name)), properties };
}

export function checkArea(stated: Value | undefined, measured: number | null, report: Report): void {
  if (
    typeof stated !== 'number' ||
    measured === null ||
    Math.abs(stated - measured) <= measured * AREA_TOLERANCE + AREA_ROUNDING
  )
    return;
  report(
    'warning',
    `the stated area differs from the geometry's by over ${AREA_TOLERANCE * 100}%`,
    `${stated} m² against ${measured} m²`,
  );
}
