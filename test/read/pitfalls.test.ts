// Files that GDAL, SQLite or DuckDB would read wrongly, and in silence, if left to their defaults.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { loadGdal } from '../../src/geo/gdal.js';
import { readGeoJson } from '../../src/geo/geojson.js';
import { writeWkbMembers } from '../../src/geo/wkb.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { convert } from '../support/formats.js';
import { ingestFile } from '../support/product.js';

await loadGdal();
const rows = (...all: object[]) => featureCollection(all.map((row, n) => feature(undefined, row, square(n))));
const geoPackage = async (...args: string[]) =>
  join(
    await convert(rows({ id: 101, name: 'a' }, { id: 205, name: 'b' }), '-f', 'GPKG', '-nln', 't', ...args),
    'fields.gpkg',
  );

function change(path: string, sql: string) {
  const database = new Database(path);
  database.exec(sql);
  return database;
}

it('a GeoPackage whose changes are still in its log is refused until they are in the file', async () => {
  const path = await geoPackage();
  const editing = change(path, 'PRAGMA journal_mode = WAL; DELETE FROM t WHERE id = 205');
  await expect(ingestFile(path)).rejects.toThrow('Close it in the GIS');
  editing.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  expect((await ingestFile(path)).fields.map(({ id }) => id)).toEqual(['101']);
  editing.close();
});

it.each(['POLYGON', 'MULTISURFACE'])("a GeoPackage's key is the id, in a table of the type %s", async (type) => {
  const { fields } = await ingestFile(await geoPackage('-nlt', type, '-lco', 'FID=id'));
  expect(fields.map(({ id }) => id)).toEqual(['101', '205']);
});

it('a generated column and a CRS in WKT 2 alone are read', async () => {
  const path = await geoPackage('-t_srs', 'EPSG:25832');
  change(
    path,
    `ALTER TABLE t ADD COLUMN up TEXT GENERATED ALWAYS AS (upper(name));
    ALTER TABLE gpkg_spatial_ref_sys ADD COLUMN definition_12_063 TEXT;
    UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', definition_12_063 = definition, definition = 'undefined'`,
  ).close();
  const { properties, shape } = (await ingestFile(path)).fields[0]!;
  expect([properties.up, shape.parts[0]![0]![0]]).toEqual(['A', expect.closeTo(5, 2)]);
});

it('a column called ogc_fid is one like any other', async () => {
  const folder = await convert(rows({ id: 'a', ogc_fid: 7 }, { id: 'b', ogc_fid: 7 }), '-f', 'ESRI Shapefile');
  expect((await ingestFile(join(folder, 'fields.shp'))).fields.map(({ properties }) => properties.ogc_fid)).toEqual([
    7, 7,
  ]);
});

const NAMESPACES = 'xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:a="urn:x:a"';
const gml = (...features: string[]) =>
  tempFile(
    `<a:FeatureCollection ${NAMESPACES}>${features.map((content, n) => `<a:featureMember><a:F gml:id="f${n}">${content}</a:F></a:featureMember>`).join('')}</a:FeatureCollection>`,
    'fields.gml',
  );
const srs = (code: number) => `srsName="urn:ogc:def:crs:EPSG::${code}"`;
const outline = (name: string, code = 25832) =>
  `<a:${name}><gml:Polygon ${srs(code)}><gml:exterior><gml:LinearRing><gml:posList>500000 5500000 500100 5500000 500100 5500100 500000 5500000</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></a:${name}>`;
const LABEL = `<a:label><gml:Point ${srs(25832)}><gml:pos>500090 5500010</gml:pos></gml:Point></a:label>`;

it('a label point in GML never takes the place of the outline', async () => {
  const path = gml(outline('outline') + LABEL);
  await expect(ingestFile(path)).rejects.toThrow('has polygons in <outline>');
  writeFileSync(
    path.replace(/gml$/, 'xsd'),
    `<xs:schema targetNamespace="urn:x:a" xmlns:xs="http://www.w3.org/2001/XMLSchema" ${NAMESPACES}>
      <xs:element name="F" type="a:F_Type" substitutionGroup="gml:AbstractFeature"/>
      <xs:complexType name="F_Type"><xs:complexContent><xs:extension base="gml:AbstractFeatureType"><xs:sequence>
        <xs:element name="label" type="gml:GeometryPropertyType"/><xs:element name="outline" type="gml:GeometryPropertyType"/>
      </xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:schema>`,
  );
  const [described, renamed] = [
    await ingestFile(path, { crs: 'EPSG:25832' }),
    await ingestFile(gml(outline('geometry') + LABEL)),
  ];
  expect([described, renamed].map(({ fields }) => Math.round(fields[0]!.area! / 100))).toEqual([50, 50]);
  expect(described.report.notes.map(({ message }) => message)).toContainEqual(
    expect.stringContaining('"label" is left out'),
  );
});

it('GML in two CRSs is refused, with --crs too', async () => {
  const path = gml(outline('geometry'), outline('geometry', 25833));
  await expect(ingestFile(path, { crs: 'EPSG:25832' })).rejects.toThrow('mixes the CRSs 25832 and 25833');
});

it('a Parquet decimal that DuckDB would garble is refused', async () => {
  const bytes = parquetWriteBuffer({
    columnData: [
      { name: 'geometry', data: [writeWkbMembers(readGeoJson(square()))] },
      { name: 'ha', data: [1250n] },
    ],
    schema: [
      { name: 'root', num_children: 2 },
      { name: 'geometry', type: 'BYTE_ARRAY', repetition_type: 'REQUIRED' },
      {
        name: 'ha',
        type: 'FIXED_LEN_BYTE_ARRAY',
        type_length: 17,
        converted_type: 'DECIMAL',
        precision: 39,
        scale: 2,
        repetition_type: 'REQUIRED',
      },
    ],
  });
  await expect(ingestFile(tempFile(new Uint8Array(bytes), 'f.parquet'))).rejects.toThrow('over 38 digits in "ha"');
});
