import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { loadGdal } from '../../src/geo/gdal.js';
import { readGeoJson } from '../../src/geo/geojson.js';
import { readWkb, writeWkbMembers } from '../../src/geo/wkb.js';
import { ingest } from '../../src/index.js';
import { loadMapping } from '../../src/mapping/load.js';
import { packageFile } from '../../src/package.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { convert, shapefileParts, zip } from '../support/formats.js';
import { mutatedBytes, mutatedText, orExplained, runs } from '../support/mutations.js';
import { exported, ingestContent, newData } from '../support/product.js';
import { csvOf, readContent } from '../support/sources.js';
import { workbookParts } from '../support/workbooks.js';

const CONTENT = featureCollection(
  [0, 1, 2].map((n) => feature(`f${n}`, { name: `Größe ${n}`, ha: n + 0.5, sown: '2024-03-01' }, square(n))),
);

const ingestOrExplain = (path: string) =>
  orExplained(async () => {
    const { read, published, rejected } = await ingest([path], { data: newData() });
    expect(published + rejected).toBe(read);
  });

let data: string;

beforeAll(async () => {
  await loadGdal();
  ({ data } = await ingestContent(CONTENT));
});

const ours = (name: string) => async () => readFileSync(await exported(data, ['fields'], name));
const byGdal =
  (extension: string, ...args: string[]) =>
  async () =>
    readFileSync(join(await convert(CONTENT, '-f', ...args), `fields.${extension}`));

async function packed(extension: string, type: string) {
  const { FS, callMain } = await createRequire(import.meta.url)('7z-wasm')({ print() {} });
  FS.writeFile('/f.geojson', JSON.stringify(CONTENT));
  callMain(['a', type, `/f.${extension}`, '/f.geojson']);
  return Buffer.from(FS.readFile(`/f.${extension}`));
}

it.concurrent.each(
  Object.entries({
    geojson: ours('f.geojson'),
    geojsonl: async () => Buffer.from(CONTENT.features.map((each) => JSON.stringify(each)).join('\n')),
    parquet: ours('f.parquet'),
    gpkg: ours('f.gpkg'),
    fgb: ours('f.fgb'),
    csv: ours('f.csv'),
    ttl: ours('f.ttl'),
    gml: byGdal('gml', 'GML', '-dsco', 'XSISCHEMA=OFF'),
    kml: byGdal('kml', 'KML'),
    xlsx: async () =>
      readFileSync(
        join(
          await convert(
            featureCollection([feature(1, { wkt: 'POLYGON ((5 52, 6 52, 6 53, 5 52))', n: 1 })]),
            '-f',
            'XLSX',
          ),
          'fields.xlsx',
        ),
      ),
    zip: async () => zip({ 'f.geojson': JSON.stringify(CONTENT) }),
    '7z': () => packed('7z', '-t7z'),
    tar: () => packed('tar', '-ttar'),
    gz: async () => gzipSync(JSON.stringify(CONTENT)),
  }),
)('a .%s file that is cut or corrupt is ingested or explained', { timeout: 900_000 }, async (extension, make) => {
  const property = fc.asyncProperty(mutatedBytes(await make()), (bytes) =>
    ingestOrExplain(tempFile(bytes, `fields.${extension}`)),
  );
  await fc.assert(property, { numRuns: runs(2), endOnFailure: true });
});

it('so is a Shapefile, whichever of its files is', { timeout: 900_000 }, async () => {
  const folder = await convert(CONTENT, '-f', 'ESRI Shapefile');
  for (const [name, whole] of Object.entries(shapefileParts(folder))) {
    const property = fc.asyncProperty(mutatedBytes(whole), (bytes) => {
      writeFileSync(join(folder, name), bytes);
      return ingestOrExplain(join(folder, 'fields.shp'));
    });
    await fc.assert(property, { numRuns: runs(0.5), endOnFailure: true });
    writeFileSync(join(folder, name), whole);
  }
});

