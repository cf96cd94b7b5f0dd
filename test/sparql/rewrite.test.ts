import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { ingest, Service } from '../../src/index.js';
import { readJsonResults } from '../../src/sparql/request.js';
import { box, feature, featureCollection, later, polygon, tempFile } from '../support/files.js';
import { newData } from '../support/product.js';

const at = (column: number, row: number) =>
  [Number((5 + column / 100).toFixed(4)), Number((52 + row / 100).toFixed(4))] as const;
const ring = (column, row, width = 1, height = 1) => box(...at(column, row), ...at(column + width, row + height));
const wkt = (positions: number[][]) => `POLYGON ((${positions.map((position) => position.join(' ')).join(', ')}))`;
const literal = (text: string) => `"${text}"^^geo:wktLiteral`;

/** Made-up fields: a grid whose neighbours touch, and a few in a second collection that overlap it. */
const FIELDS = featureCollection([
  ...Array.from({ length: 12 }, (_, n) =>
    feature(`g${n}`, { collection: 'grid', 'crop:code': `c${n % 3}` }, polygon(ring(n % 4, Math.floor(n / 4)))),
  ),
  feature('big', { collection: 'over' }, polygon(ring(0.5, 0.5, 2, 2))),
  feature('twin', { collection: 'over', 'crop:code': 'c0' }, polygon(ring(3, 2))),
  feature('far/off', { collection: 'over' }, polygon(ring(40, 40))),
]);

const REGIONS = `@prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix : <urn:x:> .
  :park a :Region ; geo:hasDefaultGeometry [ geo:asWKT ${literal(wkt(ring(1.5, -1, 1, 3)))} ] .
  :river a :Region ; geo:hasGeometry [ geo:asWKT ${literal('<http://www.opengis.net/def/crs/EPSG/0/4326> LINESTRING (51.99 4.995, 52.025 5.035)')} ] .
  :well a :Region ; geo:hasGeometry [ geo:asWKT ${literal('<http://www.opengis.net/def/crs/EPSG/0/28992> POINT (129500 446800)')} ] .
  :void a :Region ; geo:hasGeometry [ geo:asWKT ${literal('')} ] .
  :junk a :Region ; geo:hasGeometry [ geo:asWKT ${literal('POLYGON ((')} ] ; geo:sfTouches :park .`;

const TWO_LITERALS = `${REGIONS} :both a :Region ; geo:hasGeometry [ geo:asWKT ${literal('POINT (5.005 52.005)')}, ${literal('POINT (9 9)')} ;
  geo:asGeoJSON '{"type": "Point", "coordinates": [5.035, 52.005]}'^^geo:geoJSONLiteral ] .`;

const one = <T>(...choices: T[]) => fc.constantFrom(...choices);
const fill = (parts: TemplateStringsArray, ...values: (string | fc.Arbitrary<unknown>)[]) =>
  fc
    .tuple(...values.map((value) => (typeof value === 'string' ? fc.constant(value) : value)))
    .map((chosen) => String.raw(parts, ...chosen));

