import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import Database from 'libsql';
import { describe, expect, it } from 'vitest';
import { chooseDecoding } from '../../src/read/text/encodings.js';
import {
  box,
  feature,
  featureCollection,
  later,
  polygon,
  square,
  squares,
  tempFile,
  tempFolder,
} from '../support/files.js';
import { convert, shapefileParts, zip } from '../support/formats.js';
import { portOf } from '../support/ports.js';
import { ingestFile, newData } from '../support/product.js';

const ROWS = [
  { id: '007', name: 'Vårbyg', big: 9007199254740993n, ha: 0.5 },
  { id: '010', name: 'Größe', big: 1, ha: 12.25 },
];
const GEOJSON = JSON.stringify(
  featureCollection(ROWS.map((row, n) => feature(undefined, { ...row, big: `<${row.big}>` }, square(n)))),
).replace(/"<(\d+)>"/g, '$1');
const WKT = [0, 1].map(
  (n) =>
    `POLYGON ((${square(n)
      .coordinates[0]!.map((position) => position.join(' '))
      .join(', ')}))`,
);

async function expectRows(path: string, options = {}, expected: object[] = ROWS) {
  const { fields, report } = await ingestFile(path, options);
  expect(fields.map(({ id, properties: { gml_id, ...others } }) => ({ id, ...others }))).toEqual(expected);
  for (const [n, { shape }] of fields.entries())
    expect(shape.parts[0]![0]!.toSorted()).toEqual(
      square(n)
        .coordinates.flat(2)
        .toSorted()
        .map((value) => expect.closeTo(value, 6)),
    );
  return report;
}

const shapefile = (...args: string[]) => convert(GEOJSON, '-f', 'ESRI Shapefile', ...args);

describe('a format', () => {
  it.each([
    ['GPKG', 'gpkg', ['-t_srs', 'EPSG:28992']],
    ['FlatGeobuf', 'fgb', []],
    ['GML', 'gml', ['-dsco', 'FORMAT=GML3.2', '-dsco', 'XSISCHEMA=OFF']],
    ['GML', 'gml', ['-t_srs', 'EPSG:3035', '-dsco', 'FORMAT=GML3', '-dsco', 'XSISCHEMA=OFF']],
  ])('%s is read under any name, with leading zeros and 64-bit integers (%#)', async (driver, extension, args) => {
    const folder = await convert(GEOJSON, '-f', driver, ...args);
    renameSync(join(folder, `fields.${extension}`), join(folder, 'download.zip'));
    const { fields } = await ingestFile(join(folder, 'download.zip'));
    expect(fields.map(({ id, properties }) => [id, properties.name, properties.big, properties.ha])).toEqual(
      ROWS.map(Object.values),
    );
    expect(fields[0]!.shape.parts[0]![0]!.slice(0, 2)).toEqual([expect.closeTo(5, 2), expect.closeTo(52, 2)]);
  });

  it('Shapefile is read by any of its files, and says which one it lacks', async () => {
    const folder = await shapefile();
    await expectRows(join(folder, 'fields.dbf'));
    rmSync(join(folder, 'fields.dbf'));
    await expect(ingestFile(join(folder, 'fields.shp'))).rejects.toThrow('lacks its .dbf');
  });

  it('Shapefile is refused if its records cannot be matched with its shapes', async () => {
    const folder = await shapefile();
    const dbf = readFileSync(join(folder, 'fields.dbf'));
    writeFileSync(join(folder, 'fields.dbf'), dbf.subarray(0, -20));
    await expect(ingestFile(folder)).rejects.toThrow(/The .dbf of .* ends before its last record/);
    dbf.writeUInt32LE(1, 4);
    writeFileSync(join(folder, 'fields.dbf'), dbf);
    await expect(ingestFile(folder)).rejects.toThrow('has 2 shapes, but its .dbf has 1 records');
  });

  it('CSV may have its geometry as GeoJSON, as Earth Engine writes it', async () => {
    const cell = JSON.stringify({ geodesic: false, ...square() }).replaceAll('"', '""');
    await expectRows(tempFile(`id,.geo\na,"${cell}"\n`, 'x.csv'), {}, [{ id: 'a' }]);
  });

  it('KML keeps its ExtendedData, in any folder', async () => {
    const placemarks = ROWS.map(
      ({ name, ...data }, n) => `<Folder><Placemark><name>${name}</name><gx:x/>
      <ExtendedData>${Object.entries(data)
        .map(([key, value]) => `<Data name="${key}"><value>${value}</value></Data>`)
        .join('')}</ExtendedData>
      <Polygon><tessellate>1</tessellate><outerBoundaryIs><LinearRing><coordinates>${square(n)
        .coordinates[0]!.map((at) => `${at},0`)
        .join('\n')}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>`,
    );
    await expectRows(
      tempFile(
        zip({
          'doc.kml': `<kml xmlns="http://www.opengis.net/kml/2.2"><Document>${placemarks.join('')}</Document></kml>`,
        }),
        'x.kmz',
      ),
    );
  });

  it('XLSX is read by its column of WKT', async () => {
    const rows = ROWS.map(({ big, ...row }) => row);
    const sheet = featureCollection(rows.map((row, n) => feature(undefined, { ...row, outline: WKT[n] }, null)));
    await expectRows(join(await convert(sheet, '-f', 'XLSX'), 'fields.xlsx'), {}, rows);
  });
});