it('so is a FileGDB, whichever of its tables is', { timeout: 900_000 }, async () => {
  const folder = join(await convert(CONTENT, '-f', 'OpenFileGDB'), 'fields.gdb');
  expect((await ingest([folder], { data: newData() })).published).toBe(3);
  const tables = readdirSync(folder)
    .filter((name) => /^a0000000[19]\.gdbtabl/.test(name))
    .map((name) => ({ path: join(folder, name), whole: readFileSync(join(folder, name)) }));
  const damage = fc.oneof(...tables.map((table) => fc.tuple(fc.constant(table), mutatedBytes(table.whole))));
  const property = fc.asyncProperty(damage, ([{ path, whole }, bytes]) => {
    writeFileSync(path, bytes);
    return ingestOrExplain(folder).finally(() => writeFileSync(path, whole));
  });
  await fc.assert(property, { numRuns: runs(2), endOnFailure: true });
});

const RING = [
  [5, 52],
  [5, 53],
  [6, 53],
  [5, 52],
];

/** These need no thread, so they can be tried often. */
it.each(
  Object.entries({
    csv: csvOf({ id: ['4.1', '4.10'], ha: ['1.250', '0,5'], sown: ['4. März 2024', '3/4/24 1:05 PM'] }),
    kml: `<kml><Folder><name>A</name><NetworkLink><href>a.kml</href></NetworkLink><Placemark id="a"><description>&lt;tr>&lt;td>a&lt;td>1</description>
      <MultiGeometry><Polygon><outerBoundaryIs><coordinates>${RING.join(' ')}</coordinates></outerBoundaryIs></Polygon></MultiGeometry></Placemark></Folder></kml>`,
    xml: `<ISO11783_TaskData A="1"><CTP A="CTP1" B="Rye"/><PFD A="PFD1" G="CTP1"><PLN A="1"><LSG A="1">${RING.map(([x, y]) => `<PNT C="${y}" D="${x}"/>`)}</LSG></PLN></PFD></ISO11783_TaskData>`,
    json: JSON.stringify({
      fields: [{ name: 'd', type: 'esriFieldTypeDate' }],
      spatialReference: { wkid: 4326 },
      features: [{ attributes: { d: 1e12 }, geometry: { rings: [RING] } }],
    }),
    topojson: JSON.stringify({
      type: 'Topology',
      objects: { f: { type: 'Polygon', arcs: [[0]], properties: { n: 1 } } },
      arcs: [RING],
    }),
  }),
)('a .%s file of text that is garbled is read or explained', { timeout: 900_000 }, async (extension, text) => {
  expect((await readContent(text, `f.${extension}`)).rows[0]!.geometry).toBeDefined();
  const garbled = fc.oneof(mutatedBytes(Buffer.from(text)), mutatedText(fc.constant(text)));
  await fc.assert(
    fc.asyncProperty(garbled, (content) => orExplained(() => readContent(content, `f.${extension}`))),
    { numRuns: runs(60), endOnFailure: true },
  );
});

it('so is a workbook, whichever of its parts is', { timeout: 900_000 }, async () => {
  const parts = workbookParts(
    { a: ['s="6"><v>45355</v>', 't="s"><v>0</v>'], b: ['s="1"><v>7</v>', ''] },
    { strings: '<si><t>a</t></si>', after: '<mergeCell ref="B2:B3"/>' },
  );
  const garbled = fc.oneof(
    ...Object.entries(parts).map(([name, text]) =>
      mutatedText(fc.constant(text)).map((part) => zip({ ...parts, [name]: part })),
    ),
  );
  await fc.assert(
    fc.asyncProperty(garbled, (content) => orExplained(() => readContent(content, 'f.xlsx'))),
    { numRuns: runs(100), endOnFailure: true },
  );
});

it('corrupt WKB is read or explained', async () => {
  const whole = writeWkbMembers(
    readGeoJson({ type: 'GeometryCollection', geometries: [square(), { type: 'MultiPoint', coordinates: [[1, 2]] }] }),
  );
  await fc.assert(
    fc.asyncProperty(mutatedBytes(whole), (bytes) => orExplained(() => readWkb(bytes))),
    { numRuns: runs(2000) },
  );
});

it('a garbled mapping is loaded or explained', { timeout: 900_000 }, async () => {
  const path = tempFile('', 'mapping.yaml');
  const texts = ['de_th', 'fi', 'si', 'ec_lv'].map((name) =>
    readFileSync(packageFile(`mappings/${name}.yaml`), 'utf8'),
  );
  const property = fc.asyncProperty(mutatedText(fc.constantFrom(...texts)), (text) => {
    writeFileSync(path, text);
    return orExplained(() => loadMapping(path, undefined, ['fields-2023.zip']));
  });
  await fc.assert(property, { numRuns: runs(200), endOnFailure: true });
});
