import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { boxOf, ringsOf } from '../../src/geo/shape.js';
import { feature, featureCollection, later, square } from '../support/files.js';
import { shapefileParts, zip } from '../support/formats.js';
import { geo, parquetFile, wkb } from '../support/parquet.js';
import { output, stored } from '../support/product.js';
import { arcGis } from '../support/services/arcgis.js';
import { ogcApi } from '../support/services/ogc-api.js';
import { wfs } from '../support/services/wfs.js';
import { awkwardFolder, fieldgraph, fieldgraphJson, onWindows, startCommand } from '../support/wine.js';

const NAMES = ['Große Wiese', 'Łąka', 'Prés'];
const FIELDS = featureCollection(NAMES.map((flur, n) => feature(undefined, { flur }, square(n))));
const GEOJSON = JSON.stringify(FIELDS);

/** Each file's name, and how ogr2ogr makes it. */
const BY_GDAL = {
  'fields.shp': ['-t_srs', 'EPSG:25832', '-lco', 'ENCODING=UTF-8'],
  'package.gpkg': ['-t_srs', 'EPSG:28992'],
  'flat.fgb': [],
  'markup.gml': [],
  'keyhole.kml': [],
  'linked.kmz': ['-f', 'LIBKML'],
  'table.csv': ['-lco', 'GEOMETRY=AS_WKT'],
  'sheet.xlsx': ['-dialect', 'sqlite', '-sql', 'SELECT flur, AsText(geometry) AS wkt FROM plain', '-nlt', 'NONE'],
  'esri.gdb': ['-f', 'OpenFileGDB'],
};

const RINGS = NAMES.map((_, n) => square(n).coordinates[0]!);
const partfield = (flur: string, n: number) =>
  `<PFD A="PFD${n + 1}" C="${flur}" D="7600"><PLN A="1"><LSG A="1">${RINGS[n]!.map(([x, y]) => `<PNT A="2" C="${y}" D="${x}"/>`).join('')}</LSG></PLN></PFD>`;

/** The files that GDAL does not write. */
const WRITTEN = {
  'plain.geojson': GEOJSON,
  'arcgis.json': JSON.stringify({
    geometryType: 'esriGeometryPolygon',
    spatialReference: { wkid: 4326 },
    features: NAMES.map((flur, n) => ({ attributes: { flur }, geometry: { rings: [RINGS[n]!.toReversed()] } })),
  }),
  'arcs.topojson': JSON.stringify({
    type: 'Topology',
    objects: {
      arcs: {
        type: 'GeometryCollection',
        geometries: NAMES.map((flur, n) => ({ type: 'Polygon', arcs: [[n]], properties: { flur } })),
      },
    },
    arcs: RINGS,
  }),
  'tractor.zip': zip({
    'TASKDATA/TASKDATA.XML': '<ISO11783_TaskData VersionMajor="4"><XFR A="PFD00001" B="1"/></ISO11783_TaskData>',
    'TASKDATA/PFD00001.XML': `<XFC>${NAMES.map(partfield).join('')}</XFC>`,
  }),
};

let sources: string;

beforeAll(async () => {
  sources = awkwardFolder();
  for (const [name, content] of Object.entries(WRITTEN)) writeFileSync(join(sources, name), content);
  for (const [name, options] of Object.entries(BY_GDAL))
    await output('ogr2ogr', [...options, name, 'plain.geojson'], { cwd: sources });
  const rows = NAMES.map((name, n) => `SELECT '${name}' AS flur, ${wkb(square(n))} AS geometry`).join(' UNION ALL ');
  writeFileSync(join(sources, 'columns.parquet'), readFileSync(await parquetFile(rows, geo())));
  await output('bsdtar', ['-caf', 'seven.7z', 'package.gpkg'], { cwd: sources });
  await output('bsdtar', ['-caf', 'tape.tar.gz', 'esri.gdb'], { cwd: sources });
});

/** For each collection, its fields' names from west to east, each with its western edge. */
function namesIn(data: string) {
  const west = ({ shape }) => boxOf(ringsOf(shape))[0];
  const described = Object.entries(stored(data)).map(([slug, { fields }]) => [
    slug,
    fields.map((field) => `${west(field).toFixed(3)} ${field.properties.flur ?? field.properties.name}`).sort(),
  ]);
  return Object.fromEntries(described);
}

const EXPECTED = ['5.000 Große Wiese', '5.002 Łąka', '5.004 Prés'];
const each = (slugs: string[]) => Object.fromEntries(slugs.map((slug) => [slug, EXPECTED]));

test('every format is ingested from another drive than the program, and leaves no scratch behind', async () => {
  const names = ['columns.parquet', 'seven.7z', 'tape.tar.gz', ...Object.keys({ ...WRITTEN, ...BY_GDAL })];
  const data = join(awkwardFolder(), 'data');
  await fieldgraph(sources, 'ingest', ...names, '--data', onWindows(data));
  expect(namesIn(data)).toEqual(each(names.map((name) => name.split('.')[0]!)));
  expect(existsSync(join(data, 'work'))).toBe(false);
});

