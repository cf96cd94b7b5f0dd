// All fields and values are made up. test/conformance/zarr.test.ts has tables that openpyxl and pyarrow wrote.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { box, feature, featureCollection, polygon, tempFile, tempFolder } from '../support/files.js';
import { zip } from '../support/formats.js';
import { parquetFile, wkb } from '../support/parquet.js';
import { cli, contentOf, get, ingestContent, startServer } from '../support/product.js';
import { copyOf, observeIn } from '../support/series-values.js';
import { stub } from '../support/stubs.js';
import { styled, text, workbookParts } from '../support/workbooks.js';

/** In Germany. */
const fields = (ids: string[]) =>
  featureCollection(ids.map((id, n) => feature(id, {}, polygon(box(10 + n / 500, 52, 10.001 + n / 500, 52.001)))));

let original: string;
beforeAll(async () => {
  original = (await ingestContent(fields(['1', '2', '3', '007', 'Süd', '4.10', 'twin', 'twin']))).data;
});

const csv = (content: string | Buffer, name = 't.csv') => tempFile(content, name);
const joined = (content: string | Buffer, options = {}) => observeIn(copyOf(original), csv(content), options);
const CLEAN = { '1 2025-05-01': 1234.5, '1 2025-06-13': 0, 'Süd 2025-05-01': -0.25 };

it.each([
  ['commas', 'id,date,t\n1,2025-05-01,1234.5\n1,2025-06-13,0\nSüd,2025-05-01,-.25\n2,2025-05-01,\n'],
  [
    'a title and German marks',
    'Erträge;2025\n\nSchlag;Datum;t\n;;t/ha\n1;1.5.2025;1.234,5\n1;13.06.2025;0\nSüd;01.05.25;-0,25',
  ],
  [
    'Windows-1252',
    Buffer.from('id;date;t\r\n1;01/05/2025;1234,5\r\n1;13/06/2025;0\r\nSüd;01/05/2025;-0,25\r\n', 'latin1'),
  ],
  [
    'UTF-16 and American dates',
    Buffer.from('\ufeffid\tdate\tt\n1\t5/1/2025\t1,234.5\n1\t6/13/2025\t0\nSüd\t5/1/2025\t-0.25', 'utf16le'),
  ],
  [
    "R's row names",
    '"","id","date","t"\n"1","1",2025-05-01,1234.5\n"2","1",2025-06-13,0\n"3","Süd",2025-05-01,-0.25\n"4","2",2025-05-01,NA\n',
  ],
  ['zones', 'id,time,t\n1,2025-05-01T00:30:00+02:00,1234.5\n1,2025-06-13 23:30-07,0\nSüd,20250501,-2.5e-1'],
  ['a column for each date', 'id,area,2025-05-01,2025-06-13\n1,9,1234.5,0\nSüd,9,-0.25,\n'],
  ['German dates as its columns', 'Schlag;01.05.2025;13.06.2025\n1;1.234,5;0\nSüd;-0,25;\n'],
  ["Earth Engine's stacked bands", 'system:index,id,20250501_t,20250613_t,.geo\n2,1,1234.5,0,\n3,Süd,-0.25,,\n'],
  ['Unix time', 'id,timestamp,t\n1,1746057600,1234.5\n1,1.7497728E12,0\nSüd,1746057600000,-0.25'],
  ["Stata's dates", 'id,date,t\n1,01may2025,1234.5\n1,13jun2025,0\nSüd,01may2025,-0.25'],
  ['gzip', gzipSync('id,date,t\n1,2025-05,1234.5\n1,13 Jun 2025,0\nSüd,May 2025,-0.25')],
])('reads a table with %s as a clean one', async (_, content) => {
  expect((await joined(content)).values).toEqual(CLEAN);
});

