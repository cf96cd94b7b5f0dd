import fc from 'fast-check';
import geographiclib from 'geographiclib-geodesic';
import { describe, expect, it } from 'vitest';
import { extentOf } from '../../src/geo/antimeridian.js';
import { transformToCrs84 } from '../../src/geo/crs.js';
import { readGeoJson } from '../../src/geo/geojson.js';
import { loadGeos } from '../../src/geo/geos.js';
import { measure } from '../../src/geo/measure.js';
import { normalise } from '../../src/geo/normalise.js';
import { signedArea } from '../../src/geo/shape.js';
import { writeWkt } from '../../src/geo/wkt.js';
import { box, polygon } from '../support/files.js';

const geos = await loadGeos();
const normal = (geometry, transform?) => normalise(readGeoJson(geometry), transform, geos);

function reference(ring: number[][]) {
  const measured = geographiclib.Geodesic.WGS84.Polygon(false);
  for (const [x, y] of ring.slice(1)) measured.AddPoint(y!, x!);
  return measured.Compute(false, true);
}

describe('normalising', () => {
  it('winds shells counter-clockwise and holes clockwise, and drops heights', () => {
    const shell = box(0, 0, 4, 4)
      .reverse()
      .map((position) => [...position, 12]);
    const { shape, repair } = normal(polygon(shell, box(1, 1, 2, 2)));
    expect(writeWkt(shape)).toBe('POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 1 2, 2 2, 2 1, 1 1))');
    expect(repair).toBeUndefined();
  });

  it('keeps both halves of a bow tie', () => {
    const { shape, repair } = normal(
      polygon([
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 2],
        [0, 0],
      ]),
    );
    expect(repair).toBe('self-intersection');
    expect(shape.parts.map(([shell]) => signedArea(shell!))).toEqual([1, 1]);
  });

  it('keeps the ground that two parts both cover', () => {
    const { shape } = normal({ type: 'MultiPolygon', coordinates: [[box(0, 0, 2, 2)], [box(1, 1, 3, 3)]] });
    expect(shape.parts.flat().map(signedArea)).toEqual([7]);
  });

  it('closes an open ring, and takes the polygons from a collection, and says so', () => {
    expect(normal(polygon(box(0, 0, 1, 1).slice(0, 4))).repair).toBe('unclosed ring');
    const geometries = [{ type: 'Point', coordinates: [9, 9] }, polygon(box(0, 0, 1, 1))];
    expect(normal({ type: 'GeometryCollection', geometries })).toMatchObject({
      shape: { dimension: 2 },
      repair: /stray/,
    });
  });

  it.each([
    [polygon(), 'is empty'],
    [
      polygon([
        [0, 0],
        [1, 1],
        [0, 0],
      ]),
      'has no area',
    ],
    [polygon(box(500_000, 5_000_000, 500_100, 5_000_100)), 'not degrees'],
    [
      polygon([
        [0, 0],
        [1, '1'],
        [0, 1],
      ]),
      'pair of numbers',
    ],
  ])('rejects %j: %s', (geometry, reason) => {
    expect(() => normal(geometry)).toThrow(reason);
  });

  it('makes any tangle valid and counter-clockwise, or rejects it', () => {
    const position = fc.tuple(fc.integer({ min: 0, max: 9 }), fc.integer({ min: 0, max: 9 }));
    const rings = fc.array(fc.array(position, { minLength: 1, maxLength: 9 }), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(rings, (coordinates) => {
        let shape;
        try {
          shape = normal(polygon(...coordinates)).shape;
        } catch (error) {
          expect(String(error)).toMatch('has no area');
          return;
        }
        expect(geos.flaw(shape)).toBeUndefined();
        for (const part of shape.parts)
          expect(part.map((ring) => signedArea(ring) > 0)).toEqual(part.map((_, i) => i === 0));
      }),
      { numRuns: 400 },
    );
  });
});

describe('the antimeridian', () => {
  const twin = reference(box(9.999, -17, 10.002, -16.999));

  it.each([
    ['jumps', box(179.999, -17, -179.998, -16.999)],
    ['runs past 180', box(179.999, -17, 180.002, -16.999)],
    ['runs past -180', box(-180.001, -17, -179.998, -16.999)],
  ])('cuts a field whose longitude %s, and measures it as one', (_, ring) => {
    const { shape, repair } = normal(polygon(ring));
    expect(repair).toBeUndefined();
    expect(shape.parts).toHaveLength(2);
    expect(extentOf(shape)).toEqual([179.999, -17, -179.998, -16.999]);
    expect(measure(shape).area).toBeCloseTo(twin.area!, 1);
    expect(measure(shape).perimeter).toBeCloseTo(twin.perimeter, 2);
  });

  it('cuts a projected field that lies across it', async () => {
    const { shape } = normal(
      polygon(box(819_000, 8_120_000, 820_000, 8_121_000)),
      await transformToCrs84('EPSG:32760'),
    );
    expect(shape.parts).toHaveLength(2);
    expect(measure(shape).area / 1e6).toBeCloseTo(1, 2);
  });

  it('leaves a band around the world as it is drawn', () => {
    expect(writeWkt(normal(polygon(box(-180, 0, 180, 1))).shape)).toBe(
      'POLYGON ((-180 0, 180 0, 180 1, -180 1, -180 0))',
    );
  });
});

describe('measuring', () => {
  it('agrees with GeographicLib at any latitude and size', () => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(within(-170, 170), within(-85, 84), within(-3.5, 0), (x, y, exponent) => {
        const size = 10 ** exponent;
        const ring = [
          [x, y],
          [x + size, y + size / 5],
          [x + size / 2, y + size / 2],
          [x + size / 3, y + size],
          [x, y],
        ];
        const { area, perimeter } = measure(readGeoJson(polygon(ring))[0]!);
        expect(Math.abs(area - reference(ring).area!)).toBeLessThan(1e-3 + area * 1e-7);
        expect(perimeter / reference(ring).perimeter).toBeCloseTo(1, 7);
      }),
    );
  });
});

describe('reprojecting', () => {
  it('shifts the datum', async () => {
    // The origin of the Dutch grid, whose ETRS89 position is published with it. On the Dutch datum it is 110 m away.
    const { shape } = normal({ type: 'Point', coordinates: [155_000, 463_000] }, await transformToCrs84('EPSG:28992'));
    expect(shape.parts[0]![0]![0]).toBeCloseTo(5.387206, 4);
    expect(shape.parts[0]![0]![1]).toBeCloseTo(52.155174, 4);
  });

  it.each(['EPSG:999999', 'http://127.0.0.1:9/crs'])('refuses the CRS %s', async (crs) => {
    await expect(transformToCrs84(crs)).rejects.toThrow('is not known');
  });
});