describe('CSV, as people save it', () => {
  it('rejects a first row that has words for its geometry, and does not take it for the header', async () => {
    const { report, fields } = await ingestFile(tempFile(`Fields\nid,wkt\na,not drawn\nb,"${WKT[0]}"\n`, 'fields.csv'));
    expect([report.read, report.rejected, fields[0]!.id]).toEqual([2, 1, 'b']);
  });

  const csv = (separator: string, decimal = '.', end = '\n') =>
    [
      ['id', 'name', 'big', 'ha', 'WKT'],
      ...ROWS.map(({ id, name, big, ha }, n) => [
        id,
        name,
        big,
        String(ha).replace('.', decimal),
        separator === ',' ? `"${WKT[n]}"` : WKT[n],
      ]),
    ]
      .map((cells) => cells.join(separator) + end)
      .join('');

  it.each([
    ['plainly', csv(',')],
    ['by a German spreadsheet', `\ufeffsep=;\r\nSchläge 2024;;;;\r\n;;;;\r\n${csv(';', ',', '\r\n')};;;;\r\n`],
    ['as Unicode text', Buffer.from(`\ufeff${csv('\t', ',', '\r\n')}`, 'utf16le')],
    ['on an old Mac, with bars', csv(' | ', '.', '\r')],
  ])('is the same when saved %s', (_, content) => expectRows(tempFile(content, 'x.txt')).then(() => {}));

  it('names what is ambiguous', async () => {
    const latin = tempFile(Buffer.from(csv(';'), 'latin1'), 'x.csv');
    expect((await expectRows(latin)).notes[0]!.message).toMatch(/taken as windows-1252.*--encoding/);
    await expect(ingestFile(latin, { encoding: 'utf-8' })).rejects.toThrow(/x.csv, line 2: the text is not UTF-8/);
    const { report, fields } = await ingestFile(
      tempFile(`n;wkt\n1,234;POLYGON ((0 52, 0 52.001, 0.001 52, 0 52))\n1;2;3\n5;POLYGON ((`),
    );
    expect([fields[0]!.properties.n, report.notes.map(({ message }) => message).join()]).toEqual([
      '1,234',
      expect.stringContaining('"n" stays text'),
    ]);
    expect(report.rejections.map(({ message }) => message)).toEqual([
      expect.stringContaining('more cells'),
      expect.stringContaining('WKT is broken'),
    ]);
  });
});

