import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RowError } from '../../src/errors.js';
import { boundaryHash } from '../../src/geo/boundary.js';
import { emptyExtent, extend, narrowest } from '../../src/geo/extent.js';
import { readGeoJson, writeGeoJson } from '../../src/geo/geojson.js';
import type { Box, Shape } from '../../src/geo/shape.js';
import { readWkb, writeWkb } from '../../src/geo/wkb.js';
import { writeWkt } from '../../src/geo/wkt.js';
import { box, polygon } from '../support/files.js';

const degrees = fc.oneof(
  fc.double({ min: -180, max: 180, noNaN: true }),
  fc
    .tuple(fc.integer({ min: -180e6, max: 180e6 }), fc.constantFrom(1, 10, 1e3, 1e6, 1e7, 1e9))
    .map(([n, unit]) => (n % (180 * unit)) / unit),
);
const ring = fc.array(fc.tuple(degrees, degrees), { minLength: 1, maxLength: 6 }).map((positions) => positions.flat());
const polygons = fc.array(fc.array(ring, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 });
const shapes = polygons.map((parts): Shape => ({ dimension: 2, multi: true, parts }));

describe('geometry encodings', () => {
  it('bring any shape back from WKB and GeoJSON', () => {
    fc.assert(
      fc.property(shapes, (shape) => {
        expect(readWkb(writeWkb(shape))).toEqual([shape]);
        expect(readGeoJson(writeGeoJson(shape))).toEqual([shape]);
      }),
    );
  });

  it('write each coordinate in WKT as JavaScript writes the number', () => {
    fc.assert(
      fc.property(degrees, degrees, (x, y) => {
        expect(writeWkt({ dimension: 0, multi: false, parts: [[[x, y]]] })).toBe(`POINT (${x} ${y})`);
      }),
      { numRuns: 5000 },
    );
  });

  it.each([
    ['big-endian', '00000000013ff00000000000004000000000000000'],
    ['ISO with Z and M', '01b90b0000000000000000f03f000000000000004000000000000008400000000000001040'],
    ['extended with Z and an SRID', '01010000a0e6100000000000000000f03f00000000000000400000000000000840'],
  ])('read WKB that is %s', (_, hex) => {
    expect(writeWkt(readWkb(Buffer.from(hex, 'hex'))[0]!)).toBe('POINT (1 2)');
  });

  it('answer damaged WKB with a reason and nothing worse', () => {
    fc.assert(
      fc.property(shapes, fc.nat(), fc.nat(255), fc.nat(), (shape, at, byte, cut) => {
        const bytes = writeWkb(shape);
        expect(() => readWkb(bytes.subarray(0, cut % bytes.length))).toThrow(RowError);
        bytes[at % bytes.length] = byte;
        try {
          readWkb(bytes);
        } catch (error) {
          expect(error).toBeInstanceOf(RowError);
        }
      }),
      { numRuns: 1000 },
    );
  });
});

describe('the boundary hash', () => {
  const hash = (geometry) => boundaryHash(readGeoJson(geometry)[0]!);
  const respell = (closed: number[][], turn: number, backwards: boolean) => {
    const open = closed.slice(1).map((_, i) => closed[(i + turn) % (closed.length - 1)]!);
    const again = [open[0]!, ...open, open[0]!];
    return backwards ? again.reverse() : again;
  };

  it('ignores the first vertex, the direction, repeated vertices and the order of parts and holes', () => {
    const rings = [box(0, 0, 9, 9), box(1, 1, 2, 2), box(3, 3, 4, 5), box(20, 20, 21, 22)];
    const expected = hash({ type: 'MultiPolygon', coordinates: [rings.slice(0, 3), [rings[3]]] });
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(3), fc.boolean()), { minLength: 4, maxLength: 4 }), (ways) => {
        const [shell, first, second, other] = rings.map((each, i) => respell(each, ...ways[i]!));
        expect(hash({ type: 'MultiPolygon', coordinates: [[other], [shell, second, first]] })).toBe(expected);
      }),
    );
  });

  it('is the same for a polygon and a multipolygon of it, differs by a centimetre, and never changes', () => {
    expect(hash({ type: 'MultiPolygon', coordinates: [[box(5, 52, 6, 53)]] })).toBe(hash(polygon(box(5, 52, 6, 53))));
    expect(hash(polygon(box(5, 52, 6.0000001, 53)))).not.toBe(hash(polygon(box(5, 52, 6, 53))));
    expect(hash(polygon(box(5, 52, 6, 53)))).toBe('e8bc7092e08692f1800a625c');
  });
});

it.each<[Box[], Box]>([
  [
    [
      [-2, 0, -1, 1],
      [3, 2, 4, 3],
    ],
    [-2, 0, 4, 3],
  ],
  [
    [
      [177, 0, 178, 1],
      [-179, 2, -178, 3],
    ],
    [177, 0, -178, 3],
  ],
  [[[179, 0, -179, 1]], [179, 0, -179, 1]],
  [[[-121, 0, -120, 1]], [-121, 0, -120, 1]],
])('the extent of %j is %j', (boxes, expected) => {
  const extent = emptyExtent();
  for (const each of boxes) extend(extent, each);
  expect(narrowest(extent)).toEqual(expected);
});
