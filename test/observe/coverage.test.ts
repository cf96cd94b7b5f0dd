import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadGeos } from '../../src/geo/geos.js';
import { type Box, ringsOf, type Shape, signedArea, wind } from '../../src/geo/shape.js';
import { addTo, emptyCover, SPAN } from '../../src/observe/raster/cover.js';

const geos = await loadGeos();

/** The share of each pixel, by "column row". */
function sharesOf(rings: number[][], width: number, height: number, chunk: { width: number; height: number }) {
  const [cover, shares] = [emptyCover(), new Map<string, number>()];
  addTo(cover, { width, height, crs: '', transform: [0, 1, 0, 0, 0, 1], chunk: { ...chunk, steps: 1 } }, 0, {
    rings,
    blur: 0,
  });
  for (const { column, row, spans, used } of cover.patches.values()) {
    for (let span = 0; span < used; span += SPAN) {
      for (let at = spans[span + 1]!; at < spans[span + 1]! + spans[span + 2]!; at++) {
        const key = `${column * chunk.width + (at % chunk.width)} ${row * chunk.height + Math.floor(at / chunk.width)}`;
        expect(shares.has(key)).toBe(false);
        shares.set(key, spans[span + 3]!);
      }
    }
  }
  return shares;
}

function areaIn(shape: Shape, box: Box) {
  const part = geos.clip(shape, box);
  if (part?.dimension !== 2) return 0;
  wind(part);
  return ringsOf(part).reduce((sum, ring) => sum + signedArea(ring), 0);
}

it("gives each pixel the area that GEOS finds, for shapes with holes and parts, on pixels' edges and beyond the raster", () => {
  const coordinate = fc.oneof(
    fc.integer({ min: -2, max: 8 }),
    fc.integer({ min: -2000, max: 8000 }).map((n) => n / 997),
  );
  const points = fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 12 });
  const side = fc.integer({ min: 1, max: 7 });
  fc.assert(
    fc.property(points, side, side, (corners, width, height) => {
      const shape = geos.repair({ dimension: 2, multi: false, parts: [[[...corners, corners[0]!].flat()]] });
      fc.pre(shape?.dimension === 2);
      wind(shape!);
      const shares = sharesOf(ringsOf(shape!), 6, 5, { width, height });
      for (let at = 0; at < 30; at++) {
        const [x, y] = [at % 6, Math.floor(at / 6)];
        const area = areaIn(shape!, [x, y, x + 1, y + 1]);
        if (area === 0) expect(shares.has(`${x} ${y}`)).toBe(false);
        expect(shares.get(`${x} ${y}`) ?? 0).toBeCloseTo(area, 9);
        shares.delete(`${x} ${y}`);
      }
      expect(shares.size).toBe(0);
    }),
    { numRuns: 100 },
  );
});

it.each([2 ** 16, 64])(
  'covers a field of ten million pixels, in chunks of %i, in as many spans as its outline is long',
  (side) => {
    const cover = emptyCover();
    const chunk = { width: side, height: side, steps: 1 };
    const ring = [0.5, 0.25, 5000, 700.5, 2000, 4000.75, 0.5, 0.25];
    addTo(cover, { width: 2 ** 16, height: 2 ** 16, crs: '', transform: [0, 1, 0, 0, 0, 1], chunk }, 0, {
      rings: [ring],
      blur: 0,
    });
    let area = 0;
    for (const { spans, used } of cover.patches.values())
      for (let at = 0; at < used; at += SPAN) area += spans[at + 2]! * spans[at + 3]!;
    expect(area / signedArea(ring)).toBeCloseTo(1, 10);
    expect(cover.spans).toBeLessThan(45_000);
  },
);