const half = fc.integer({ min: -2, max: 8 }).map((n) => n / 2);
const constant = fc.oneof(
  fc.tuple(half, half, one(0.5, 1, 2), one(1, 3)).map((sides) => literal(wkt(ring(...sides)))),
  fc.tuple(half, half).map((place) => literal(`POINT (${at(...place).join(' ')})`)),
  fc.tuple(half, half).map((place) =>
    literal(
      `<http://www.opengis.net/def/crs/EPSG/0/4326> LINESTRING (52 5, ${at(...place)
        .toReversed()
        .join(' ')})`,
    ),
  ),
  fc.tuple(half, half).map((place) => `geof:buffer(${literal(`POINT (${at(...place).join(' ')})`)}, 900, uom:metre)`),
  one(literal('POINT EMPTY')),
);
const relation = one(
  'sfIntersects',
  'sfIntersects',
  'sfWithin',
  'sfContains',
  'sfTouches',
  'sfOverlaps',
  'sfEquals',
  'sfCrosses',
  'sfDisjoint',
  'ehCoveredBy',
  'rcc8ec',
  'rcc8dc',
);
const distance = (a, b) => fc.oneof(fill`geof:metricDistance(${a}, ${b})`, fill`geof:distance(${b}, ${a}, uom:metre)`);
const test = (a, b) =>
  fc.oneof(
    fill`geof:${relation}(${a}, ${b})`,
    fill`geof:${relation}(${b}, ${one(a, a, `geof:centroid(${a})`)})`,
    fill`${distance(a, b)} ${one('<', '<=', '>')} ${one(0, 400, 1200)}`,
    fill`${one(0.004, 0.011)} > geof:distance(${a}, ${b}, uom:degree)`,
    fill`geof:relate(${a}, ${b}, "${one('T********', 'FF*FF****', '****1****')}")`,
  );
const condition = (a, b) =>
  fc.oneof(
    { arbitrary: test(a, b), weight: 4 },
    fill`!(${test(a, b)})`,
    fill`${test(a, b)} ${one('||', '&&')} ${test(a, constant)}`,
    fill`${test(a, b)} ${one('||', '&&')} STRLEN(STR(${a})) < 70`,
    fill`COALESCE(${test(a, b)}, true)`,
  );
const shape = (v: string) =>
  one(
    `?${v} geo:hasGeometry ?g${v} . ?g${v} geo:asWKT ?w${v} .`,
    `?${v} geo:hasGeometry/geo:asWKT ?w${v} .`,
    `?${v} fg:cropCode "c0" ; geo:hasGeometry [ geo:asWKT ?w${v} ] .`,
    `?${v} a <urn:x:Region> ; geo:hasGeometry|geo:hasDefaultGeometry [ geo:asWKT|geo:asGeoJSON ?w${v} ] .`,
    `?${v} dct:identifier "g5" ; geo:hasGeometry/geo:asWKT ?w${v} .`,
    `GRAPH <id/collection/over> { ?${v} geo:hasGeometry/geo:asWKT ?w${v} }`,
    `GRAPH ?in${v} { ?${v} geo:hasDefaultGeometry/geo:asWKT ?w${v} }`,
    `?${v} a fg:Field OPTIONAL { ?${v} fg:cropCode "c1" ; geo:hasGeometry/geo:asWKT ?w${v} }`,
    `VALUES ?w${v} { ${literal('POINT (5.015 52.015)')} ${literal(wkt(ring(2, 0, 2, 2)))} }`,
    `{ SELECT * { ?${v} geo:hasGeometry/geo:asWKT ?w${v} ; a fg:Field } ORDER BY ?${v} LIMIT 3 }`,
  );
const [A, B] = [shape('a'), shape('b')];
const alone = condition('?wa', constant);
const paired = condition('?wa', '?wb');

const where = fc.oneof(
  fill`${A} FILTER (${alone})`,
  fill`${A} BIND (${alone} AS ?x) ${one('', 'FILTER (?x)', 'FILTER (!?x)')}`,
  fill`BIND (${constant} AS ?wb) ${A} FILTER (${paired})`,
  fill`${A} BIND (${distance('?wa', constant)} AS ?d) FILTER (?d < 800)`,
  fill`${A} ${B} FILTER (${paired})`,
  fill`${A} ${B} FILTER (${paired}) FILTER (${alone})`,
  fill`${A} OPTIONAL { ${B} FILTER (${paired}) }`,
  fill`${A} { ${B} FILTER (${paired}) }`,
  fill`${A} FILTER ${one('EXISTS', 'NOT EXISTS')} { ?b a <urn:x:Region> ; geo:hasGeometry/geo:asWKT ?wb FILTER (${paired}) }`,
  fill`?a a fg:Field ${one('MINUS', 'OPTIONAL')} { ${A} FILTER (${alone}) }`,
  fill`{ ${A} FILTER (${alone}) } UNION { ?a fg:cropCode "c2" }`,
  fill`GRAPH ?graph { ?a geo:hasGeometry/geo:asWKT ?wa . ?b geo:hasGeometry/geo:asWKT ?wb FILTER (${paired}) }`,
  fill`${one('?a dct:identifier "g5" .', '?a a <urn:x:Region> .', 'VALUES ?a { <urn:x:park> }')} ?a geo:${relation} ?b . ${one('', '?b a fg:Field')}`,
  fill`?a fg:cropCode "c0" ${one('OPTIONAL', 'MINUS', 'FILTER NOT EXISTS')} { ?a geo:${relation} <urn:x:${one('park', 'river')}> }`,
);

