import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tempFile } from '../support/files.js';
import { cli, ingestFile, newData, stored } from '../support/product.js';
import { csvOf, PLACES, readContent, readPath, triangleAt } from '../support/sources.js';

const read = (...table: Parameters<typeof csvOf>) => readContent(csvOf(...table), 'x.csv');
const WKT = triangleAt(PLACES.Germany);

describe('an id or a code stays as it was typed', () => {
  it.each([
    ['SchlagNr', ['4.1', '4.2']],
    ['parcelle', ['12,10', '3,5']],
    ['area_code', ['1.250', '2.500']],
    ['Номер поля', ['1.10', '1.2']],
    ['圃場番号', ['1.10', '1.2']],
    ['Talhão', ['1.10', '1.2']],
    ['Flächennummer', ['1.10', '1.2']],
    ['anything', ['2,76031E+14']],
    ['name', ['1.10', '1.20']],
    ['block_id', ['01.02.2024', '02.02.2024']],
    ['anything', ['4.1', '4.10']],
    ['anything', ['12E3', '15']],
    ['anything', ['007', '12']],
    ['anything', ['+31', '12']],
    ['anything', ['12345678901234567890', '1']],
    ['anything', ['1.2.10', '1.2.11']],
  ])('in the column %s: %s', async (name, cells) => {
    expect((await read({ [name]: cells })).column(name)).toEqual(cells);
  });

  it('whatever digits and marks it has', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.stringMatching(/^-?[0-9][0-9.,E]{0,20}$/), { minLength: 1, maxLength: 4 }),
        async (ids) => {
          expect((await read({ field_id: ids })).column('field_id').map(String)).toEqual(ids);
        },
      ),
      { seed: 15, numRuns: 60 },
    ));

  it('if its quotes set it apart from the numbers, or a formula or a .csvt says so', async () => {
    const quoted = await readContent(`a,b,c,wkt\n"1.10",1.10,="1.0E5x","${WKT}"\n`, 'x.csv');
    expect(quoted.properties).toEqual([{ a: '1.10', b: 1.1, c: '1.0E5x' }]);
    const path = tempFile(csvOf({ area: ['1.50'], id: ['1.50'] }, ','), 'x.csv');
    writeFileSync(`${path}t`, '"String(10)","Real(10,2)",WKT');
    expect((await readPath(path)).properties).toEqual([{ area: '1.50', id: 1.5 }]);
  });

  it('if it has leading zeros, though a schema calls it a number', async () => {
    const path = tempFile(csvOf({ id: ['007'], kg: ['007'] }), 'x.csv');
    writeFileSync(`${path}t`, 'Integer,Integer,WKT');
    expect((await readPath(path)).properties).toEqual([{ id: '007', kg: 7 }]);
  });

  it('if it has a point beside decimal commas', async () => {
    expect((await read({ a: ['1.30', '2.10'], b: ['1,5', '2'] })).column('a')).toEqual(['1.30', '2.10']);
  });

  it.each([
    ['04. Jan', /"04. Jan" \(line 2\). A spreadsheet may have made a date/],
    ['233.0', /keeps "233.0".*int64/],
  ])('with a note if another program has made %s of it', async (cell, note) => {
    expect((await read({ Schlag: [cell] })).notes).toMatch(note);
  });

  it('with a note if a spreadsheet has rounded it', async () => {
    expect((await read({ id: ['1,23457E+15'] })).notes).toMatch(/"1,23457E\+15" \(line 2\).*last digits are lost/);
  });
});

describe('a measure is a number', () => {
  it.each([
    'area_ha',
    'Fläche',
    'parcel_size',
    'pH',
    'NO3',
    'N',
    'crop_cover',
    'field_capacity',
    'no_till_ha',
    'anything',
  ])('in the column %s', async (name) => {
    expect((await read({ [name]: ['1.50', '2.25', '3'] })).column(name)).toEqual([1.5, 2.25, 3]);
  });

  it.each(['en', 'de', 'fr', 'de-CH', 'sv', 'en-IN', 'pt-BR'])('as the locale %s writes it', (locale) =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: -1e10, max: 1e10 }), { maxLength: 5 }),
        fc.boolean(),
        async (some, useGrouping) => {
          const numbers = [0.5, ...some.map((thousandths) => thousandths / 1000)];
          const cells = numbers.map((number) => number.toLocaleString(locale, { useGrouping }));
          expect((await read({ weight: cells })).column('weight')).toEqual(numbers);
        },
      ),
      { seed: 15, numRuns: 15 },
    ),
  );

  it('though a row of totals or a repeated header has words', async () => {
    const { rows } = await readContent(`${csvOf({ a: ['1,5'] })}a;wkt\nTotal;\n`, 'x.csv');
    expect(rows[0]!.properties).toEqual({ a: 1.5 });
  });
});

