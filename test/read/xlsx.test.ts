// test/interop/saved-tables.test.ts has the workbooks of real programs.
import { expect, it } from 'vitest';
import { tempFile } from '../support/files.js';
import { zip } from '../support/formats.js';
import { ingestFile } from '../support/product.js';
import { readContent } from '../support/sources.js';
import { FORMATS, styled, text, workbookParts } from '../support/workbooks.js';

const workbook = (...book: Parameters<typeof workbookParts>) => zip(workbookParts(...book));
const read = (...book: Parameters<typeof workbook>) => readContent(workbook(...book), 'x.xlsx');

it.each([
  ['a', styled('0000', 115), '0115'],
  ['a', styled('000\\-00', 1205), '012-05'],
  ['parcel', styled('0.00', 4.1), '4.10'],
  ['a', styled('0.00', 1.2345), 1.2345],
  ['a', styled('#,##0 &quot;kg&quot;', 1250.5), 1250.5],
  ['a', styled('0%', 0.25), 0.25],
  ['a', styled('General', 1.253), 1.253],
  ['a', styled('d\\. mmmm yyyy', 45355), '2024-03-04'],
  ['a', `s="${FORMATS.length}"><v>59</v>`, '1900-02-28'],
  ['a', styled('dd/mm/yy hh:mm', 45355.4305555556), '2024-03-04T10:20:00'],
  ['a', styled('h:mm', 0.5), '12:00:00'],
  ['a', 't="d"><v>2024-03-04</v>', '2024-03-04'],
  ['a', 't="b"><v>0</v>', false],
  ['a', 't="str"><f>B1</f><v>a_x000A_b</v>', 'a\nb'],
  ['a', `s="${FORMATS.indexOf('@')}" ${text('1.50')}`, '1.50'],
  ['area', `s="${FORMATS.indexOf('@')}" ${text('1,50')}`, 1.5],
])('in the column %s, the cell <c %s is %o', async (name, cell, value) => {
  expect((await read({ [name]: [cell] })).column(name)).toEqual([value]);
});

it('dates count from 1904 where the workbook says so', async () => {
  expect((await read({ a: [styled('d\\. mmmm yyyy', 43893)] }, { properties: 'date1904="true"' })).column('a')).toEqual(
    ['2024-03-04'],
  );
});

it('shared strings are whole in any order, without their phonetic hints', async () => {
  const long = Array.from({ length: 40 }, (_, i) => `${i}ä`.repeat(100 + 10 * i));
  const strings = `${long.map((item) => `<si><t>${item}</t></si>`).join('')}<si><r><t>水</t></r><r><t>田</t></r><rPh><t>スイデン</t></rPh></si>`;
  const order = [40, ...long.map((_, i) => (i * 17) % 40)];
  expect((await read({ a: order.map((i) => `t="s"><v>${i}</v>`) }, { strings })).column('a')).toEqual(
    order.map((i) => long[i] ?? '水田'),
  );
});

it('a mapping gets the ids that an ingest without one does', async () => {
  const path = tempFile(workbook({ whole: [styled('0.00', 115)], parcel: [styled('0.00', 4.1)] }), 'x.xlsx');
  const mapping = tempFile('columns: { id: { template: "{whole}_{parcel}" } }', 'm.yaml');
  expect((await ingestFile(path, { mapping })).fields[0]!.id).toBe('115_4.10');
});

it('a merged cell holds for all its rows', async () => {
  const { column } = await read(
    { crop: [text('rye'), '', '', text('oats')] },
    { after: '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>' },
  );
  expect(column('crop')).toEqual(['rye', 'rye', undefined, 'oats']);
});

it('an error and a formula without a result are named', async () => {
  const { notes } = await read({ a: [styled('General', 1), 't="e"><v>#N/A</v>'], b: ['><f>A2*2</f><v/>', ''] });
  expect(notes).toMatch(/"#N\/A" \(row 3\) is not a number.*\n.*that in B2 were never calculated/);
});

it('a damaged, cut or oversized workbook is refused', async () => {
  const whole = workbook({ a: [styled('General', 7777)] });
  await expect(
    readContent(Buffer.from(whole.toString('latin1').replace('7777', '7778'), 'latin1'), 'x.xlsx'),
  ).rejects.toThrow('checksum of xl/s.xml');
  await expect(readContent(whole.subarray(0, -30), 'x.xlsx')).rejects.toThrow('incomplete download');
  await expect(readContent(whole, 'x.xlsx', { maxUnpackedBytes: 200 })).rejects.toThrow('--max-unpacked');
});
