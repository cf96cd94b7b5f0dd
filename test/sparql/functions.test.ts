import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { distanceBetween, segmentsOf } from '../../src/geo/distance.js';
import { geodesicDistance } from '../../src/geo/measure.js';
import { distanceRange, mayLieWithin, windowsAround } from '../../src/geo/reach.js';
import { packageFile } from '../../src/package.js';
import { AGGREGATE_NAMES, FUNCTION_NAMES } from '../../src/sparql/functions/geosparql.js';
import { squares } from '../support/files.js';
import { ingestContent, post, select, startServer } from '../support/product.js';

let url: string;

beforeAll(async () => {
  ({ url } = await startServer((await ingestContent(squares(2))).data));
});

const w = (text: string) => `"${text}"^^geo:wktLiteral`;
const epsg = (code: number) => `<http://www.opengis.net/def/crs/EPSG/0/${code}>`;
const value = async (expression: string) => (await select(url, `SELECT (${expression} AS ?v) {}`))[0]!.v;
const SQUARE = w('POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))');
const SHIFTED = w('POLYGON ((1 0, 3 0, 3 2, 1 2, 1 0))');
const HOLED = w('MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 1 2, 2 2, 1 1)), ((5 5, 6 5, 6 6, 5 5)))');
// 100 m a side on the central meridian of UTM, whose scale is 0.9996.
const HECTARE = w(`${epsg(25832)} POLYGON ((499950 5e6, 499950 5000100, 500050 5000100, 500050 5e6, 499950 5e6))`);

it.each([
  [`geof:sfEquals(geof:intersection(${SQUARE}, ${SHIFTED}), ${w('POLYGON ((1 0, 2 0, 2 2, 1 2, 1 0))')})`, 'true'],
  [`geof:sfEquals(geof:union(${SQUARE}, ${SHIFTED}), ${w('POLYGON ((0 0, 3 0, 3 2, 0 2, 0 0))')})`, 'true'],
  [`geof:maxX(geof:difference(${SQUARE}, ${SHIFTED}))`, '1'],
  [`geof:numGeometries(geof:symDifference(${SQUARE}, ${SHIFTED}))`, '2'],
  [`geof:boundary(${SQUARE})`, 'LINESTRING (0 0, 2 0, 2 2, 0 2, 0 0)'],
  [`geof:centroid(${SQUARE})`, 'POINT (1 1)'],
  [`geof:geometryN(${HOLED}, 2)`, 'POLYGON ((5 5, 6 5, 6 6, 5 5))'],
  [`geof:geometryType(${HOLED})`, 'http://www.opengis.net/ont/sf#MultiPolygon'],
  [
    `geof:ehCovers(geof:boundingCircle(${HOLED}), ${HOLED}) || geof:ehContains(geof:boundingCircle(${HOLED}), ${HOLED})`,
    'true',
  ],
  [`geof:sfWithin(geof:concaveHull(${HOLED}), geof:convexHull(${HOLED}))`, 'true'],
  [`geof:relate(${SQUARE}, ${SHIFTED}, "212111212")`, 'true'],
  [`geof:rcc8ec(${SQUARE}, ${w('POINT (0 0)')})`, 'false'],
  [`geof:sfEquals(${w('')}, ${w('LINESTRING EMPTY')})`, 'true'],
  [`geof:isSimple(${w('LINESTRING (0 0, 2 2, 2 0, 0 2)')})`, 'false'],
  [
    `geof:maxZ(${w('LINESTRING ZM (0 0 5 1, 1 1 7 2)')}) + 10 * geof:coordinateDimension(${w('POINT ZM (0 0 5 1)')})`,
    '47',
  ],
  [`geof:is3D(${w('POINT M (0 0 5)')})`, 'false'],
  [`geof:getSRID(${w('<urn:ogc:def:crs:EPSG::25832> POINT (500000 0)')})`, epsg(25832).slice(1, -1)],
  [
    `geof:sfEquals(${w(`${epsg(4326)} POINT (52 5)`)}, '{"type": "Point", "coordinates": [5, 52]}'^^geo:geoJSONLiteral)`,
    'true',
  ],
  [
    `geof:transform(${w('POINT (9 0)')}, ${epsg(32632)})`,
    expect.stringMatching(/32632> POINT \(500000(\.0000\d+)? 0\)/),
  ],
  // The European grid has its northing first.
  [
    `geof:transform(${w(`${epsg(3035)} POINT (3210000 4321000)`)}, <http://www.opengis.net/def/crs/OGC/1.3/CRS84>)`,
    'POINT (10 52)',
  ],
  [`geof:asWKT(geof:asKML(geof:asGML(geof:asGeoJSON(${HOLED}))))`, expect.stringContaining('(1 1, 1 2, 2 2, 1 1)')],
  [`geof:asWKT(geof:asGML(${HOLED}))`, HOLED.split('"')[1]],
  [
    `geof:asWKT('<Point srsName="EPSG:4326"><coordinates>52,5</coordinates></Point>'^^geo:gmlLiteral)`,
    `${epsg(4326)} POINT (52 5)`,
  ],
  [`DATATYPE(geof:envelope(geof:asGML(${HOLED})))`, 'http://www.opengis.net/ont/geosparql#gmlLiteral'],
])('%s is %s', async (expression, expected) => {
  expect(await value(expression)).toEqual(expected);
});

