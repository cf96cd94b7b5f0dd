import { isDeepStrictEqual } from 'node:util';
import { InputError, messageOf, quote, RowError } from '../../errors.js';
import { isObject, type Properties, parseJson, setProperty, type Value } from '../../fields/value.js';
import { CRS84 } from '../../geo/crs.js';
import { readGeoJson } from '../../geo/geojson.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import { readSidecar } from '../sidecar.js';
import type { ReadOptions, Source, SourceRow } from '../source.js';
import { readText } from '../text/decode.js';
import { type Piece, scanJson } from './scan.js';

/** Members of a Feature that describe its collection. */
const HEADER_MEMBERS = ['schemas', 'schemas:custom', 'fiboa', 'fiboa_version', 'fiboa_extensions', 'links', 'crs'];
const OWN_MEMBERS = new Set(['type', 'id', 'geometry', 'properties', 'bbox', ...HEADER_MEMBERS]);

/**
 * Opens a Feature, a FeatureCollection or a sequence of either. The file is read twice, first only for its
 * collection-level members, because those may stand after the features.
 */
export async function openGeoJson(path: string, { encoding }: ReadOptions): Promise<Source> {
  const scan = (): AsyncGenerator<Piece[]> => scanJson(readText(path, encoding), path);
  let header: Properties = {};
  let first: Properties | undefined;
  let rowCount = 0;
  for await (const pieces of scan()) {
    for (const piece of pieces) {
      const members = collectionMembers(piece, path);
      if (members) header = joinHeaders(header, members, `${path}, line ${piece.line}`);
      else if (rowCount++ === 0) first = firstFeature(piece, path);
    }
  }
  for (const name of HEADER_MEMBERS) if (first?.[name] !== undefined) header[name] ??= first[name];
  return {
    format: 'GeoJSON',
    crs: crsOf(header.crs, path),
    header: { ...(await readSidecar(path, header, first?.links)), ...header },
    notes: [],
    declarations: new Map(),
    rowCount,
    async *batches() {
      for await (const pieces of scan()) {
        yield pieces.filter((piece) => !collectionMembers(piece, path)).map((piece) => readRow(piece, path));
      }
    },
    close() {},
  };
}

/** The members of a FeatureCollection, or undefined if the piece is a feature. */
function collectionMembers(piece: Piece, path: string): Properties | undefined {
  if (piece.role === 'item' || !/"features"\s*:\s*\[\]/i.test(piece.text)) return undefined;
  const members = Object.entries(parsePiece(piece, path));
  const others = members.filter(([name]) => name.toLowerCase() !== 'features');
  return others.length < members.length ? Object.fromEntries(others) : undefined;
}

/** Pages of one response may follow each other in a file, but only if they agree on what their numbers mean. */
function joinHeaders(earlier: Properties, members: Properties, place: string): Properties {
  if (Object.keys(earlier).length === 0) return members;
  const varies = /^(bbox|links|numberReturned|timeStamp)$/;
  const differing = Object.keys({ ...earlier, ...members }).find(
    (name) => !varies.test(name) && !isDeepStrictEqual(earlier[name], members[name]),
  );
  if (differing === undefined) return earlier;
  throw new InputError(
    `${place}: a second FeatureCollection starts, with another ${quote(differing)}. Give each its own file.`,
  );
}

function firstFeature(piece: Piece, path: string): Properties | undefined {
  let object: Properties;
  try {
    object = parsePiece(piece, path);
  } catch {
    // The second pass rejects this row with its reason.
    return undefined;
  }
  if (piece.role === 'item' || isFeature(object)) return object;
  const what =
    object.type === 'Collection'
      ? 'describes a collection but holds no features'
      : 'is not a GeoJSON Feature or FeatureCollection';
  throw new InputError(`${path} ${what}: its "type" is ${quote(object.type ?? null)}. Name the file with the fields.`);
}

function isFeature(object: Properties): boolean {
  return String(object.type).toLowerCase() === 'feature' || 'geometry' in object;
}

function parsePiece({ text, line }: Piece, path: string): Properties {
  try {
    return parseJson(text) as Properties;
  } catch (cause) {
    const position = Number(/position (\d+)/.exec(messageOf(cause))?.[1] ?? 0);
    const at = line + text.slice(0, position).split('\n').length - 1;
    const why = messageOf(cause)
      .replace(/ in JSON at position.*|\s+/gs, ' ')
      .trim();
    throw new InputError(`${path}, line ${at}: this is not valid JSON (${why}).`, { cause });
  }
}

function readRow(piece: Piece, path: string): SourceRow {
  const row: SourceRow = { geometry: undefined, properties: {}, line: piece.line };
  let original: Value = piece.text;
  try {
    const feature = parsePiece(piece, path);
    original = feature;
    row.id = feature.id;
    const properties = feature.properties ?? {};
    if (!isFeature(feature)) throw new RowError(`it is no Feature: its "type" is ${quote(feature.type ?? null)}`);
    if (isObject(properties)) row.properties = properties;
    else if (quote(properties) !== '[]') throw new RowError(`its "properties" are ${quote(properties)}, not an object`);
    for (const name in feature) {
      if (OWN_MEMBERS.has(name)) continue;
      setProperty(row.properties, Object.hasOwn(row.properties, name) ? `feature:${name}` : name, feature[name]!);
    }
    if (feature.geometry) row.geometry = writeWkbMembers(readGeoJson(feature.geometry));
  } catch (error) {
    if (!(error instanceof RowError || error instanceof InputError)) throw error;
    row.fault = { reason: error instanceof RowError ? error.message : 'it is not valid JSON', original };
  }
  return row;
}

/** RFC 7946 has no `crs`, but GDAL and many servers still write the member that the 2008 specification had. */
function crsOf(crs: Value | undefined, path: string): string | undefined {
  if (crs === undefined || crs === null) return CRS84;
  if (typeof crs === 'string') return crs;
  const { name, code }: Properties = isObject(crs) && isObject(crs.properties) ? crs.properties : {};
  if (typeof name === 'string' || code) return String(name ?? code);
  throw new InputError(`${path} has a "crs" without a name: ${quote(crs)}. Remove it, and name the CRS with --crs.`);
}