const query = fc.oneof(
  { arbitrary: fill`SELECT * ${one('', '', '', 'FROM <id/collection/grid>')} { ${where} }`, weight: 6 },
  fill`SELECT ?a (COUNT(*) AS ?n) (MAX(ROUND(geof:metricArea(?wa))) AS ?m) { ${where} } GROUP BY ?a`,
  fill`SELECT ?a ?wa ?d { ${A} BIND (${distance('?wa', constant)} AS ?d) } ORDER BY ?d ?a STR(?wa) LIMIT ${one(1, 3)} OFFSET ${one(0, 1)}`,
  fill`SELECT DISTINCT ?a { ${A} ${B} } ORDER BY (${distance('?wa', '?wb')}) ?a LIMIT 2`,
);

async function open(regions: string) {
  const data = newData();
  await ingest([tempFile(FIELDS), tempFile(regions, 'regions.ttl')], { data });
  const service = new Service({ data, base: 'http://example.org/', limits: { workers: 1 } });
  later(() => service.close());
  await service.settled();
  return async (text: string, optimise = true) => {
    const result = await service.engine.query({
      query: text,
      optimise,
      explain: true,
      mediaTypes: { table: 'application/json' },
    });
    const rows = readJsonResults(result).results!.bindings.map((row) =>
      Object.entries(row)
        .map(([name, term]) => `${name}=${term!.value}`)
        .sort()
        .join(' '),
    );
    return { rows: /^SELECT.*ORDER BY [^{}]*$/.test(text) ? rows : rows.sort(), ...result.explanation! };
  };
}

it.each([
  ['one literal for each geometry', REGIONS, 200],
  ['several literals for one geometry', TWO_LITERALS, 100],
])(
  'random spatial queries give the same rows with and without the rewrite, with %s',
  { timeout: 600_000 },
  async (_, regions, runs) => {
    const ask = await open(regions);
    const seen = { rows: 0, index: 0, oxigraph: 0 };
    const numRuns = runs * Number(process.env.FIELDGRAPH_TEST_RUNS ?? 1);
    await fc.assert(
      fc.asyncProperty(query, async (text) => {
        const [fast, slow] = [await ask(text), await ask(text, false)];
        expect(fast.rows).toEqual(slow.rows);
        seen.rows += Number(fast.rows.length > 0);
        seen.index += Number(fast.steps.some((step) => step.startsWith('The index')));
        seen.oxigraph += Number(fast.engine === 'Oxigraph' && slow.engine === 'Comunica');
      }),
      { numRuns, endOnFailure: true },
    );
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(numRuns / 3);
  },
);

