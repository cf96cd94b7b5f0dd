import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { farmland } from '../../src/demo/farmland.js';
import { loadGeos } from '../../src/geo/geos.js';
import type { Ring, Shape } from '../../src/geo/shape.js';
import { isPlainlyValid } from '../../src/geo/simple-ring.js';

const geos = await loadGeos();

const polygon = (...rings: Ring[]): Shape => ({ dimension: 2, multi: false, parts: [rings] });

describe('the quick test of validity', () => {
  it('passes ordinary fields', () => {
    for (const { ring } of farmland(200, 1)) expect(isPlainlyValid(polygon(ring.flat()))).toBe(true);
  });

  it('leaves holes and open rings to GEOS', () => {
    expect(isPlainlyValid(polygon([0, 0, 1, 0, 1, 1, 0, 0], [5, 5, 6, 5, 6, 6, 5, 5]))).toBe(false);
    expect(isPlainlyValid(polygon([0, 0, 1, 0, 1, 1, 0, 1]))).toBe(false);
  });

  // On a small lattice, vertices repeat and lie on edges. A step that is no power of two makes that a matter of rounding.
  it.each([
    [0, 1],
    [0, 0.1],
    [49.98, 1e-7],
    [0, 1e-170],
  ])('passes no ring that GEOS finds invalid, from %d in steps of %d', (origin, step) => {
    const coordinate = fc.integer({ min: 0, max: 5 }).map((steps) => origin + steps * step);
    const vertices = fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 8 });
    fc.assert(
      fc.property(vertices, (corners) => {
        const shape = polygon([...corners, corners[0]!].flat());
        return !isPlainlyValid(shape) || geos.flaw(shape) === undefined;
      }),
      { numRuns: 10_000 },
    );
  });
});