describe('text', () => {
  it.each([
    ['UTF-8 that claims to be Latin-1', 'UTF-8', '1252', /says that its text is 1252, but it is UTF-8/],
    ['Latin-1 that claims to be UTF-8', 'ISO-8859-1', 'UTF-8', /is taken as windows-1252/],
    ['a code page that it names', 'ISO-8859-1', '88591', /^$/],
  ])('in a Shapefile is right if it is %s', async (_, written, claimed, note) => {
    const folder = await shapefile('-lco', `ENCODING=${written}`);
    writeFileSync(join(folder, 'fields.cpg'), claimed);
    expect((await expectRows(folder)).notes.map(({ message }) => message).join()).toMatch(note);
  });

  it('in a GeoPackage is read though it is not UTF-8', async () => {
    const path = join(await convert(GEOJSON, '-f', 'GPKG', '-lco', 'SPATIAL_INDEX=NO'), 'fields.gpkg');
    const database = new Database(path);
    database.exec("UPDATE fields SET name = CAST(x'56e572627967' AS TEXT) WHERE name LIKE 'V%'");
    database.close();
    await expectRows(path);
  });

  it.each([
    ['windows-1251', ['Озима пшениця', 'Соняшник', 'Кукурудза на зерно', 'постійне пасовище']],
    ['shift_jis', ['水田の区画です', 'はたけ', '北海道の牧草地', 'りんごの果樹園']],
  ])('in %s is recognised by its script', async (encoding, words) => {
    const samples = words.map((word) => iconv.encode(word, encoding));
    const { decode } = await chooseDecoding(samples, { stated: undefined }, undefined, async () => undefined);
    expect(samples.map(decode)).toEqual(words);
  });
});

describe('coordinates', () => {
  const point = (x: number, y: number, crs: string) =>
    tempFile(featureCollection([feature('1', {}, polygon(box(x, y, x + 0.001, y + 0.001)))], { crs }));

  it.each([
    [5_761_038, 500_000, 'EPSG:25832', 9, 52],
    [38, -121, 'EPSG:4326', -121, 38],
  ])('%i %i fit %s only when swapped, and are', async (x, y, crs, longitude, latitude) => {
    const { info, report } = await ingestFile(point(x, y, crs));
    expect([info.extent.slice(0, 2), report.notes[0]!.message]).toEqual([
      [expect.closeTo(longitude, 3), expect.closeTo(latitude, 3)],
      expect.stringContaining('swapped'),
    ]);
  });

  it('that fit either way are swapped on request', async () => {
    expect((await ingestFile(point(52, 5, 'EPSG:4326'), { swapAxes: true })).info.extent.slice(0, 2)).toEqual([5, 52]);
  });

  it('without a CRS get a list of those that would fit', async () => {
    const folder = await shapefile('-t_srs', 'EPSG:28992');
    rmSync(join(folder, 'fields.prj'));
    await expect(ingestFile(folder)).rejects.toThrow(
      /has no .prj, and its coordinates are not degrees.*--crs.*\n +EPSG:28992 puts the first at latitude 52.00, longitude 5.00/,
    );
  });
});

