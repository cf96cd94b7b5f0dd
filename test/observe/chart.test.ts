import fc from 'fast-check';
import { expect, it } from 'vitest';
import { datesFor, lineChart, ticksFor } from '../../src/pages/line-chart.js';

it("a chart's axis spans its values with a few ticks", () => {
  const value = fc.oneof(
    fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1000),
    fc.integer(),
    fc.constant(0),
  );
  fc.assert(
    fc.property(value, value, (a, b) => {
      const ticks = ticksFor(Math.min(a, b), Math.max(a, b));
      return ticks.length > 1 && ticks.length < 7 && ticks[0]! <= Math.min(a, b) && ticks.at(-1)! >= Math.max(a, b);
    }),
    { seed: 17, numRuns: 1000 },
  );
});

it("a chart's dates are two to four, and lie within its span", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: -30_000, max: 30_000 }),
      fc.oneof(fc.integer({ min: 1, max: 900 }), fc.integer({ min: 1, max: 40_000 })),
      (start, days) => {
        const ticks = datesFor(start, start + days);
        return ticks.length >= 2 && ticks.length <= 4 && ticks.every(([day]) => day >= start && day <= start + days);
      },
    ),
    { seed: 17, numRuns: 1000 },
  );
});

it('values that differ only in their last digits get different labels', () => {
  const points = [100_000.001, 100_000.004].map((value, day) => ({ day, value, isPartial: false }));
  const { text } = lineChart('', points, [0, 1]);
  expect([...text.matchAll(/"end">([^<]+)/g)].map(([, label]) => label)).toEqual(
    expect.arrayContaining(['100,000.002', '100,000.004']),
  );
  expect(text).toContain('1970: 100,000.001<');
});
