import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RowError } from '../../src/errors.js';
import { loadGeos } from '../../src/geo/geos.js';
import { normalise } from '../../src/geo/normalise.js';
import { densified, mapRings, ringsOf, signedArea, wind } from '../../src/geo/shape.js';
import { chained, sharedArea } from '../../src/geo/shared-area.js';
import { runs } from '../support/mutations.js';

const geos = await loadGeos();
const STEP = 1 / 1024;

/** Tangled rings on a coarse grid. Repaired, they have holes, several parts, and edges in common. */
const polygons = fc
  .array(fc.tuple(fc.nat(6), fc.nat(6)), { minLength: 3, maxLength: 14 })
  .map((points) => {
    const ring = points.flatMap(([x, y]) => [11 + x * STEP, 52 + y * STEP]);
    try {
      return normalise([{ dimension: 2, multi: false, parts: [[ring]] }], undefined, geos).shape;
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      return undefined;
    }
  })
  .filter(Boolean);

it('two polygons share the area of the intersection that GEOS builds', () => {
  fc.assert(
    fc.property(polygons, polygons, (a, b) => {
      const parts = geos.overlay('Intersection', [a!], [b!]).filter(({ dimension }) => dimension === 2);
      parts.forEach(wind);
      const expected = parts.flatMap(ringsOf).reduce((sum, ring) => sum + signedArea(ring), 0);
      expect(sharedArea(chained(a!), chained(b!), geos.api) / STEP ** 2).toBeCloseTo(expected / STEP ** 2, 7);
    }),
    { numRuns: runs(500) },
  );
});

it.each([4, 0.001])('so do two squares with a vertex every %d', (step) => {
  const square = (at: number) => [at, at, at + 2, at, at + 2, at + 2, at, at + 2, at, at];
  const shapes = [0, 1, 2].map((at) => ({ dimension: 2 as const, multi: false, parts: [[square(at)]] }));
  const [first, ...others] = mapRings(shapes, (ring) => densified(ring, step)).map(chained);
  expect(others.map((other) => sharedArea(first!, other, geos.api))).toEqual([expect.closeTo(1, 9), 0]);
});
