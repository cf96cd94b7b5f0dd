import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { signedArea } from '../../src/geo/shape.js';
import { readEsriGeometry } from '../../src/read/json/esri-geometry.js';
import { box, tempFile } from '../support/files.js';
import { ingestContent } from '../support/product.js';

const shell = (...sides: Parameters<typeof box>) => box(...sides).reverse();
const RINGS = [shell(5, 52, 5.001, 52.001)];
const featureSet = (features: object[], members = {}) => ({
  geometryType: 'esriGeometryPolygon',
  spatialReference: { wkid: 4326 },
  ...members,
  features,
});
const areas = (geometry) =>
  readEsriGeometry(geometry, undefined)[0]!.parts.map((part) => part.map((ring) => Math.abs(signedArea(ring))));
const corner = async (content: object) => {
  const ring = (await ingestContent(content)).fields[0]!.shape.parts[0]![0]!;
  return [0, 1].map((axis) => Math.min(...ring.filter((_, i) => i % 2 === axis)));
};

describe('Esri JSON', () => {
  it('has the types that its fields declare, and no column from its envelope', async () => {
    const values = {
      OBJECTID: ['OID', 17, 17],
      code: ['String', '2024-03-04', '2024-03-04'],
      ha: ['Single', 6.38000011, 6.38],
      sown: ['Date', 1709510400000, '2024-03-04T00:00:00Z'],
      drained: ['Date', -86399500, '1969-12-31T00:00:00.500Z'],
      day: ['DateOnly', '2024-03-04', '2024-03-04'],
    };
    const column = (at: number) => Object.fromEntries(Object.entries(values).map(([name, row]) => [name, row[at]]));
    const fields = Object.entries(values).map(([name, [type]]) => ({ name, type: `esriFieldType${type}` }));
    const { info, fields: rows } = await ingestContent(
      featureSet([{ attributes: column(1), geometry: { rings: RINGS } }], {
        displayFieldName: 'code',
        hasZ: false,
        fields,
      }),
    );
    expect(rows[0]!.properties).toEqual(column(2));
    expect(Object.fromEntries(info.columns.map(({ name, type }) => [name, type]))).toEqual({
      ...{ OBJECTID: 'integer', code: 'string', ha: 'double' },
      ...{ sown: 'date-time', drained: 'date-time', day: 'date' },
    });
  });

  it('lets a mapping name OBJECTID, with or without a list of fields', async () => {
    const mapping = tempFile('columns:\n  id: OBJECTID\n', 'm.yaml');
    for (const members of [{}, { fields: [{ name: 'OBJECTID', type: 'esriFieldTypeOID' }] }]) {
      const content = featureSet([{ attributes: { OBJECTID: 42 }, geometry: { rings: RINGS } }], members);
      expect((await ingestContent(content, { mapping })).fields[0]!.id).toBe('42');
    }
  });

  it.each([
    [{ wkid: 102100 }],
    [{ wkid: 54004 }],
    [
      {
        wkt: 'PROJCS["m",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mercator"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",0.0],UNIT["Meter",1.0]]',
      },
    ],
  ])('is placed by its spatial reference (%#), in the envelope or on a geometry', async (spatialReference) => {
    const x = (6378137 * Math.PI) / 18;
    const rings = [shell(x, 0, x + 100, 100)];
    const expected = [expect.closeTo(10, 7), expect.closeTo(0, 7)];
    expect(await corner(featureSet([{ geometry: { rings } }], { spatialReference }))).toEqual(expected);
    expect(await corner([{ attributes: {}, geometry: { rings, spatialReference } }])).toEqual(expected);
  });

  it.each([
    ['upperLeft', 51.995],
    ['lowerLeft', 52.003],
  ])('undoes quantization from the %s', async (originPosition, south) => {
    const transform = { originPosition, scale: [0.001, 0.001, 0, 0], translate: [5, 52, 0, 0] };
    const rings = [
      [
        [7, 3],
        [2, 0],
        [0, 2],
        [-2, 0],
        [0, -2],
      ],
    ];
    expect(await corner(featureSet([{ geometry: { rings } }], { transform }))).toEqual([
      expect.closeTo(5.007, 9),
      expect.closeTo(south, 9),
    ]);
  });

  it('finds shells, holes and islands in any order and winding, with heights or unclosed', () => {
    const rings = [shell(0, 0, 10, 10), box(1, 1, 9, 9), shell(2, 2, 8, 8), box(3, 3, 4, 4), shell(10, 0, 12, 2)];
    const ways = fc.array(fc.tuple(fc.boolean(), fc.boolean()), { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(fc.shuffledSubarray(rings, { minLength: 5 }), ways, (shuffled, how) => {
        const written = shuffled.map((ring, n) =>
          (how[n]![0] ? ring.toReversed() : ring).slice(Number(how[n]![1])).map((at) => [...at, 7, null]),
        );
        expect(areas({ rings: written }).sort((a, b) => b[0]! - a[0]!)).toEqual([[100, 64], [36, 1], [4]]);
      }),
    );
  });

  it("keeps a ring in another's bay, and one that overlaps it, as shells", () => {
    const horseshoe = [
      [0, 0],
      [0, 9],
      [3, 9],
      [3, 3],
      [6, 3],
      [6, 9],
      [9, 9],
      [9, 0],
      [0, 0],
    ];
    expect(areas({ rings: [horseshoe, box(4, 5, 5, 6), shell(7, 1, 10, 2)] })).toEqual([[63], [1], [3]]);
  });

  it.each([
    [
      'a half circle',
      [
        [0, 0],
        {
          c: [
            [20, 0],
            [10, 10],
          ],
        },
        [0, 0],
      ],
      50 * Math.PI,
    ],
    [
      'a circle through a point',
      [
        [0, 0],
        {
          c: [
            [0, 0],
            [20, 0],
          ],
        },
      ],
      100 * Math.PI,
    ],
    ['a circle about a centre', [[0, 0], { a: [[0, 0], [10, 0], 0, 1] }], 100 * Math.PI],
    ['three quarters of one', [[0, 0], [10, 0], { a: [[0, 10], [0, 0], 0, 1] }, [0, 0]], 75 * Math.PI],
    [
      'a Bézier curve',
      [
        [0, 0],
        {
          b: [
            [10, 0],
            [0, 10],
            [10, 10],
          ],
        },
        [0, 0],
      ],
      60,
    ],
  ])('follows %s', (_, ring, area) => {
    expect(areas({ curveRings: [ring] })[0]![0]! / area).toBeCloseTo(1, 3);
  });

  it('rejects the rows that it cannot place, each with its reason', async () => {
    const geometries = [
      { rings: RINGS },
      { curveRings: [[[5, 52], { a: [[5, 52], [5.001, 52], 0, 1, 0, 0.001, 0.5] }]] },
      { rings: RINGS, spatialReference: { wkid: 25832 } },
      { rings: [[[5, 'x']]] },
    ];
    const { report } = await ingestContent(featureSet(geometries.map((geometry) => ({ geometry }))));
    expect(report.rejections.map(({ message }) => message)).toEqual(
      [/ellipse.*densified/, /its CRS is "EPSG:25832"/, /pair of numbers/].map((text) => expect.stringMatching(text)),
    );
  });

  it("gives the text of a server's error that was saved in its place", async () => {
    await expect(ingestContent({ error: { code: 499, message: 'Token Required', details: [] } })).rejects.toThrow(
      `is a server's error message: "Token Required"`,
    );
  });
});