describe('archives and folders', () => {
  it('are searched at any depth, past what else they hold', async () => {
    const inner = zip({
      ...shapefileParts(await shapefile(), 'a/b/Felder 2024'),
      'readme.txt': 'x',
      'meta.json': '{"a": 1}',
      '__MACOSX/._x.shp': 'x',
    });
    const report = await expectRows(tempFile(gzipSync(zip({ 'deep/inner': inner })), 'Marker.zip.gz'));
    expect(report.collections[0]!.slug).toBe('marker');
  });

  it('give one collection from files of one structure, and list the choices for any others', async () => {
    const parts = shapefileParts(await shapefile(), 'north');
    const twins = tempFile(zip({ ...parts, ...shapefileParts(await shapefile(), 'south') }));
    expect((await ingestFile(twins)).fields).toHaveLength(4);
    const mixed = tempFile(zip({ ...parts, 'blocks.json': JSON.stringify(squares(3)) }), 'both.zip');
    await expect(ingestFile(mixed)).rejects.toThrow(
      /Choose one with --layer:\n {2}blocks .*\n {2}north \(2 rows, polygons/,
    );
    await expect(ingestFile(mixed, { layer: 'nort' })).rejects.toThrow('has no layer "nort"');
    await expectRows(mixed, { layer: 'NORTH' });
  });

  it('cannot write or link outside their folder', async () => {
    const [outside, data] = [tempFolder(), newData()];
    const secret = tempFile(squares(9));
    const entries = {
      [`../../../../../../..${outside}/up`]: 'x',
      [`${outside}/absolute`]: 'x',
      door: { link: outside },
      'door/through': 'x',
      'leak.json': { link: secret },
    };
    const outcome = await ingestFile(tempFile(zip({ ...entries, 'fields.json': GEOJSON })), { data }).then(
      ({ fields }) => fields.length,
      String,
    );
    expect(String(outcome)).toMatch(/^2$|cannot be unpacked/);
    expect([readdirSync(outside), readdirSync(dirname(data)).filter((name) => name !== 'data')]).toEqual([[], []]);
  });

  it.each([
    [gzipSync(Buffer.alloc(2 ** 25)), /unpacks to more than 1 MiB.*--max-unpacked/],
    [
      Array(9)
        .fill(0)
        .reduce((inner) => gzipSync(inner), GEOJSON),
      /nest more than 8 deep/,
    ],
    [gzipSync(GEOJSON).subarray(0, 100), /cannot be unpacked: it may be damaged/],
    [zip({ 'a/broken.json': GEOJSON.slice(0, 200) }), /^\S*x\.zip\/a\/broken.json, line 1: the file ends/],
    [zip({ 'readme.txt': 'x' }), /holds no fields in a known format/],
    ['', /is empty/],
    ['id,name\n1,a', /a table needs a column of WKT/],
    ['<!DOCTYPE html><html>', /is a web page/],
  ])('that are bad (%#) are refused with their cause, and leave nothing', async (content, message) => {
    const data = newData();
    await expect(ingestFile(tempFile(content, 'x.zip'), { data, maxUnpackedBytes: 2 ** 20 })).rejects.toThrow(message);
    expect(existsSync(data)).toBe(false);
  });
});

describe('a URL', () => {
  async function site() {
    const requests: string[] = [];
    const server = createServer((request, response) => {
      const status = request.url === '/missing' ? 404 : request.headers['if-none-match'] === '"1"' ? 304 : 200;
      requests.push(`${request.url} ${status}`);
      response
        .writeHead(status, { etag: '"1"', 'content-disposition': 'attachment; filename="../Parcels.gz"' })
        .end(status === 200 ? gzipSync(GEOJSON) : undefined);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const stop = () => server.close().closeAllConnections();
    later(stop);
    return { url: `http://127.0.0.1:${portOf(server)}/`, requests, stop };
  }

  it('or a file that a source names is never read', async () => {
    const { url, requests } = await site();
    const secret = tempFile(GEOJSON);
    const vrt = (target: string) =>
      `<OGRVRTDataSource><!-- opengis.net/gml --><OGRVRTLayer name="fields"><SrcDataSource>${target}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`;
    for (const target of [secret, `/vsicurl/${url}`])
      await expect(ingestFile(tempFile(vrt(target), 'x.vrt'))).rejects.toThrow(/cannot be read as GML|holds no fields/);
    const gml = readFileSync(join(await convert(GEOJSON, '-f', 'GML'), 'fields.gml'), 'utf8')
      .replace('?>', `?><!DOCTYPE x [<!ENTITY leak SYSTEM "file://${secret}">]>`)
      .replace(
        /schemaLocation="[^"]*"/,
        `schemaLocation="http://ogr.maptools.org/ ${url}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType"`,
      )
      .replace('Vårbyg', 'x&leak;');
    const outcome = await ingestFile(tempFile(gml, 'x.gml')).then(({ fields }) => fields[0]!.properties.name, String);
    expect([outcome, requests]).toEqual([expect.stringMatching(/declares entities of its own/), []]);
  });
});