it('reads the typed cells of Parquet and XLSX, and ignores their geometries', async () => {
  const rows = `(1.0::DOUBLE, DATE '2025-05-01', 6.38::FLOAT), (2, '2025-05-01', 'nan'), (3, '2025-05-01', NULL), (7, '2025-05-01', 1)`;
  const parquet = await parquetFile(`SELECT *, ${wkb()} AS geometry FROM (VALUES ${rows}) t(id, day, v)`);
  const book = workbookParts({
    ID: [styled('0.00', 2), styled('0.00', 4.1), text('007')],
    Day: Array(3).fill(styled('d\\. mmmm yyyy', 45_778)),
    V: [styled('0%', 0.25), styled('General', 1.253), text('3')],
  });
  const { values, unmatched } = await observeIn(copyOf(original), [parquet, csv(zip(book), 'named.wrongly')]);
  expect(values).toEqual({ '1 2025-05-01': 6.38, '2 2025-05-01': 0.25, '4.10 2025-05-01': 1.253, '007 2025-05-01': 3 });
  expect(unmatched).toEqual({ rows: 1, examples: ['7'] });
});

it('takes the dates from the folders of a partitioned table', async () => {
  const folder = tempFolder();
  for (const year of [2024, 2025]) {
    mkdirSync(join(folder, `year=${year}`));
    writeFileSync(join(folder, `year=${year}`, 'part.csv'), `id,t\n1,${year - 2020}`);
  }
  expect((await observeIn(copyOf(original), folder)).values).toEqual({ '1 2024-01-01': 4, '1 2025-01-01': 5 });
});

it("takes a table's date from its name if it has none", async () => {
  const tables = [csv('id,t\n1,5', 't_2025-05-01.csv'), csv('id,t\n1,6', 't_20250601.csv')];
  expect((await observeIn(copyOf(original), tables)).values).toEqual({ '1 2025-05-01': 5, '1 2025-06-01': 6 });
});

it('warns if the values of two tables have different names', async () => {
  const { notes } = await observeIn(copyOf(original), [csv('id,yield\n1,5'), csv('id,moisture\n2,14')]);
  expect(notes).toMatch(/WARNING: "yield" of .* and "moisture" of /);
});

it('warns of the zeros that XlsxWriter stores for its formulas', async () => {
  const book = workbookParts({ id: [text('1')], t: ['><f>3+4</f><v>0</v>'] });
  const notesOn = async (parts) => (await observeIn(copyOf(original), csv(zip(parts), 't.xlsx'))).notes;
  expect(await notesOn(book)).not.toContain('WARNING');
  const main = book['xl/workbook.xml'].replace('</sheets>', '$&<calcPr fullCalcOnLoad="1"/>');
  expect(await notesOn({ ...book, 'xl/workbook.xml': main })).toMatch(/WARNING: formulas such as that in B2 give 0/);
});

it('downloads a table, and keeps the token out of the series', async () => {
  const { url } = await stub((_, response) => response.end('id,t\n1,5'));
  const { values, info } = await observeIn(copyOf(original), `${url}t.csv?token=hush-hush`);
  expect([values, info.sources[0].name]).toEqual([{ 1: 5 }, `${url}t.csv?token=***`]);
});

