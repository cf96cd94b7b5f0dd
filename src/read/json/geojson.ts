import { InputError, quote, RowError } from '../../errors.js';
import { isObject, type Properties, setProperty, type Value } from '../../fields/value.js';
import { CRS84 } from '../../geo/crs.js';
import { readGeoJson } from '../../geo/geojson.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import { readSidecar } from '../sidecar.js';
import type { ReadOptions, Source, SourceRow } from '../source.js';
import { errorIn } from './paging.js';
import { propertiesOf, readRow } from './row.js';
import { type Piece, parsePiece } from './scan.js';
import { featuresIn, requireAllPages, survey } from './survey.js';

/** Members of a Feature that describe its collection. */
const HEADER_MEMBERS = ['schemas', 'schemas:custom', 'fiboa', 'fiboa_version', 'fiboa_extensions', 'links', 'crs'];
const OWN_MEMBERS = new Set(['type', 'id', 'geometry', 'properties', 'bbox', ...HEADER_MEMBERS]);

/** Opens a Feature, a FeatureCollection or a sequence of either, in one file or in the files of an answer's pages. */
export async function openGeoJson(files: string | string[], options: ReadOptions, label?: string): Promise<Source> {
  const paths = [files].flat();
  const path = paths[0]!;
  const found = await survey(paths, options);
  const { header } = found;
  const first = found.first && firstFeature(found.first, path);
  for (const name of HEADER_MEMBERS) if (first?.[name] !== undefined) header[name] ??= first[name];
  return {
    format: 'GeoJSON',
    crs: crsOf(header.crs, path),
    header: { ...(await readSidecar(path, header, first?.links)), ...header },
    notes: await requireAllPages(paths, label ?? path, found, options),
    declarations: new Map(),
    rowCount: found.rows,
    async *batches() {
      for await (const [pieces, file] of featuresIn(paths, options))
        yield pieces.map((piece) => readRow(piece, file, fillRow));
    },
    close() {},
  };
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
  const error = errorIn(object);
  if (error !== undefined) throw new InputError(`${path} is a server's error message: ${quote(error)}.`);
  const what =
    object.type === 'Collection'
      ? 'describes a collection but holds no features'
      : 'is not a GeoJSON Feature or FeatureCollection';
  throw new InputError(`${path} ${what}: its "type" is ${quote(object.type ?? null)}. Name the file with the fields.`);
}

function isFeature(object: Properties): boolean {
  return String(object.type).toLowerCase() === 'feature' || 'geometry' in object;
}

function fillRow(row: SourceRow, feature: Properties): void {
  row.id = feature.id;
  if (!isFeature(feature)) throw new RowError(`it is no Feature: its "type" is ${quote(feature.type ?? null)}`);
  row.properties = propertiesOf(feature, 'properties');
  for (const name in feature) {
    if (OWN_MEMBERS.has(name)) continue;
    setProperty(row.properties, Object.hasOwn(row.properties, name) ? `feature:${name}` : name, feature[name]!);
  }
  if (feature.geometry) row.geometry = writeWkbMembers(readGeoJson(feature.geometry));
}

/** RFC 7946 has no `crs`, but GDAL and many servers still write the member that the 2008 specification had. */
export function crsOf(crs: Value | undefined, path: string): string | undefined {
  if (crs === undefined || crs === null) return CRS84;
  if (typeof crs === 'string') return crs;
  const { name, code }: Properties = isObject(crs) && isObject(crs.properties) ? crs.properties : {};
  if (typeof name === 'string' || code) return String(name ?? code);
  throw new InputError(`${path} has a "crs" without a name: ${quote(crs)}. Remove it, and name the CRS with --crs.`);
}
