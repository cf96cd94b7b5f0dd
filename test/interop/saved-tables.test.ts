// The same made-up fields, saved by LibreOffice, GDAL, XlsxWriter and openpyxl in the ways that people save them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { square, tempFile, tempFolder } from '../support/files.js';
import { python } from '../support/outside.js';
import { ingestFile, output } from '../support/product.js';

const ROWS = [
  {
    id: '007',
    parcel: '4.1',
    crop_code: '0115',
    name: 'Große Wiese',
    area_ha: 1.25,
    sown: '2024-03-04',
    yield_kg: 1250,
    organic: true,
  },
  {
    id: '012',
    parcel: '4.10',
    crop_code: '0230',
    name: 'Château & "Nord"',
    area_ha: 12.5,
    sown: '2024-11-25',
    yield_kg: 12500,
    organic: false,
  },
  {
    id: '103',
    parcel: '12E3',
    crop_code: '0045',
    name: 'Mühle; <alt>, 2',
    area_ha: 0.75,
    sown: '2023-01-02',
    yield_kg: 750,
    organic: true,
  },
];
const quoted = (value: unknown) => (/[,"]/.test(String(value)) ? `"${String(value).replaceAll('"', '""')}"` : value);
const CSV = [
  [...Object.keys(ROWS[0]!), 'WKT'],
  ...ROWS.map((row, n) => [
    ...Object.values(row),
    `POLYGON ((${square(n).coordinates[0]!.map((at) => at.join(' '))}))`,
  ]),
]
  .map((cells) => `${cells.map(quoted)}\n`)
  .join('');

let [clean, workbooks]: [string, Record<string, string>] = ['', {}];
beforeAll(async () => {
  clean = tempFile(CSV, 'clean.csv');
  workbooks = await python('saved_tables', clean, tempFolder());
});

async function expectSame(path: string, rows: object[] = ROWS) {
  const { fields, info, report } = await ingestFile(path);
  expect(fields.map(({ id, properties: { gml_id, fid, ...properties } }) => ({ id, ...properties }))).toEqual(rows);
  expect(Object.fromEntries(info.columns.map(({ name, type }) => [name, type]))).toMatchObject({
    area_ha: 'double',
    sown: 'date',
    yield_kg: 'integer',
  });
  expect([report.rejected, fields.map(({ area }) => Math.round(area!))]).toEqual([0, [7642, 7642, 7642]]);
}

it('CSV is read as it was written', () => expectSame(clean));

it.each(['shared', 'inline', '1904', 'dressed', 'iso-dates', 'all-text'])('XLSX gives the same: %s', (way) =>
  expectSame(workbooks[way]!),
);

it.each([
  ['GML', '-dsco FORMAT=GML3.2'],
  ['GML', '-dsco FORMAT=GML3.2 -dsco XSISCHEMA=OFF -dim XYZ -t_srs EPSG:25831'],
  ['GML', '-dsco FORMAT=GML2'],
  ['KML', ''],
  ['LIBKML', ''],
  ['CSV', '-lco GEOMETRY=AS_WKT -lco SEPARATOR=SEMICOLON -lco CREATE_CSVT=YES'],
  ['CSV', '-lco GEOMETRY=AS_WKT -lco SEPARATOR=TAB -lco STRING_QUOTING=ALWAYS -lco WRITE_BOM=YES'],
])("GDAL's %s gives the same: %s", async (driver, options) => {
  const features = ROWS.map((properties, n) => ({ type: 'Feature', properties, geometry: square(n) }));
  const path = join(tempFolder(), `fields.${driver.slice(-3).toLowerCase()}`);
  const source = tempFile({ type: 'FeatureCollection', features });
  await output('ogr2ogr', ['-f', driver, path, source, ...options.split(' ').filter(Boolean)]);
  // In these files GDAL writes a truth as 1 or 0, and nothing says that it was one.
  const numbered = /KML/.test(driver) || /TAB/.test(options);
  await expectSame(path, numbered ? ROWS.map((row) => ({ ...row, organic: Number(row.organic) })) : ROWS);
});

/** The options of its CSV filter are the separator, the quote and the character set. */
it.each([
  ['de-DE', 'csv:Text - txt - csv (StarCalc):59,34,1'],
  ['de-DE', 'csv:Text - txt - csv (StarCalc):44,34,76'],
  ['fr-FR', 'csv:Text - txt - csv (StarCalc):9,34,65535'],
  ['en-US', 'xlsx'],
])('LibreOffice in %s gives the same: %s', async (locale, filter) => {
  const [folder, profile] = [tempFolder(), pathToFileURL(tempFolder()).href];
  const env = { ...process.env, LC_ALL: `${locale.replace('-', '_')}.UTF-8` };
  await output(
    'soffice',
    [`-env:UserInstallation=${profile}`, '--headless', '--convert-to', filter, '--outdir', folder, workbooks.shared!],
    { env },
  );
  await expectSame(join(folder, readdirSync(folder)[0]!));
});
