import type { Box, Shape } from '../geo/shape.js';
import { readWkb, wkbSize, writeWkbTo } from '../geo/wkb.js';

/** "GP", version 0, little-endian without an envelope, and SRS 4326 (GeoPackage 1.3, section 2.1.3). */
const HEADER = [0x47, 0x50, 0, 1, 0xe6, 0x10, 0, 0];

export function blobSize(shape: Shape): number {
  return HEADER.length + wkbSize(shape);
}

/** Writes a shape as a GeoPackage geometry at `start`, and returns the offset after it. */
export function writeBlob(shape: Shape, view: DataView, start: number): number {
  for (let i = 0; i < HEADER.length; i++) view.setUint8(start + i, HEADER[i]!);
  return writeWkbTo(shape, view, start + HEADER.length);
}

export function readBlob(blob: Uint8Array): Shape {
  return readWkb(blob.subarray(HEADER.length))[0]!;
}

/** The R-tree cannot hold a box that crosses the antimeridian, so such a box spans all longitudes there. */
export function indexBox([west, south, east, north]: Box): Box {
  return west > east ? [-180, south, 180, north] : [west, south, east, north];
}

const WGS84 =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
  'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';

/** So many fields in a row have one box in `fieldgraph_blocks`. */
export const BLOCK = 500;

/** A GeoPackage with the layer "fields", which has these columns between its number and its geometry. */
export const geoPackageSchema = (columns: string): string => `
  PRAGMA file.application_id = 0x47504B47;
  PRAGMA file.user_version = 10300;
  CREATE TABLE file.gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
  INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
    ('WGS 84', 4326, 'EPSG', 4326, '${WGS84}', NULL);
  CREATE TABLE file.gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
  INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES ('fields', 'features', 'fields', 4326);
  CREATE TABLE file.gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
  INSERT INTO gpkg_geometry_columns VALUES ('fields', 'geom', 'GEOMETRY', 4326, 0, 0);
  CREATE TABLE file.gpkg_extensions (
    table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
    UNIQUE (table_name, column_name, extension_name));
  INSERT INTO gpkg_extensions VALUES
    ('fields', 'geom', 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only');
  CREATE TABLE file.fields (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ${columns}, geom GEOMETRY NOT NULL);
  CREATE VIRTUAL TABLE file.rtree_fields_geom USING rtree(id, minx, maxx, miny, maxy);
`;

/** The tables of a release. A release never changes, so it needs none of the R-tree extension's triggers. */
export const SCHEMA = `
  ${geoPackageSchema(`id TEXT NOT NULL, source_id TEXT, area REAL, perimeter REAL, cell TEXT NOT NULL,
    boundary TEXT NOT NULL, crop TEXT, hcat INTEGER, flik TEXT, time REAL, properties TEXT NOT NULL`)}
  CREATE TABLE file.fieldgraph_cells (cell TEXT PRIMARY KEY, fields INTEGER, area REAL) WITHOUT ROWID;
  CREATE TABLE file.fieldgraph_blocks (block INTEGER PRIMARY KEY, minx REAL, maxx REAL, miny REAL, maxy REAL);
  CREATE TABLE file.fieldgraph_overview (z INTEGER, x INTEGER, y INTEGER, tile BLOB NOT NULL, UNIQUE (z, x, y));
  CREATE TABLE file.fieldgraph_release (info TEXT NOT NULL);
`;

/** A release of format 1 lacks the second. */
export const ID_INDEXES = `
  CREATE UNIQUE INDEX file.fields_id ON fields (id);
  CREATE INDEX file.fields_source_id ON fields (source_id, id) WHERE source_id IS NOT NULL`;

/** Run once the fields are in. */
export const INDEXES = `
  ${ID_INDEXES};
  CREATE INDEX file.fields_boundary ON fields (boundary);
  CREATE INDEX file.fields_crop ON fields (crop) WHERE crop IS NOT NULL;
  CREATE INDEX file.fields_hcat ON fields (hcat) WHERE hcat IS NOT NULL;
  CREATE INDEX file.fields_flik ON fields (flik) WHERE flik IS NOT NULL;
  INSERT INTO fieldgraph_cells SELECT cell, count(*), total(area) FROM fields GROUP BY cell;
  INSERT INTO fieldgraph_blocks
    SELECT (id - 1) / ${BLOCK}, min(minx), max(maxx), min(miny), max(maxy) FROM rtree_fields_geom GROUP BY 1;
`;
