import fc from 'fast-check';
import { expect, it } from 'vitest';
import { pointIn } from '../../src/geo/scanline.js';
import { box } from '../support/files.js';

it('the point of a field is in it, also where its centroid is in a hole', () => {
  const side = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(side, side, side, side, (west, south, east, north) => {
      const rings = [box(0, 0, 10, 10), box(west, south, 10 - east, 10 - north).reverse()].map((ring) => ring.flat());
      const [x, y] = pointIn({ dimension: 2, multi: false, parts: [rings] });
      expect(x > 0 && x < 10 && y > 0 && y < 10).toBe(true);
      expect(x < west || x > 10 - east || y < south || y > 10 - north).toBe(true);
    }),
  );
});
