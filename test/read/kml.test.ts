import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { xmlRecords } from '../../src/read/xml/records.js';
import { zip } from '../support/formats.js';
import { readContent } from '../support/sources.js';

const ring = (text: string) => `<LinearRing><coordinates>${text}</coordinates></LinearRing>`;
const SHELL = `<outerBoundaryIs>${ring('15,50 15.01,50 15,50.01 15,50')}</outerBoundaryIs>`;
const mark = (name: string, content = '') =>
  `<Placemark><name>${name}</name>${content}<Polygon>${SHELL}</Polygon></Placemark>`;
const kml = (...content: string[]) =>
  `<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Farm</name>${content.join('\n')}</Document></kml>`;
const folder = (name: string, ...content: string[]) => `<Folder><name>${name}</name>${content.join('')}</Folder>`;
const link = (href: string, name = '') =>
  `<NetworkLink><name>${name}</name><Link><href>${href}</href></Link></NetworkLink>`;
const read = (content: unknown) => readContent(content, 'x.kml');

it('only real placemarks count, and an empty one is a row of its own', async () => {
  const hidden = mark('hidden');
  const { column, shapes } = await read(
    kml(
      `<!-- ${hidden} -->`,
      '<Placemark/>',
      mark('a', `<Snippet><![CDATA[${hidden}]]></Snippet>`),
      `<?note ${hidden} ?>`,
    ),
  );
  expect([column('name'), shapes().map(Boolean)]).toEqual([
    [undefined, 'a'],
    [false, true],
  ]);
});

it("the schema's types count before a guess, wherever it stands", async () => {
  const data = Object.entries({ area: '1.50', code: '1.50', ok: '1', day: '2024/03/04' }).map(
    ([name, text]) => `<SimpleData name="${name}">${text}</SimpleData>`,
  );
  const types = Object.entries({ area: 'string', code: 'double', ok: 'bool', day: 'string' }).map(
    ([name, type]) => `<SimpleField name="${name}" type="${type}"/>`,
  );
  const { properties } = await read(
    kml(
      mark('a', `<ExtendedData><SchemaData>${data.join('')}</SchemaData><my:crop>rye</my:crop></ExtendedData>`),
      `<Schema>${types.join('')}</Schema>`,
    ),
  );
  expect(properties).toEqual([{ name: 'a', area: '1.50', code: 1.5, ok: true, day: '2024-03-04', crop: 'rye' }]);
});

it('a table in the description gives columns', async () => {
  const table =
    '<table><tr><td>a</td></tr><tr><td><table><tr><td>CROP</td><td>Ma&iuml;s</td></tr><tr><td>HA</td><td>1,5</td></tr><tr><td>X</td><td>&lt;Null&gt;</td></tr></table></td></tr></table>';
  expect((await read(kml(mark('a', `<description><![CDATA[${table}]]></description>`)))).properties).toEqual([
    { name: 'a', description: table, CROP: 'Maïs', HA: 1.5 },
  ]);
});

it('holes may come first, and positions may differ in heights and spaces', async () => {
  const hole = `<innerBoundaryIs>${ring('15.001, 50.001,9\n15.002 ,50.001 15.001,50.002,0')}</innerBoundaryIs>`;
  const { shapes, rows } = await read(
    kml(`<Placemark><Polygon>${hole}${SHELL}</Polygon></Placemark>`, `<Placemark>${ring('15,5,50,2 1,1')}</Placemark>`),
  );
  expect(shapes()[0]![0]!.parts).toEqual([
    [
      [15, 50, 15.01, 50, 15, 50.01, 15, 50],
      [15.001, 50.001, 15.002, 50.001, 15.001, 50.002],
    ],
  ]);
  expect([rows[1]!.line, rows[1]!.fault?.reason]).toEqual([3, '"15,5,50,2" is not a longitude and a latitude']);
});