test('a source and a data folder may lie on a network share, and deep', async () => {
  const data = join(awkwardFolder(), 'x'.repeat(100), 'y'.repeat(100), 'data');
  const share = (path: string) => onWindows(path, '\\\\server\\share');
  const names = ['package.gpkg', 'fields.shp', 'seven.7z'].map((name) => share(join(sources, name)));
  await fieldgraph(sources, 'ingest', ...names, '--data', share(data));
  expect(namesIn(data)).toEqual(each(['package', 'fields', 'seven']));
  const count = 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }';
  expect(await fieldgraph(sources, 'query', count, '--format', 'csv', '--data', share(data))).toBe('n\r\n9\r\n');
});

test("an archive's members may have names that Windows forbids, or that differ only in case", async () => {
  const folder = awkwardFolder();
  const names = [
    '12:30.geojson',
    'what?.geojson',
    'aux/nul.geojson',
    'end./A.geojson',
    'end./a.geojson',
    'in\\..\\..\\up.geojson',
  ];
  const members = names.map((name, n) => [name, JSON.stringify(featureCollection([feature(n, {}, square(n))]))]);
  writeFileSync(join(folder, 'odd.zip'), zip(Object.fromEntries(members)));
  await fieldgraph(folder, 'ingest', 'odd.zip', '--layer', '*');
  expect(stored(join(folder, 'data')).odd!.fields.map(({ id }) => id)).toEqual(['0', '1', '2', '3', '4', '5']);
});

test('wildcards are expanded, in any case and in folders too', async () => {
  const folder = awkwardFolder();
  mkdirSync(join(folder, '2024'));
  for (const name of ['north.geojson', 'SOUTH.GEOJSON', 'other.txt'])
    writeFileSync(join(folder, '2024', name), GEOJSON);
  await fieldgraph(folder, 'ingest', '202?\\*.geojson');
  expect(namesIn(join(folder, 'data'))).toEqual(each(['north', 'south']));
  expect(await startCommand(folder, 'inspect', '2024/*.geojson').ended).toMatchObject({
    code: 2,
    stderr: '2024/*.geojson matches 2 files, and inspect takes one.\n',
  });
});

test('a URL is downloaded, whatever name its server offers', async () => {
  const server = createServer((_request, response) =>
    response.setHeader('Content-Disposition', 'attachment; filename="con.zip"').end(zip(shapefileParts(sources))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  later(() => server.close());
  const folder = awkwardFolder();
  const url = `http://127.0.0.1:${Object(server.address()).port}/get?what=*`;
  await fieldgraph(folder, 'ingest', url, '--collection', 'remote', '--encoding', 'utf-8');
  expect(namesIn(join(folder, 'data'))).toEqual(each(['remote']));
});

test('services are read page by page', async () => {
  const services = await Promise.all([ogcApi(), wfs(), arcGis()]);
  const folder = awkwardFolder();
  for (const [n, { url }] of services.entries())
    await fieldgraph(folder, 'ingest', url, '--collection', `service-${n}`);
  expect(Object.values(stored(join(folder, 'data'))).map(({ fields }) => fields.length)).toEqual([25, 25, 25]);
});

test('chunks are joined, and their parts deleted', async () => {
  const data = join(awkwardFolder(), 'data');
  await Promise.all(
    ['1/2', '2/2'].map((chunk) =>
      fieldgraph(sources, 'ingest', 'package.gpkg', '--chunk', chunk, '--data', onWindows(data)),
    ),
  );
  await fieldgraph(sources, 'ingest', '--join', '--data', onWindows(data));
  expect(namesIn(data)).toEqual(each(['package']));
  expect(readdirSync(join(data, 'parts'))).toEqual([]);
});

test("a drafted mapping is valid as Windows PowerShell's > saves it", async () => {
  const draft = await fieldgraph(sources, 'inspect', 'fields.shp', '--draft-mapping');
  const mapping = join(awkwardFolder(), 'draft.yaml');
  writeFileSync(mapping, `\ufeff${draft.replaceAll('\n', '\r\n')}`, 'utf16le');
  const { stdout } = await startCommand(sources, 'validate', 'fields.shp', '--mapping', onWindows(mapping), '--json')
    .ended;
  expect(JSON.parse(stdout)).toMatchObject({ rows: 3 });
});

test('rejected rows are kept, and an ingest that fails leaves no data folder', async () => {
  const folder = awkwardFolder();
  writeFileSync(join(folder, 'some.geojson'), JSON.stringify(featureCollection([feature(1), feature(2, {}, null)])));
  expect((await startCommand(folder, 'ingest', 'some.geojson', '--strict').ended).code).toBe(1);
  expect(readdirSync(folder)).toEqual(['some.geojson']);
  expect(await fieldgraphJson(folder, 'ingest', 'some.geojson')).toMatchObject({ published: 1, rejected: 1 });
  expect(readdirSync(join(folder, 'data/rejected'))).toHaveLength(1);
});
