import { expect, it } from 'vitest';
import { summaryLines } from '../../src/cli/summary.js';
import { countryAt } from '../../src/geo/countries.js';
import { box, feature, featureCollection, polygon } from '../support/files.js';
import { ingestContent } from '../support/product.js';

it.each([
  ['Lesotho, inside South Africa', 28.2, -29.5, 'LS'],
  ['Chukotka, past the antimeridian', -175, 67, 'RU'],
  ['Vanua Levu', 179.3, -16.6, 'FJ'],
  ['Flevoland, below the sea', 5.5, 52.45, 'NL'],
  ['Texel', 4.8, 53.08, 'NL'],
  ['Kehl, across the river from Strasbourg', 7.86, 48.57, 'DE'],
  ['Iowa', -93.5, 42, 'US'],
  ['the origin', 0, 0, undefined],
  ['the North Sea', 3, 55, undefined],
])('%s has its country', (_, longitude, latitude, code) => {
  expect(countryAt(longitude, latitude)?.code).toBe(code);
});

const at = (id: unknown, x: number, y: number, side = 0.001) => feature(id, {}, polygon(box(x, y, x + side, y + side)));
const summary = async (...features: unknown[]) =>
  summaryLines((await ingestContent(featureCollection(features))).report).join('\n');

it('the summary says where the fields lie, and their median size', async () => {
  const text = await summary(at(1, 10, 51), at(2, 10.1, 51, 0.002), at(3, 10.2, 51, 0.01), at(4, 15, 50, 0.0005));
  // The middle two have 7,809 and 31,237 m², by GeographicLib.
  expect(text).toContain(
    'Lies in: Germany (75%), Czechia (25%)\n  Extent: 10.0000, 50.0000, 15.0005, 51.0100 (west, south, east, north)\n  Median size: 1.95 ha',
  );
  expect(text).not.toContain('WARNING');
});

it.each([
  [
    [at('a', 51, 3)],
    /lie in the open sea. With --swap-axes they lie in (France|Belgium).*WARNING: the field a lies in the open sea/s,
  ],
  [
    [...Array.from({ length: 1500 }, (_, i) => at(i, 10 + i / 1000, 51)), at('stray', 0, 0)],
    /Germany \(over 99%\), the open sea \(under 1%\).*the field stray/s,
  ],
  [[at('a', -40, 76)], /latitude 76, where nothing is farmed/],
  [[at('a', 10, 51, 0.5)], /km² are too large for farmland/],
  [[at('a', 10, 51, 0.00001)], /m² are too small for farmland/],
  [[at(1, 10, 51), at(2, 10.1, 51), at('county', 11, 51, 0.5)], /the field county has 1,940 km², which is too large/],
])('the summary warns of what cannot be farmland (%#)', async (features, warning) => {
  expect(await summary(...features)).toMatch(warning);
});
