import { beforeAll, describe, expect, it } from 'vitest';
import { box, tempFile } from '../support/files.js';
import { outsideFiles, python } from '../support/outside.js';
import { ingestFile, select, startServer } from '../support/product.js';

const RELATIONS = ['Equals', 'Disjoint', 'Intersects', 'Touches', 'Crosses', 'Within', 'Contains', 'Overlaps'].map(
  (name) => `sf${name}`,
);
/** A common edge, no point in common, and interiors that meet. */
const PATTERNS = ['F***1****', 'FF*FF****', '2********'];

const field = (name: string) => `?${name} a fg:Field ; geo:hasGeometry/geo:asWKT ?${name}Wkt .`;
const PAIRS = `${field('a')} ${field('b')}`;

/** A window, a line, a point and a small square, placed by the fields' own vertices so that they meet some. */
function probesFor(wkts: string[]) {
  const vertices = wkts.map((wkt) => /([\d.]+) ([\d.]+)/.exec(wkt)!.slice(1).map(Number) as [number, number]);
  const [x, y] = vertices.toSorted(([a], [b]) => a - b)[vertices.length >> 1]!;
  const text = (positions: number[][]) => positions.map((position) => position.join(' ')).join(', ');
  return {
    window: `POLYGON((${text(box(x - 0.01, y - 0.006, x + 0.01, y + 0.006))}))`,
    square: `POLYGON((${text(box(x - 0.0002, y - 0.0002, x + 0.0002, y + 0.0002))}))`,
    line: `LINESTRING(${text(vertices.slice(0, 10))})`,
    vertex: `POINT(${x} ${y})`,
  };
}

describe.each(outsideFiles('data/fiboa/converted', /\.(json|parquet)$/))('%s', (_, path) => {
  let url: string;
  let probes: Record<string, string>;
  let shapely;

  const literal = (name: string) => `"${probes[name]}"^^geo:wktLiteral`;
  const pairs = async (pattern: string) =>
    (await select(url, `SELECT ?a ?b { ${pattern} }`)).map(({ a, b }) => `${a} ${b}`).sort();

  beforeAll(async () => {
    ({ url } = await startServer((await ingestFile(path)).data, { limits: { timeoutSeconds: 100 } }));
    const rows = await select(url, `SELECT * { ${field('a')} }`);
    const fields = Object.fromEntries(rows.map(({ a, aWkt }) => [a!, aWkt!]).sort());
    probes = probesFor(Object.values(fields));
    shapely = await python('measures', tempFile({ fields, probes, patterns: PATTERNS }));
  });

  it('has 100 fields, of which some meet, and probes that cut them', () => {
    expect(shapely.fields.sfEquals.length).toBeGreaterThanOrEqual(100);
    expect(shapely.fields.sfIntersects.length).toBeGreaterThan(shapely.fields.sfEquals.length);
    for (const name of ['sfTouches', 'sfCrosses', 'sfOverlaps']) expect(shapely.probes[name], name).not.toEqual([]);
  });

  it.each(RELATIONS)('%s holds for the pairs that Shapely finds, as a function and as a property', async (name) => {
    const expected = shapely.fields[name].toSorted();
    expect(await pairs(`${PAIRS} FILTER(geof:${name}(?aWkt, ?bWkt))`)).toEqual(expected);
    expect(await pairs(`?a a fg:Field . ?b a fg:Field . ?a geo:${name} ?b`)).toEqual(expected);
  });

  it.each(RELATIONS)('%s with a constant holds where Shapely finds that it does', async (name) => {
    const found: string[] = [];
    for (const probe of Object.keys(probes))
      found.push(
        ...(await pairs(`${field('a')} FILTER(geof:${name}(?aWkt, ${literal(probe)})) BIND("${probe}" AS ?b)`)),
      );
    expect(found.sort()).toEqual(shapely.probes[name].toSorted());
  });

  it.each(PATTERNS)('relate with %s matches the pairs that Shapely finds', async (pattern) => {
    expect(await pairs(`${PAIRS} FILTER(geof:relate(?aWkt, ?bWkt, "${pattern}"))`)).toEqual(
      shapely[pattern].toSorted(),
    );
  });

  /** Every value must lie within `share` of Shapely's, plus a millimetre or a thousandth of a square metre. */
  async function expectMeasure(name: string, pattern: string, expression: string, share: number) {
    const rows = await select(url, `SELECT ?a ?b (${expression} AS ?value) { ${pattern} }`);
    const found = rows.map(({ a, b, value }) => ({ key: b ? `${a} ${b}` : a!, value: Number(value) }));
    expect(found.map(({ key }) => key).sort()).toEqual(Object.keys(shapely[name]).sort());
    const wrong = found
      .map((row) => ({ ...row, expected: shapely[name][row.key] }))
      .filter(({ value, expected }) => !(Math.abs(value - expected) <= expected * share + 0.001));
    expect(wrong.slice(0, 5)).toEqual([]);
  }

  it("areas and perimeters are pyproj's within one part in a million", async () => {
    await expectMeasure('area', field('a'), 'geof:metricArea(?aWkt)', 1e-6);
    await expectMeasure('perimeter', field('a'), 'geof:metricPerimeter(?aWkt)', 1e-6);
  });

  it("distances between all pairs are Shapely's within one part in 100,000", () =>
    expectMeasure('distance', PAIRS, 'geof:metricDistance(?aWkt, ?bWkt)', 1e-5));

  it("a buffer of 25 m has the area of Shapely's within 0.5%", () =>
    expectMeasure('buffer', field('a'), 'geof:metricArea(geof:metricBuffer(?aWkt, 25))', 0.005));

  it.each(['intersection', 'union'])("the %s with a polygon has the area of Shapely's", (name) => {
    const values = ['window', 'square'].map((probe) => `("${probe}" ${literal(probe)})`).join(' ');
    const pattern = `${field('a')} VALUES (?b ?bWkt) { ${values} }`;
    return expectMeasure(name, pattern, `geof:metricArea(geof:${name}(?aWkt, ?bWkt))`, 1e-6);
  });
});