describe('1.250 and 1,250 are settled', () => {
  it.each([
    ['by another column', { n: ['1.250'], m: ['0,5'] }, ';', PLACES.Britain, 1250, /since "m" has "0,5"/],
    ['by another column', { n: ['1,250'], m: ['0.5'] }, ',', PLACES.Germany, 1250, /since "m" has "0.5"/],
    [
      'not by a coordinate',
      { n: ['1.250', '980'], lat: ['52.0005', '52'] },
      ';',
      PLACES.Germany,
      1250,
      /lie in Germany/,
    ],
    ['not by an id', { n: ['1,250'], id: ['4.1'] }, ';', PLACES.Germany, 1.25, /lie in Germany/],
    ['by the country', { n: ['1.250'] }, ';', PLACES.Germany, 1250, /lie in Germany/],
    ['by the country', { n: ['1,250'] }, ',', PLACES.Britain, 1250, /lie in United Kingdom/],
    ['by the country', { n: ['1,250'] }, '\t', PLACES.Brazil, 1.25, /lie in Brazil/],
    ['by commas between the cells', { n: ['1.250'] }, ',', PLACES.Germany, 1.25, /^$/],
    // The triangle has 3,905 m².
    ["by the field's area", { n: Array(10).fill('3,905') }, ';', PLACES.Germany, 3905, /areas/],
    ['by a number without a mark', { n: ['1.250', '1250'] }, '|', PLACES.sea, 1.25, /1250 has no mark/],
    [
      'not where the evidence disagrees',
      { n: ['1,250'] },
      ';',
      PLACES.Britain,
      '1,250',
      /"n" stays text.*line 2.*"decimal"/,
    ],
    [
      'not where the country has no such mark',
      { n: ['1.250'] },
      ';',
      PLACES.France,
      '1.250',
      /may mark decimals or thousands/,
    ],
  ])('%s: %o', async (_, columns, separator, place, value, note) => {
    const { column, notes } = await read(columns, separator, place);
    expect([column('n')[0], notes]).toEqual([value, expect.stringMatching(note)]);
  });
});

