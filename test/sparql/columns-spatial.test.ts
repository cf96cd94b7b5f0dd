// Conditions that hold for thousands of fields are settled by boxes. Here GEOS tries each field too, and
// test/conformance/shapely.test.ts has an outside judge for that.
import { beforeAll, expect, it } from 'vitest';
import { farmland } from '../../src/demo/farmland.js';
import { ingest, Service } from '../../src/index.js';
import { BASE } from '../support/engines.js';
import { box, feature, featureCollection, later, polygon, tempFile } from '../support/files.js';
import { runs } from '../support/mutations.js';
import { newData, select, startServer } from '../support/product.js';
import { dice } from '../support/random-queries.js';
import { cellsIn, differences } from '../support/solutions.js';
import { literal } from '../support/spatial-queries.js';

const degrees = ([x, y]: number[]) => [Number((5 + x! / 68_000).toFixed(7)), Number((52 + y! / 111_000).toFixed(7))];
const RINGS = [...farmland(2400, 3)].map(({ ring }) => ring.map(degrees));
const text = (points: number[][]) => `(${points.map((point) => point.join(' ')).join(', ')})`;

/** A wavy ring of some kilometres. */
function blob(x: number, y: number, radius: number, waves: number) {
  const points = Array.from({ length: 50 }, (_, i) => {
    const [angle, reach] = [(i * Math.PI) / 25, radius * (1 + 0.2 * Math.sin((waves * i * Math.PI) / 25))];
    return degrees([x + reach * Math.cos(angle), y + reach * Math.sin(angle)]);
  });
  return text([...points, points[0]!]);
}

const SHAPES = [
  `POLYGON (${blob(5000, 5000, 4000, 7)})`,
  `POLYGON (${blob(5000, 5000, 4500, 3)}, ${blob(5000, 5000, 1500, 5)}, ${blob(7500, 5000, 8, 2)})`,
  `MULTIPOLYGON ((${blob(3000, 3000, 2500, 4)}), (${blob(8000, 8000, 2500, 9)}), (${blob(9000, 1000, 5, 2)}))`,
  // Its corners are fields' corners, and its hole is a field.
  `POLYGON (${text([RINGS[5]![0]!, RINGS[190]![0]!, RINGS[2200]![0]!, RINGS[2050]![0]!, RINGS[5]![0]!])})`,
  `POLYGON (${text(box(4, 51, 6, 53))}, ${text(RINGS[1000]!)})`,
  `POLYGON (${text([
    [5, 52],
    [5.15, 52.09],
    [5.15, 52],
    [5, 52.09],
    [5, 52],
  ])})`,
  `LINESTRING ${text(
    [
      [0, 0],
      [4000, 7000],
      [6000, 2000],
      [10_000, 10_000],
    ].map(degrees),
  )}`,
  `MULTIPOINT (${[
    [500, 500],
    [9000, 9500],
  ]
    .map((point) => text([degrees(point)]))
    .join(', ')})`,
  '<http://www.opengis.net/def/crs/EPSG/0/28992> POLYGON ((129000 446000, 138000 447000, 135000 455000, 129000 446000))',
].map(literal);

let service: Service;

beforeAll(async () => {
  const data = newData();
  const odd = [
    { type: 'Point', coordinates: degrees([5000, 2000]) },
    {
      type: 'LineString',
      coordinates: [
        [2000, 2000],
        [9000, 3000],
      ].map(degrees),
    },
    polygon(box(5.01, 52.01, 5.14, 52.08), box(5.02, 52.02, 5.13, 52.07)),
    { type: 'MultiPolygon', coordinates: [[box(5.07, 52.04, 5.071, 52.041)], [box(5.3, 52.3, 5.31, 52.31)]] },
  ];
  const fields = [...RINGS.map((ring) => polygon(ring)), ...odd].map((shape, n) =>
    feature(`f${n}`, { collection: n % 4 > 0 ? 'most' : 'rest', 'crop:code': `c${n % 3}` }, shape),
  );
  const regions = SHAPES.map((shape, n) => `<urn:x:r${n}> a <urn:x:Region> ; geo:hasGeometry [ geo:asWKT ${shape} ] .`);
  const graph = `@prefix geo: <http://www.opengis.net/ont/geosparql#> . ${regions.join('\n')}`;
  await ingest([tempFile(featureCollection(fields)), tempFile(graph, 'regions.ttl')], { data });
  service = new Service({ data, base: BASE, limits: { workers: 1, timeoutSeconds: 300, preload: false } });
  later(() => service.close());
  await service.settled();
});