it.each([
  ['id,t\n1,1.250\n2,750', {}, { 1: 1250, 2: 750 }, 'lie in Germany', ';'],
  ['id,t\n1,1.250\n2,750', { decimal: 'point' }, { 1: 1.25, 2: 750 }, '', ';'],
  ['id,t\n1,1.250\n9,7.5', {}, { 1: 1.25 }, '', ';'],
  ['id,t\n1,-9999.0\n2,n/a\n3,1', { nulls: ['-9999', 'n/a'] }, { 3: 1 }, 'no value in 2 rows'],
  ['id,t\n1,5\n1,5.0\n2,\n2,3', {}, { 1: 5, 2: 3 }, '1 row with the same field'],
  ['Unnamed: 0,id,t\n1,2,5', {}, { 2: 5 }, ''],
  ['ID,a,B\n1,2,3', { key: 'id', value: 'b', time: '2025' }, { '1 2025-01-01': 3 }, ''],
  [
    'id,date,t\n1,2025-05-01,2\n1,2025-06-01,bad',
    { time: '2025-05-01' },
    { '1 2025-05-01': 2 },
    '1 row of other dates',
  ],
  ['id,sown,t\n1,2025-05-01,2', { timeColumn: 'none' }, { 1: 2 }, 'the values from "t"'],
  ['id,date,t\n1,05/06/2025,2\n9,05/13/2025,2', {}, { '1 2025-05-06': 2 }, ''],
  ['id,t\n1,2\n7,3', {}, { 1: 2 }, '"7" would match the field "007" but for leading zeros'],
  ['id,t\n1,2\nSÜD,3', {}, { 1: 2 }, 'but for letter case'],
  ['uri,t\nhttps://example.org/id/field/fields/S%C3%BCd,2\nhttps://example.org/id/field/other/1,3', {}, { Süd: 2 }, ''],
  ['id,2023,2024\n1,5,6', { value: '2024' }, { '1 2024-01-01': 6 }, 'the date from the name "2024"'],
  ['id,2023,2024\n1,5,6', { value: '2024', time: '2024-08-01' }, { '1 2024-08-01': 6 }, ''],
  ['id,2023,2024\n1,5,6', { time: '2023' }, { '1 2023-01-01': 5 }, '1 cell of other dates'],
  [
    'id,t_2023,ha_2023,t_2024,ha_2024\n1,5,6,7,8',
    { value: 't' },
    { '1 2023-01-01': 5, '1 2024-01-01': 7 },
    'the 2 columns "t_2023" to "t_2024"',
  ],
  [
    'id,2022,2023 (prov.),2024\n1,5,6,7',
    {},
    { '1 2022-01-01': 5, '1 2024-01-01': 7 },
    /WARNING: not read.*"2023 \(prov/,
  ],
  ['id,2022,2022,2024\n1,5,6,7', {}, { '1 2022-01-01': 5, '1 2024-01-01': 7 }, /WARNING: not read.*"2022_3"/],
  [
    'id,0_ndvi_20250501,1_ndvi_20250601,20250501T103629_T32ULC_EVI,20250601T103631_T32UMC_EVI\n1,5,6,7,8',
    { value: 'EVI' },
    { '1 2025-05-01': 7, '1 2025-06-01': 8 },
    '',
  ],
  ['id,t_May_2025,t_Jun_2025\n1,5,6', {}, { '1 2025-05-01': 5, '1 2025-06-01': 6 }, ''],
  ['id,t 05-06-2025,t 15-06-2025\n1,5,6', {}, { '1 2025-06-05': 5, '1 2025-06-15': 6 }, ''],
  ['id,area_ha,yield_t_ha\n1,12,7', { name: 'yield' }, { 1: 7 }, ''],
  ['id,farm,t\n1,North,7', {}, { 1: 7 }, ''],
  [',t\n3,7', { key: '' }, { 3: 7 }, ''],
  ['id,t\n1,-9999', {}, { 1: -9999 }, '--null=-9999'],
  ['id,t,unit\n1,7,t/ha\n2,65,dt/ha', {}, { 1: 7, 2: 65 }, 'WARNING: "unit" has "t/ha" and "dt/ha"'],
  ['id,t,t\n1,7,8', { value: 't' }, { 1: 7 }, 'the second goes by "t_3"'],
  ['id,week_date,t\n1,spring,7', {}, { 1: 7 }, '"week_date" is not read as the dates'],
  ['id,month,t\n1,2011-12,7', {}, { '1 2011-12-01': 7 }, ''],
  ['id,t\n1,7\nid,t\n2,8', {}, { 1: 7, 2: 8 }, ''],
  ['id,note,t\n1,"wet,\nand cold",7', {}, { 1: 7 }, ''],
  ['id,soil\n1,3.0\n2,NA', { classes: true }, { 1: 3 }, '"NA" is read as no value'],
  ['id,soil\n1,03\n2,3\n3,None', { classes: true }, { 1: '03', 2: '3', 3: 'None' }, '"None" is read as a class'],
])('reads %j with %j', async (content, options, expected, note, separator = ',') => {
  const { values, notes } = await joined(content.replaceAll(',', separator), options);
  expect(values).toEqual(expected);
  expect(notes).toMatch(note);
});