it.each([
  [
    'in the encoding that it declares',
    (text: string) => iconv.encode(`<?xml version="1.0" encoding="ISO-8859-2"?>${text}`, 'iso-8859-2'),
  ],
  [
    'saved by an editor in another',
    (text: string) => iconv.encode(`<?xml version="1.0" encoding="UTF-8"?>${text}`, 'windows-1250'),
  ],
  [
    'converted to UTF-8 under its old declaration',
    (text: string) => `\n<?xml version="1.0" encoding="windows-1250"?>${text}`,
  ],
  ['in UTF-16', (text: string) => iconv.encode(text, 'utf16')],
])('is read %s', async (_, save) => {
  expect((await read(save(kml(mark('Řepka & pšenice'))))).column('name')).toEqual(['Řepka & pšenice']);
});

it.each([
  [kml(mark('a')).slice(0, -10), /line 1: the file ends in the middle/],
  [kml(mark('a'), '<Placemark><name>b</Placemark>'), /line 2: this is not valid XML/],
  [kml('<a>'.repeat(100)), /nests more than 64 deep/],
])('broken XML (%#) is refused with its line', (text, message) => expect(read(text)).rejects.toThrow(message));

it('text is the same wherever the chunks end', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom('&amp;', '& ', '&#228;', 'a', ';', '&x', '<![CDATA[&amp;& ]]>', '<!-- & -->')),
      fc.integer({ min: 1, max: 12 }),
      async (pieces, size) => {
        const meant: Record<string, string> = {
          '&amp;': '&',
          '&#228;': 'ä',
          '<![CDATA[&amp;& ]]>': '&amp;& ',
          '<!-- & -->': '',
        };
        const chunks = `<a>${pieces.join('')}</a>`.match(new RegExp(`.{1,${size}}`, 'g'))!;
        const texts = [];
        for await (const records of xmlRecords(chunks, 'x', () => true)) texts.push(...records.map(({ text }) => text));
        expect(texts).toEqual([pieces.map((piece) => meant[piece] ?? piece).join('')]);
      },
    ),
    { seed: 15 },
  ));

describe('folders', () => {
  it('are a column, without those that hold everything', async () => {
    const { column } = await read(
      kml(folder('My places', folder('Wheat', mark('a')), folder('Rye', folder('Rented', mark('b'))), mark('c'))),
    );
    expect(column('folder')).toEqual(['Wheat', 'Rye/Rented', undefined]);
    expect((await read(kml(folder('Layer', mark('a'), mark('b'))))).properties).toEqual([{ name: 'a' }, { name: 'b' }]);
  });
});

describe('a NetworkLink', () => {
  it('is followed inside its archive, once, and its name is a folder', async () => {
    const { properties, notes } = await read(
      zip({
        'doc.kml': kml(
          link('Files\\A%20b.KML', 'Wheat'),
          link('files/z.kml', 'Rye'),
          link('https://example.org/more.kml'),
        ),
        'files/a b.kml': kml(mark('a'), link('z.kml')),
        'files/z.kml': kml(mark('z'), link('a b.kml')),
      }),
    );
    expect([properties, notes]).toEqual([
      [
        { name: 'a', folder: 'Wheat' },
        { name: 'z', folder: 'Rye' },
      ],
      'its link to "https://example.org/more.kml" is not followed',
    ]);
  });

  it('may lead to an archive inside', async () => {
    expect(
      (await read(zip({ 'doc.kml': kml(link('a.kmz')), 'a.kmz': zip({ 'doc.kml': kml(mark('a')) }) }))).column('name'),
    ).toEqual(['a']);
  });

  it.each([
    [zip({ 'doc.kml': kml(mark('a'), link('../gone.kml')) }), /line 2: it links to "..\/gone.kml", which is not there/],
    [kml(link('beside.kml')), /only links to "beside.kml"/],
  ])('that cannot be followed (%#) is named', (content, message) => expect(read(content)).rejects.toThrow(message));
});