it('random conditions on many fields give the same as trying each field', { timeout: 600_000 }, async () => {
  const ask = async (query: string, useIndex: boolean) => {
    const mediaTypes = { table: 'application/sparql-results+json' };
    const { body, explanation } = await service.engine.query({ query, useIndex, explain: true, mediaTypes });
    return {
      rows: cellsIn(new TextDecoder().decode(body)),
      swept: explanation!.steps.some((step) => step.endsWith('as a set.')),
    };
  };
  let swept = 0;
  for (let n = 0; n < runs(40); n++) {
    const { one, any, chance } = dice(n + 1);
    const own = chance(0.15) ? 'geof:centroid(?w)' : '?w';
    const test = (other: string) =>
      any(
        () =>
          `geof:${one(['sfIntersects', 'sfIntersects', 'sfWithin', 'sfTouches', 'sfOverlaps', 'sfCrosses'])}(${own}, ${other})`,
        () =>
          one([
            `geof:sfDisjoint(${own}, ${other})`,
            `!geof:sfWithin(${own}, ${other})`,
            `geof:metricDistance(${other}, ${own}) > 400`,
          ]),
        () => `${one(['geof:sfContains', '!geof:sfDisjoint'])}(${other}, ${own})`,
        () => `geof:metricDistance(${own}, ${other}) ${one(['<', '<='])} ${one([0.2, 150, 900])}`,
      );
    const shape = `?f ${one(['a fg:Field ;', 'fg:cropCode "c1" ;', ''])} geo:hasGeometry/geo:asWKT ?w`;
    const query = any(
      () => `SELECT ?f { ${shape} FILTER (${test(one(SHAPES))}) }`,
      () => `SELECT ?f { ${shape} FILTER (${test(one(SHAPES))}) }`,
      () => `SELECT ?f FROM <id/collection/most> { ${shape} FILTER (${test(one(SHAPES))} || ${test(one(SHAPES))}) }`,
      () =>
        `SELECT ?r (COUNT(*) AS ?n) { ?r a <urn:x:Region> ; geo:hasGeometry/geo:asWKT ?v . ${shape} FILTER (${test('?v')}) } GROUP BY ?r`,
      () =>
        `SELECT ?f { ?f ${one(['geo:sfWithin', 'geo:sfIntersects'])} <urn:x:r${one([0, 1, 2, 4])}> ${one(['', '; fg:cropCode "c2"'])} }`,
      () =>
        `SELECT ?f { ?f fg:cropCode "c0" FILTER NOT EXISTS { ?f geo:hasGeometry/geo:asWKT ?w FILTER (${test(one(SHAPES))}) } }`,
    );
    const [ours, each] = [await ask(query, true), await ask(query, false)];
    expect(differences(ours.rows, each.rows, false), query.slice(0, 300)).toBeUndefined();
    swept += Number(ours.swept);
  }
  expect(swept).toBeGreaterThan(runs(40) * 0.6);
});

const [A, B] = ['a', 'b'].map((id) => `<${BASE}id/field/fields/${id}>`);
const FAR = literal('POINT (8.5 50.5)');

it.each([
  ['nothing', `<urn:x:well> geo:asWKT ${FAR}`, ['a']],
  ['a second geometry', `${A} geo:hasGeometry [ geo:asWKT ${FAR} ]`, ['a', 'b']],
  ["another field's geometry", `${A} geo:hasGeometry ${B!.replace('>', '#geometry>')}`, ['a', 'b']],
  [
    'a geometry by inference',
    `${A} <urn:x:yard> [ geo:asWKT ${FAR} ] . <urn:x:yard> rdfs:subPropertyOf geo:hasGeometry`,
    ['a', 'b'],
  ],
])(
  "a search from a named field starts from each of its geometries, when a publisher's graph gives it %s",
  async (_, triples, ids) => {
    const data = newData();
    const fields = [feature('a', {}, polygon(box(5, 52, 6, 53))), feature('b', {}, polygon(box(8, 50, 9, 51)))];
    const prefixes = `@prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .`;
    await ingest(
      [tempFile(featureCollection(fields), 'fields.json'), tempFile(`${prefixes} ${triples} .`, 'own.ttl')],
      { data },
    );
    const { url } = await startServer(data, { base: BASE, limits: { workers: 1, preload: false } });
    const query = `SELECT DISTINCT ?id { ${A} geo:hasGeometry/geo:asWKT ?own .
    ?f dct:identifier ?id ; geo:hasDefaultGeometry/geo:asWKT ?w FILTER (geof:sfIntersects(?own, ?w)) } ORDER BY ?id`;
    expect((await select(url, query)).map(({ id }) => id)).toEqual(ids);
    expect(await select(url, query.replace('{', 'FROM <id/graph/own> {'))).toEqual([]);
  },
);