it.each([
  ['id,t\n1,5\n2,n/a', {}, /t\.csv, line 3: "n\/a" in "t" is no number.*--null "n\/a".*--classes/],
  ['id,date,t\n1,2025-05-01,5\n\n1,1.5.2025,6', {}, /"1" has two values for 2025-05-01, 5 \(line 2\) and 6 \(line 4\)/],
  ['id,date,t\n1,2025-05-01,5\n2,2025-02-30,6', {}, /line 3: "2025-02-30" is no date/],
  ['id,date,t\n1,2025-05-01,5\n2,,6', {}, /line 3: the date is missing/],
  ['id,date,t\n1,05/06/2025,5', {}, /line 2: it is ambiguous whether "05\/06\/2025"/],
  ['id,date,t\n1,13/06/2025,5\n2,06/13/2025,5', {}, /\(line 2\) has the day first.*\(line 3\) the month/],
  ['id,date,t\n1,2025-05-01,5', { time: '2024' }, /No row .* has the date 2024-01-01/],
  ['id;t\n1;1.250\n2;7.5\n3;7,5', {}, /line 2: the mark in "1.250".*--decimal/],
  ['id,year,month,t\n1,2025,5,7', {}, /has its dates in "year" and "month"/],
  ['id,date,t\n1,45778,7', {}, /spreadsheet's count of days/],
  ['id,t\n1,5\n2,7,5', {}, /line 3: the row has more cells/],
  ['id,a,b\n1,5,6', {}, /Name it with --value. Its columns are "id", "a", "b"/],
  ['id,t\n1,5', { value: 'yield' }, /has no column "yield". Its columns are "id", "t"/],
  ['id,class\n01,1\n02,2', {}, /No row .* leading zeros/],
  ['id,t\n1.0,3\n2.0,2', {}, /but for the decimals.*Int64/],
  ['Name,Cuts,t\nNorth,3,6.5', {}, /Name it with --key/],
  ['OBJECTID,t\n1,6.5', {}, /Name it with --key/],
  ['Sample No,t\n1,6.5', {}, /Name it with --key/],
  ['plot,t\nA,6.5', { key: 'plot' }, /a mapping that makes it their id/],
  ...['', 'n/a', '7 t/ha', '<0.5', '14%'].map((cell) => [`id,depth,t\n1,30,${cell}`, {}, /Name it with --value/]),
  ['id,area_ha,crop\n1,30,Rye', {}, /Name it with --value/],
  ['id,t,ha_2023,ha_2024\n1,5,6,7', {}, /Name one with --value, or all those of "ha"/],
  ['id,1900,1910,2150\n1,5,6,7', {}, /Name it with --value/],
  ['id,t\n1,14%', {}, /Write the number alone/],
  ['id,t\n1,<0.5', {}, /It is a limit/],
  ['id,season,t\n1,2023/24,7', {}, /line 2: "2023\/24" is no date.*crop year/],
  ['id,season,t\n1,2010/11,7\n1,2011/12,6', {}, /line 2: "2010\/11" is ambiguous.*crop year/],
  ['id,date,t\n1,1899-12-30,7', {}, /"1899-12-30" is no date/],
  ['id,date,t\n1,9999-12-31,7', {}, /"9999-12-31" is no date/],
  ['id,note,t\n1,"wet,7\n2,dry,6\n3,12" rows,5', {}, /line 4: a quotation mark on a line above/],
  ['id,t\n1,7\n\nid,moisture\n2,14', {}, /line 4: another table starts here/],
  ['id,t\n01,50', {}, /No row .* such as "01", and the fields' ids such as .*"007".* leading zeros/],
  ['1,50\n2,60', {}, /needs a row that names its columns/],
  ['id,t\n', {}, /no rows below the header/],
  ['', {}, /is empty/],
  ['<!DOCTYPE html><p>a,b', {}, /is a web page/],
  ['PAR1 cut', {}, /cannot be read as Parquet/],
])('refuses %j with %j, and changes nothing', async (content, options, message) => {
  const data = copyOf(original);
  await expect(observeIn(data, csv(content), options)).rejects.toThrow(message);
  expect(contentOf(data)).toEqual(contentOf(original));
});

it('gives each of the fields that share an id its value, and says so', async () => {
  const { values, notes } = await joined('id,t\ntwin,5');
  expect(Object.values(values)).toEqual([5, 5]);
  expect(notes).toContain('Several fields share the id of 1 row, such as "twin"');
});

it('follows the ids of the source where URIs follow the land', async () => {
  const { data } = await ingestContent(fields(['1', '2', '3']), { identity: 'land' });
  await ingestContent(fields(['2', '1', '9']), { data, identity: 'land' });
  const rows = (...keys: number[]) => csv(`id,t\n${keys.map((key) => `${key},${key}0`).join('\n')}`);
  const own = await observeIn(copyOf(data), rows(1, 2, 9));
  expect([own.values, /WARNING/.test(own.notes)]).toEqual([{ 1: 20, 2: 10, 3: 90 }, false]);
  expect((await observeIn(copyOf(data), rows(1, 2))).notes).toContain("WARNING: took the keys for the source's ids");

  await expect(observeIn(data, rows(1, 2, 3))).rejects.toThrow('The keys look like the ids in the URIs');
  expect((await observeIn(copyOf(data), rows(1, 2, 3), { ids: 'uri' })).values).toEqual({ 1: 10, 2: 20, 3: 30 });
  const { values, notes } = await observeIn(data, rows(1, 2, 3), { ids: 'source' });
  expect(values).toEqual({ 1: 20, 2: 10 });
  expect(notes).toContain('"3" ends the URI of a field whose id in the source is another');

  const { url } = await startServer(data, { limits: { engine: 'none' } });
  const [series, all] = await Promise.all(
    ['fields/series/made-up', 'fields'].map(async (name) => (await get(`${url}dump/${name}.csv`)).text()),
  );
  const idsIn = (table: string) =>
    parse(table, { bom: true, columns: true }).map((row) => [row.id, row['fieldgraph:id']]);
  expect(idsIn(all!)).toEqual(expect.arrayContaining(idsIn(series!)));
  await expect(observeIn(data, csv(series!))).rejects.toThrow('Say so with --ids uri');
  expect((await observeIn(data, csv(series!), { ids: 'uri' })).values).toEqual(values);
});

it('adds classes to those of the series, and clears what is now empty', async () => {
  const data = copyOf(original);
  await observeIn(data, csv('id,soil\n1,sand\n2,loam'), { classes: true });
  const { values, info, cleared } = await observeIn(data, csv('id,soil\n1,\n3,5'), { classes: true });
  expect([values, info.labels, cleared]).toEqual([{ 2: 'loam', 3: '5' }, ['loam', 'sand', '5'], 1]);
});

it('lists every row that matches no field', async () => {
  const [table, list] = [csv('id,t\n1,5\n=1+1,6\n"a""b",7'), join(tempFolder(), 'list.csv')];
  const { stdout } = await cli(
    'observe',
    'fields',
    table,
    '--name',
    't',
    '--unmatched',
    list,
    '--data',
    copyOf(original),
  );
  expect(stdout).toContain('No field has the key of 2 rows');
  expect(readFileSync(list, 'utf8')).toBe(`file,line,key\r\n"${table}",3,"'=1+1"\r\n"${table}",4,"a""b"\r\n`);
});

it('stops when it is told to', async () => {
  const stop = new AbortController();
  await expect(joined('id,t\n1,5', { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow(/abort/i);
});

it('gives the numbers that were written, in any order of rows and any locale', async () => {
  const row = fc.tuple(
    fc.constantFrom('1', '2', '007'),
    fc.integer({ min: 1, max: 28 }),
    fc.integer({ min: -1e9, max: 1e9 }),
  );
  const rows = fc.uniqueArray(row, { selector: ([id, day]) => `${id} ${day}`, minLength: 1, size: 'medium' });
  const property = fc.asyncProperty(rows, fc.constantFrom('de', 'en', 'fr', 'de-CH', 'en-IN'), async (all, locale) => {
    const date = (day: number) => `2025-05-${String(day).padStart(2, '0')}`;
    const lines = all.map(
      ([id, day, cents]) => `${id};${date(day)};${(cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 })}`,
    );
    const { values } = await joined(['id;date;t', ...lines].join('\n'));
    expect(values).toEqual(Object.fromEntries(all.map(([id, day, cents]) => [`${id} ${date(day)}`, cents / 100])));
  });
  await fc.assert(property, { numRuns: 12 });
});

it("reads Earth Engine's milliseconds, and keeps --unmatched off another file", async () => {
  const table = csv('id,system:time_start,mean\n1,1683885959000,0.5');
  expect((await observeIn(copyOf(original), table, { timeColumn: 'system:time_start' })).values).toEqual({
    '1 2023-05-12': 0.5,
  });
  await expect(observeIn(copyOf(original), table, { unmatched: csv('a,b') })).rejects.toThrow('would overwrite');
});
