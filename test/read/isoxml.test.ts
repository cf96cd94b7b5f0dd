import { expect, it } from 'vitest';
import { box, tempFile } from '../support/files.js';
import { zip } from '../support/formats.js';
import { ingestFile } from '../support/product.js';
import { readContent } from '../support/sources.js';

const line = (type: number, ring: number[][]) =>
  `<LSG A="${type}">${ring.map(([east, north]) => `<PNT A="2" C="${north}" D="${east}"/>`).join('')}</LSG>`;
const task = (content: string) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<ISO11783_TaskData VersionMajor="4" VersionMinor="3" DataTransferOrigin="1">${content}</ISO11783_TaskData>`;
const [WEST, EAST, HOLE] = [box(10, 51, 10.1, 51.1), box(10.2, 51, 10.3, 51.1), box(10.22, 51.02, 10.24, 51.04)];
const FIELD = `<PFD A="PFD1" B="4.10" C="North" D="0" E="CTR1" F="FRM1" G="CTP1" H="CVT1"><PLN A="1">${line(1, WEST)}</PLN></PFD>`;
const NAMES =
  '<CTR A="CTR1" B="A made-up customer"/><FRM A="FRM1" B="A made-up farm"/><CTP A="CTP1" B="Wheat"><CVT A="CVT1" B="Early"/></CTP>';

it.each([
  ['a polygon for each piece', `<PLN A="1">${line(1, WEST)}</PLN><PLN A="1">${line(2, HOLE)}${line(1, EAST)}</PLN>`],
  [
    'open rings in one polygon',
    `<PLN A="1">${[line(2, HOLE.slice(0, 4)), line(1, WEST.slice(0, 4)), line(1, EAST)].join('')}</PLN>`,
  ],
])('a boundary may have %s, and no obstacle or guidance line is part of it', async (_, boundary) => {
  const others = `<PLN A="6">${line(1, box(10.01, 51.01, 10.02, 51.02))}</PLN>${line(5, WEST)}`;
  const { shapes } = await readContent(task(`<PFD A="PFD1" C="a" D="1">${boundary}${others}</PFD>`), 'TASKDATA.XML');
  expect(shapes()[0]![0]!.parts).toEqual([[WEST.flat()], [EAST.flat(), HOLE.flat()]]);
});

it('a field has its crop, from whichever file holds it, and its farm only for a mapping', async () => {
  const archive = zip({
    'TASKDATA/TASKDATA.XML': task(`<XFR A="PFD00001" B="1"/><XFR A="CTP00001" B="1"/>`),
    'TASKDATA/pfd00001.xml': `<XFC>${FIELD}</XFC>`,
    'TASKDATA/CTP00001.XML': `<XFC>${NAMES}</XFC>`,
  });
  expect((await readContent(archive, 'x.zip')).properties).toEqual([
    { id: 'PFD1', code: '4.10', name: 'North', 'crop:code': 'Wheat', 'crop:name': 'Wheat', variety: 'Early' },
  ]);
  const { fields } = await ingestFile(tempFile(archive), {
    mapping: tempFile('columns: { id: code, farm: farm }', 'm.yaml'),
  });
  expect(fields.map(({ id, properties }) => [id, properties])).toEqual([['4.10', { farm: 'A made-up farm' }]]);
});

it('a missing file is refused, and a bad point rejects its field', async () => {
  await expect(readContent(task('<XFR A="PFD00001" B="1"/>'), 'TASKDATA.XML')).rejects.toThrow(
    'line 2: PFD00001.XML is missing',
  );
  const { rows } = await readContent(task(FIELD.replace('C="51"', 'C=""')), 'TASKDATA.XML');
  expect(rows[0]!.fault?.reason).toBe('a point has the north "" and the east "10"');
});