describe('the rewrite', () => {
  let ask: Awaited<ReturnType<typeof open>>;
  const ids = async (pattern: string, after = '') =>
    (await ask(`SELECT ?id { ${pattern} ?f dct:identifier ?id ; a fg:Field } ${after}`)).rows.map((row) =>
      row.slice(3),
    );

  beforeAll(async () => {
    ask = await open(REGIONS);
  });

  it('leaves a query without GeoSPARQL untouched', async () => {
    expect(await ask('SELECT (COUNT(*) AS ?n) { ?f a fg:Field ; geo:hasGeometry [] }')).toEqual({
      rows: ['n=15'],
      engine: 'Oxigraph',
      steps: [],
    });
  });

  it('finds neighbours, by function and by property', async () => {
    const expected = ['g1', 'g4', 'g5'];
    expect(await ids('<id/field/grid/g0> geo:sfTouches ?f .')).toEqual(expected);
    expect(
      await ids(
        '?f geo:hasGeometry/geo:asWKT ?w . <id/field/grid/g0#geometry> geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v))',
      ),
    ).toEqual(expected);
  });

  it('derives a relation for features and geometries alike, beside those that are stated', async () => {
    expect(await ids('?f geo:sfContains <urn:x:well> .')).toEqual(['big', 'g1']);
    expect((await ask('SELECT ?x { ?x geo:sfTouches <urn:x:park> FILTER (!CONTAINS(STR(?x), "/g")) }')).rows).toEqual([
      'x=urn:x:junk',
    ]);
    expect((await ask('SELECT ?x { <id/field/over/twin> geo:sfEquals ?x }')).rows).toHaveLength(4);
  });

  it('finds the nearest, however far they are', async () => {
    const nearest = (point: string) =>
      ids('?f geo:hasGeometry/geo:asWKT ?w .', `ORDER BY geof:metricDistance(?w, ${literal(point)}) ?id LIMIT 2`);
    expect(await nearest('POINT (5.045 52.004)')).toEqual(['g3', 'g7']);
    expect(await nearest('POINT (60 70)')).toEqual(['far/off', 'g11']);
  });

  it('aggregates geometries, and computes on the aggregate', async () => {
    const { rows, engine } =
      await ask(`SELECT ?crop (geof:numGeometries(geof:aggUnion(?w)) AS ?parts) (geof:aggBoundingBox(?w) AS ?box)
      { ?f dct:isPartOf <id/collection/grid> ; fg:cropCode ?crop ; geo:hasGeometry/geo:asWKT ?w FILTER (geof:minY(?w) < 52.005) }
      GROUP BY ?crop HAVING (geof:metricArea(geof:aggConvexHull(?w)) > 1e6)`);
    expect([rows, engine]).toEqual([[`box=${wkt(ring(0, 0, 4, 1))} crop=c0 parts=2`], 'Oxigraph']);
  });

  it('computes a result only for the rows that LIMIT lets through', async () => {
    const { rows, steps } = await ask(
      'SELECT ?f (geof:metricBuffer(?w, 5) AS ?b) { ?f a fg:Field ; geo:hasGeometry/geo:asWKT ?w } LIMIT 2',
    );
    expect([rows.length, steps]).toEqual([2, [expect.stringContaining('for 2 rows')]]);
  });

  it('keeps the meaning of the SPARQL around a call', async () => {
    const plain = `BASE <id/> PREFIX f: <field/over/> SELECT DISTINCT ?id (-?n * (2 - 1) - 1 AS ?m) (GROUP_CONCAT(DISTINCT "a\\"b"@en; SEPARATOR="\\n") AS ?t) (COUNT(DISTINCT *) AS ?c)
      { ?f ^(^dct:identifier) ?id ; (geo:hasGeometry|rdfs:label)+/!(rdf:type|^rdf:type) [] . VALUES (?n ?u) { (1 UNDEF) (2.5 true) }
        FILTER (?f NOT IN (f:far\\%2Foff, <field/grid/g1>) && !BOUND(?z) && REGEX(?id, "^G1", "i") && CALL) }
      GROUP BY ?id ?n HAVING (SUM(?n) > 0) ORDER BY DESC(?id) ?m OFFSET 1 VALUES ?n { 1 2.5 }`;
    const [before, after] = [
      await ask(plain.replace('CALL', 'true')),
      await ask(plain.replace('CALL', `geof:isEmpty(${literal('')})`)),
    ];
    expect([after.rows, before.rows.length, before.query]).toEqual([before.rows, 3, undefined]);
  });
});
