import fc from 'fast-check';
import { expect, it } from 'vitest';
import { straightened } from '../../src/geo/arcs.js';
import { signedArea } from '../../src/geo/shape.js';
import { readContent } from '../support/sources.js';

it('chords follow an arc on its circle, in steps of about 4°, and enclose its segment', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 0, max: 359 }),
      fc.integer({ min: 10, max: 350 }),
      fc.constantFrom(1, -1),
      (from, degrees, turn) => {
        const on = (angle: number) => [
          600_000 + 400 * Math.cos((angle * Math.PI) / 180),
          5_000_000 + 400 * Math.sin((angle * Math.PI) / 180),
        ];
        const ring = straightened([0, 0.3, 1].flatMap((share) => on(from + turn * share * degrees)));
        for (let i = 0; i < ring.length; i += 2)
          expect(Math.hypot(ring[i]! - 600_000, ring[i + 1]! - 5_000_000)).toBeCloseTo(400, 3);
        const angle = (degrees * Math.PI) / 180;
        const ratio = signedArea([...ring, ring[0]!, ring[1]!]) / (turn * 80_000 * (angle - Math.sin(angle)));
        expect(ratio).toBeCloseTo(0.99, 1);
      },
    ),
    { seed: 15 },
  ));

it('a table may have only curves, with holes and straight arcs', async () => {
  const wkt = 'CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,4 0,8 0),(8 0,8 8,0 8,0 0)),CIRCULARSTRING(3 4,5 4,3 4))';
  const [shell, hole] = (await readContent(`wkt\n"${wkt}"\n`, 'x.csv')).shapes()[0]![0]!.parts[0]!;
  expect([shell, Math.abs(signedArea(hole!))]).toEqual([
    [0, 0, 4, 0, 8, 0, 8, 8, 0, 8, 0, 0],
    expect.closeTo(Math.PI, 2),
  ]);
});