describe('metres', () => {
  it.each([
    [`geof:area(${HECTARE}, uom:hectare)`, 1 / 0.9996 ** 2],
    [`geof:metricPerimeter(${HECTARE})`, 400 / 0.9996],
    // A quarter of the meridian of WGS 84.
    [`geof:length(${w('LINESTRING (0 0, 0 90)')}, <http://qudt.org/vocab/unit/KiloM>)`, 10_001.965_729],
    [`geof:metricDistance(${w('POINT (179.9995 0)')}, ${w('LINESTRING (-179.9995 -1, -179.9995 1)')})`, 111.319_49],
    [`geof:distance(${SQUARE}, ${w('POINT (5 6)')}, uom:degree)`, 5],
  ])('%s is %f', async (expression, expected) => {
    expect(Number(await value(expression)) / expected).toBeCloseTo(1, 5);
  });

  it.each(['0 0', '20 70', '-179.999 -45'])('make a buffer at %s round and true', async (place) => {
    const [point, disc] = [w(`POINT (${place})`), `geof:metricBuffer(${w(`POINT (${place})`)}, 500)`];
    expect(Number(await value(`geof:metricArea(${disc})`)) / (Math.PI * 500 ** 2)).toBeCloseTo(1, 2);
    expect(Number(await value(`geof:metricPerimeter(${disc})`)) / (Math.PI * 1000)).toBeCloseTo(1, 3);
    expect(await value(`geof:metricDistance(${disc}, ${point})`)).toBe('0');
  });

  it('keep a buffer true along a line of thousands of kilometres, and inside a polygon', async () => {
    const line = w('LINESTRING (0 40, 30 65)');
    expect(
      Number(await value(`geof:metricDistance(geof:boundary(geof:metricBuffer(${line}, 1000)), ${line})`)) / 1000,
    ).toBeCloseTo(1, 2);
    expect(Number(await value(`geof:metricArea(geof:metricBuffer(${HECTARE}, -10))`))).toBeCloseTo(
      (100 / 0.9996 - 20) ** 2,
      0,
    );
  });

  it('between lines are the least between any of their points, and within the bounds that the index uses', () => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    const offsets = fc.array(within(-0.05, 0.05), { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(within(-179, 179), within(-88, 88), offsets, within(0.11, 1), (x, y, [a, b, c, d], away) => {
        const [point, line] = [
          [x + away, y],
          [x + a!, y + b!, x + c!, y + d!],
        ] as const;
        const found = distanceBetween(
          segmentsOf([{ dimension: 0, multi: false, parts: [[[...point]]] }]),
          segmentsOf([{ dimension: 1, multi: false, parts: [[[...line]]] }]),
        );
        const sampled = Array.from({ length: 501 }, (_, i) =>
          geodesicDistance(...point, line[0] + ((c! - a!) * i) / 500, line[1] + ((d! - b!) * i) / 500),
        );
        expect(found).toBeLessThan(Math.min(...sampled) + 0.05);
        expect(found).toBeGreaterThan(Math.min(...sampled) - 15);
        const lineBox = [x + Math.min(a!, c!), y + Math.min(b!, d!), x + Math.max(a!, c!), y + Math.max(b!, d!)];
        expect(distanceRange([...point, ...point], lineBox)[0]).toBeLessThanOrEqual(found);
        expect(mayLieWithin([...point, ...point], lineBox, found + 0.01)).toBe(true);
        expect(
          windowsAround([...point, ...point], found).some(
            ([west, south, , north]) => west <= lineBox[2] && south <= lineBox[3] && north >= lineBox[1],
          ),
        ).toBe(true);
      }),
    );
  });
});

it.each([
  [
    'geof:sfWithin(?w, "POINT (1 1)")',
    /Argument 2 of geof:sfWithin, "POINT \(1 1\)", is no geometry.*\^\^geo:wktLiteral/,
  ],
  [`geof:sfWithin(?w, ${w('POLYGON ((0 0, 1 1')})`, /is no geometry: the WKT is broken/],
  [`geof:sfWithin(?w, ${w('POLYGON ((0 0, 1 0, 1 1, 0 1))')})`, /closed/],
  [`geof:sfWithin(?w, ${w('POINT (500000 5000000)')})`, /not degrees/],
  [`geof:sfWithin(?w, ${w(`${epsg(999_999)} POINT (1 1)`)})`, /CRS .* is not known/],
  [`geof:sfWithin(?w, ${w(`${'GEOMETRYCOLLECTION ('.repeat(9000)}`)})`, /nests too deep/],
  ['geof:sfWithin(?w, <id/field/fields/1>)', /it is an IRI/],
  ['geof:sfWithin(?w, ?typo)', /"POINT \(2 2\)", is no geometry/],
  ["geof:sfWithin(?w, '<Point>'^^geo:gmlLiteral)", /the XML is broken/],
  ['geof:area(?w, uom:furlong) > 1', /no unit of area/],
  ['geof:distance(?w, ?w) < 1', /takes \(geometry, geometry, unit of length\), but it has 2/],
  ['geof:within(?w, ?w)', /Did you mean geof:sfWithin/],
])('the mistake in %s gets a message', async (expression, message) => {
  const response = await post(
    url,
    `SELECT * { BIND ("POINT (2 2)" AS ?typo) ?f geo:hasGeometry/geo:asWKT ?w FILTER (${expression}) }`,
  );
  expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(message)]);
});

it('every function is in the manual and in the service description', async () => {
  const manual = readFileSync(packageFile('docs/geosparql.md'), 'utf8');
  const names = [...FUNCTION_NAMES, ...AGGREGATE_NAMES].sort();
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  const described = await select(url, 'SELECT ?f { ?s sd:extensionFunction|sd:extensionAggregate ?f }');
  expect(described.map(({ f }) => f!.split('/').at(-1)).sort()).toEqual(names);
});