describe('dates', () => {
  it.each([
    ['04.03.2024', '25.11.2024'],
    ['4. 3. 2024', '25. 11. 2024'],
    ['04.03.24', '25.11.24'],
    ['4/3/2024', '25/11/2024'],
    ['3/4/24', '11/25/24'],
    ['2024/03/04', '2024.11.25.'],
    ['4-Mar-24', 'November 25, 2024'],
    ['4. März 2024', '25 de noviembre de 2024'],
  ])('such as %s are those of a clean file', async (...cells) => {
    expect((await read({ sown: cells })).column('sown')).toEqual(['2024-03-04', '2024-11-25']);
  });

  it('keep their time and zone', async () => {
    const { column } = await read({ seen: ['3/25/2024 1:05 PM', '2024-03-04 10:20:30+01', '2024-03-04'] });
    expect(column('seen')).toEqual(['2024-03-25T13:05:00', '2024-03-04T10:20:30+01:00', '2024-03-04T00:00:00']);
  });

  it('that fit both orders take that of another column, or else are named', async () => {
    expect((await read({ a: ['01/02/2024'], b: ['13/02/2024'] })).column('a')).toEqual(['2024-02-01']);
    const { column, notes } = await read({ a: ['01/02/2024'] });
    expect([column('a'), notes]).toEqual([
      ['01/02/2024'],
      expect.stringMatching(/ambiguous.*"01\/02\/2024" \(line 2\).*"date/),
    ]);
  });
});

it('truths are read in the language of the spreadsheet', async () => {
  expect((await read({ a: ['WAHR', 'FALSCH'], b: ['yes', 'no'] })).properties).toEqual([
    { a: true, b: 'yes' },
    { a: false, b: 'no' },
  ]);
});

describe('a cell that does not fit its column', () => {
  it.each([
    [['1,5', '2', '#DIV/0!'], /"#DIV\/0!" \(line 4\) is not a number/],
    [['-', '-', '2'], /"-" \(line 2\) is not a number/],
    [['04.03.2024', 'soon', '05.03.2024'], /"soon" \(line 3\) is not a date/],
    [['wheat', 'rye', '7'], /^$/],
    [['1', '3', '2A'], /is not a number$/],
    [['15/05/2567'], /not surely a date/],
  ])('is named: %s', async (cells, note) => {
    const { column, notes } = await read({ a: cells });
    expect([column('a'), notes]).toEqual([cells, expect.stringMatching(note)]);
  });

  it('is named if it has a unit, or is a date that has lost its format', async () => {
    expect((await read({ yield: ['12 kg'], sown: ['45355'] })).notes).toMatch(
      /"12 kg" \(line 2\) has a unit.*\n.*45355.*count of days/,
    );
  });

  it('is new input once --null declares it empty', async () => {
    const [path, data] = [tempFile(csvOf({ id: ['1', '2', '3'], a: ['1,5', 'n/a', '-'] }), 'x.csv'), newData()];
    await ingestFile(path, { data });
    await cli('ingest', path, '--data', data, '--null', 'n/a', '--null', '-');
    expect(stored(data).x!.fields.map(({ properties }) => properties)).toEqual([{ a: 1.5 }, {}, {}]);
  });

  it('can be declared empty', async () => {
    const { column, notes } = await readContent(csvOf({ a: ['1,5', 'n/a'] }), 'x.csv', { nulls: ['n/a'] });
    expect([column('a'), notes]).toEqual([[1.5, undefined], '']);
  });
});

it('a mapping counts before every guess, and one column may be text in one rule and a number in another', async () => {
  const table = csvOf({
    a: ['1,50', '2,0'],
    b: ['1.250', 'n/a'],
    c: ['1.250', '7'],
    d: ['01/02/2024', '13/02/2024'],
    nr: ['2,5', '007'],
  });
  const mapping = `filter: [{ column: a, is: ["1,50", 2] }]
columns:
  id: a
  text: { from: a, type: string }
  number: a
  label: { template: "{a} ha" }
  class: { from: a, map: { 1.5: small, "2,0": large } }
  kg: { from: b, nulls: [n/a] }
  t: { from: c, decimal: "." }
  day: { from: d, extract: "^(\\\\d+)" }
  forced: { from: nr, type: double }`;
  const { fields } = await ingestFile(tempFile(table, 'x.csv'), { mapping: tempFile(mapping, 'm.yaml') });
  expect(fields.map(({ identifier, properties }) => ({ identifier, ...properties }))).toEqual([
    {
      identifier: '1,50',
      text: '1,50',
      number: 1.5,
      label: '1,50 ha',
      class: 'small',
      kg: 1250,
      t: 1.25,
      day: '01',
      forced: 2.5,
    },
    { identifier: '2,0', text: '2,0', number: 2, label: '2,0 ha', class: 'large', t: 7, day: '13', forced: 7 },
  ]);
});

it('a filter and nulls take a number however it is spelt, and a truth; steps take short years and grouped numbers', async () => {
  const table = csvOf({
    id: ['a', 'b', 'c', 'd'],
    code: ['259.0', '051', '7', '-9.0'],
    secret: ['FALSCH', 'FALSCH', 'WAHR', 'FALSCH'],
    day: Array(4).fill('4.3.24'),
    rent: Array(4).fill('1.250,00 €'),
  });
  const mapping = `nulls: [-9]
filter: [{ column: code, not: [259, 51] }, { column: secret, is: false }]
columns:
  { id: id, code: code, day: { from: day, date: DD.MM.YY, type: date }, rent: { from: rent, extract: "[0-9.,]+", type: double } }`;
  const { fields } = await ingestFile(tempFile(table, 'x.csv'), { mapping: tempFile(mapping, 'm.yaml') });
  expect(fields.map(({ id, properties }) => [id, properties])).toEqual([['d', { day: '2024-03-04', rent: 1250 }]]);
});
