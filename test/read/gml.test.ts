import { writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { tempFile } from '../support/files.js';
import { ingestFile } from '../support/product.js';
import { readContent, readPath } from '../support/sources.js';

const NAMESPACES =
  'xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:a="urn:x:a"';
const PAIRS = '155000 463000 155100 463000 155100 463100 155050 463150 155000 463100 155000 463000';
const TRIPLES = PAIRS.replace(/\d+ \d+/g, '$& 2');
const member = (positions = PAIRS, content = '', crs = 'urn:ogc:def:crs:EPSG::28992') =>
  `\n<wfs:member><a:F>${content}<a:geometry><gml:Polygon srsName="${crs}"><gml:exterior><gml:LinearRing><gml:posList>${positions}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></a:geometry></a:F></wfs:member>`;
const gml = (members: string, attributes = '') =>
  `<wfs:FeatureCollection ${NAMESPACES} ${attributes}>${members}</wfs:FeatureCollection>`;
const read = (content: unknown, options = {}) => readContent(content, 'x.gml', options);

it.each([
  ['28992', TRIPLES],
  ['7415', PAIRS],
])('positions that do not state their dimension show it, whatever the CRS %s says', async (code, positions) => {
  const { shapes } = await read(gml(member(positions, '', `urn:ogc:def:crs:EPSG::${code}`)));
  expect(shapes()[0]![0]!.parts[0]![0]!.join(' ')).toBe(PAIRS);
});

it.each([
  [gml(member(TRIPLES) + member()), /with a height \(line 2\) and without \(line 3\)/],
  [gml(member(), 'numberMatched="2501" numberReturned="1"'), /2,500 are missing.*--partial/],
  [gml(member(), 'numberMatched="unknown" numberReturned="1" next="https://example.org/2"'), /more follow/],
  [gml(`${member()}<wfs:truncatedResponse/>`), /more follow/],
  [gml(member()).slice(0, -30), /incomplete download/],
])('what would be misread (%#) is refused', (text, message) => expect(read(text)).rejects.toThrow(message));

it('is read in any encoding, without what is commented out', async () => {
  const text = `<?xml version="1.0" encoding="windows-1250"?>${gml(`${member(PAIRS, '<a:crop>Řepka</a:crop>')}<!--${member(TRIPLES)}-->`, 'numberMatched="1"')}`;
  expect((await read(iconv.encode(text, 'windows-1250'))).properties).toEqual([{ crop: 'Řepka' }]);
});

it("the .xsd's types count before a guess, and a value that breaks one is kept and named", async () => {
  const path = tempFile(
    gml(member(PAIRS, '<a:area>1.50</a:area><a:nr>1.50</a:nr>') + member(PAIRS, '<a:nr>n/a</a:nr>')),
    'x.gml',
  );
  writeFileSync(
    path.replace(/gml$/, 'xsd'),
    `<xs:schema targetNamespace="urn:x:a" xmlns:xs="http://www.w3.org/2001/XMLSchema" ${NAMESPACES}>
      <xs:element name="F" type="a:F_Type" substitutionGroup="gml:AbstractFeature"/>
      <xs:complexType name="F_Type"><xs:complexContent><xs:extension base="gml:AbstractFeatureType"><xs:sequence>
        <xs:element name="area" type="xs:string"/><xs:element name="nr" type="xs:double"/><xs:element name="geometry" type="gml:GeometryPropertyType"/>
      </xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:schema>`,
  );
  const { properties, notes } = await readPath(path);
  expect([properties, notes]).toEqual([
    [{ area: '1.50', nr: 1.5 }, { nr: 'n/a' }],
    expect.stringContaining('"n/a" (row 2)'),
  ]);
});

it('a short name of a CRS that puts the fields on land either way names both countries', async () => {
  const { report } = await ingestFile(tempFile(gml(member('47 8 47 8.001 47.001 8 47 8', '', 'EPSG:4326')), 'x.gml'));
  expect(report.notes.map(({ message }) => message).join()).toMatch(
    /placed in Somali\w+. With --swap-axes they lie in Switzerland/,
  );
});
