import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadGeosApi } from '../../src/geo/geos-api.js';
import { readPlainPolygons } from '../../src/geo/wkt-polygons.js';

const geos = await loadGeosApi();
const byGeos = (text: string) => geos.using(geos.fromWkt(text), geos.toShapes)[0];

const number = fc.stringMatching(/^-?[0-9]{1,8}(\.[0-9]{1,12})?$/);
const wkt = fc.tuple(fc.boolean(), fc.boolean(), fc.constantFrom(',', ', ')).chain(([multi, heights, comma]) => {
  const listOf = (item: fc.Arbitrary<string>) =>
    fc.array(item, { minLength: 1, maxLength: 2 }).map((items) => `(${items.join(comma)})`);
  const position = fc.tuple(number, number).map((pair) => pair.join(' ') + (heights ? ' 7' : ''));
  const polygon = listOf(
    fc.array(position, { minLength: 3, maxLength: 5 }).map((ring) => `(${[...ring, ring[0]].join(comma)})`),
  );
  return (multi ? listOf(polygon) : polygon).map(
    (body) => `${multi ? 'MULTI' : ''}POLYGON${heights ? ' Z ' : ''}${body}`,
  );
});

it('plain polygons are read to the last bit as GEOS reads them', () =>
  fc.assert(
    fc.property(wkt, (text) => void expect(readPlainPolygons(text)).toEqual(byGeos(text))),
    { seed: 15, numRuns: 300 },
  ));

it('garbled WKT is left to GEOS, or read as GEOS reads it', () =>
  fc.assert(
    fc.property(wkt, fc.nat(), fc.constantFrom('', ...'(), .-e5x'), (text, at, char) => {
      const garbled = text.slice(0, at % text.length) + char + text.slice((at % text.length) + 1);
      const shape = readPlainPolygons(garbled);
      if (shape) expect(shape).toEqual(byGeos(garbled));
    }),
    { seed: 15, numRuns: 2000 },
  ));
