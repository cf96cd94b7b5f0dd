import fc from 'fast-check';
import oxigraph from 'oxigraph';
import { beforeAll, describe, expect, it } from 'vitest';
import { ingest, Service } from '../../src/index.js';
import { PREFIXES } from '../../src/rdf/namespaces.js';
import { later, tempFile } from '../support/files.js';
import { FIELDS, REGIONS, rowsOf } from '../support/grid.js';
import { runs } from '../support/mutations.js';
import { newData } from '../support/product.js';
import { literal, ring, spatialQueries, wkt } from '../support/spatial-queries.js';

const BASE = 'http://example.org/';

const TWO_LITERALS = `${REGIONS} :both a :Region ; geo:hasGeometry [ geo:asWKT ${literal('POINT (5.005 52.005)')}, ${literal('POINT (9 9)')} ;
  geo:asGeoJSON '{"type": "Point", "coordinates": [5.035, 52.005]}'^^geo:geoJSONLiteral ] .`;

async function open(regions: string) {
  const data = newData();
  await ingest([tempFile(FIELDS), ...(regions ? [tempFile(regions, 'regions.ttl')] : [])], { data });
  const service = new Service({ data, base: BASE, limits: { workers: 1 } });
  later(() => service.close());
  await service.settled();
  const run = async (query: string, useIndex = true, table = 'application/json') => {
    const { body, explanation } = await service.engine.query({ query, useIndex, explain: true, mediaTypes: { table } });
    return { text: new TextDecoder().decode(body), explanation: explanation! };
  };
  const ask = async (query: string, useIndex = true) => {
    const { text, explanation } = await run(query, useIndex);
    return { rows: rowsOf(query, text), ...explanation };
  };
  return Object.assign(ask, { run });
}

/** Checks that the rewrite gives what `reference` does, and that the queries had rows and used the index. */
async function compare(
  ask: Awaited<ReturnType<typeof open>>,
  plain: boolean,
  count: number,
  reference: (query: string) => unknown,
) {
  const seen = { rows: 0, index: 0 };
  const numRuns = runs(count);
  const same = async (query: string) => {
    const { rows, steps } = await ask(query);
    expect(rows).toEqual(await reference(query));
    seen.rows += Number(rows.length > 0);
    seen.index += Number(steps.some((step) => step.startsWith('The index')));
  };
  await fc.assert(fc.asyncProperty(spatialQueries(plain), same), { numRuns, endOnFailure: true });
  for (const times of Object.values(seen)) expect(times).toBeGreaterThan(numRuns / 4);
}

describe('random spatial queries give the same rows', { timeout: 600_000 }, () => {
  it.each([
    ['one literal for each geometry', REGIONS],
    ['several literals for one geometry', TWO_LITERALS],
    ['only fields', ''],
  ])('with and without the index, with %s', async (_, regions) => {
    const ask = await open(regions);
    await compare(ask, false, 150, async (query) => (await ask(query, false)).rows);
  });

  it('as plain Oxigraph gives without any rewrite', async () => {
    const ask = await open(REGIONS.split('\n').slice(0, 2).join('\n').replace('hasDefaultGeometry', 'hasGeometry'));
    const { text } = await ask.run('SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }', true, 'text/tab-separated-values');
    const store = new oxigraph.Store();
    store.load(
      text
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.replace(/(.*)\t(.*)/, '$2 { $1 }'))
        .join('\n'),
      { format: 'application/trig' },
    );
    const prologue = Object.entries({ ...PREFIXES, fg: `${BASE}def/field#` })
      .map(([prefix, iri]) => `PREFIX ${prefix}: <${iri}>`)
      .join(' ');
    await compare(ask, true, 400, (query) => {
      const options = { base_iri: BASE, results_format: 'json', use_default_graph_as_union: !query.includes('FROM') };
      return rowsOf(query, store.query(`${prologue} ${query}`, options) as string);
    });
  });
});

describe('the rewrite', () => {
  let ask: Awaited<ReturnType<typeof open>>;
  const ids = async (pattern: string, after = '') =>
    (await ask(`SELECT ?id { ${pattern} ?f dct:identifier ?id ; a fg:Field } ${after}`)).rows.map((row) =>
      row.slice(3),
    );

  beforeAll(async () => {
    ask = await open(REGIONS);
  });

  it('takes no step for a query without GeoSPARQL', async () => {
    expect(await ask('SELECT (COUNT(*) AS ?n) { ?f a fg:Field ; geo:hasGeometry [] }')).toMatchObject({
      rows: ['n=15'],
      engine: 'DuckDB',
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

  it.each(['?w', literal('POINT (1 1)')])('counts 0 where nothing meets a condition on %s', async (shape) => {
    const query = `SELECT (COUNT(*) AS ?n) { ?g geo:asWKT ?w FILTER (geof:sfIntersects(${shape}, ${literal('POINT (0 0)')})) }`;
    expect((await ask(query)).rows).toEqual(['n=0']);
  });

  it('reads no literal that only the condition needed', async () => {
    const where = `{ ?f geo:hasGeometry/geo:asWKT ?w FILTER (geof:sfContains(?w, ${literal('POINT (5.002 52.002)')})) }`;
    const [without, wanted] = [await ask(`SELECT ?f ${where}`), await ask(`SELECT ?f ?w ${where}`)];
    expect([without, wanted].map(({ rows, query }) => [rows.length, query!.includes('asWKT')])).toEqual([
      [1, false],
      [1, true],
    ]);
  });

  it.each([
    '?f geo:sfTouches <id/field/grid/g0>',
    '?f geo:hasGeometry/geo:asWKT ?w . <id/field/grid/g0#geometry> geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v))',
    '?f geo:hasGeometry/geo:asWKT ?w FILTER (geof:metricArea(?w) > 1e5)',
    '?f geo:hasGeometry/geo:asWKT ?w GRAPH <id/collection/over> { [] geo:asWKT ?v } FILTER (geof:sfIntersects(?w, ?v))',
  ])('leaves no table to be read for each row in EXISTS { %s }', async (test) => {
    const { rows, query } = await ask(`SELECT ?f { ?f a fg:Field FILTER EXISTS { ${test} } }`);
    expect(query).not.toContain('EXISTS');
    expect(rows).toEqual((await ask(`SELECT DISTINCT ?f { ?f a fg:Field . ${test} }`)).rows);
    expect(rows.length).toBeGreaterThan(2);
  });

  it('pairs neighbours before it compares their crops', async () => {
    const query = 'SELECT ?a ?b { ?a fg:cropCode ?crop ; geo:sfTouches ?b . ?b fg:cropCode ?crop }';
    const [quick, plain] = [await ask(query), await ask(query, false)];
    expect(quick.query).toContain('SAMETERM(?crop');
    expect(quick.rows).toEqual(plain.rows);
    expect(quick.rows.length).toBeGreaterThan(2);
  });

  it('finds the nearest, however far they are', async () => {
    const nearest = (point: string) =>
      ids('?f geo:hasGeometry/geo:asWKT ?w .', `ORDER BY geof:metricDistance(?w, ${literal(point)}) ?id LIMIT 2`);
    expect(await nearest('POINT (5.045 52.004)')).toEqual(['g3', 'g7']);
    expect(await nearest('POINT (60 70)')).toEqual(['far/off', 'g11']);
  });

  it.each([
    'OPTIONAL { ?f fg:cropCode ?crop } FILTER (?crop = "c1")',
    'OPTIONAL { ?f fg:cropCode ?crop } VALUES ?crop { "c1" }',
    'OPTIONAL { ?f fg:cropCode "c1" BIND (1 AS ?other) } FILTER (!BOUND(?other))',
    'OPTIONAL { ?f a ?type } BIND (STR(?f) AS ?text)',
  ])('finds as many of the nearest as are asked for, after %s', async (rest) => {
    const query = `SELECT ?f { ?f geo:hasGeometry/geo:asWKT ?w ${rest} }
      ORDER BY geof:metricDistance(?w, ${literal('POINT (5.031 52.004)')}) ?f LIMIT 3`;
    const { rows } = await ask(query);
    expect(rows).toEqual((await ask(query, false)).rows);
    expect(rows).toHaveLength(3);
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

  it('leaves a call to Comunica if its arguments cannot be known beforehand', async () => {
    const { rows, engine } = await ask(`SELECT ?id ?near { ?f dct:identifier ?id ; geo:hasGeometry/geo:asWKT ?w
      BIND (geof:metricDistance(geof:metricBuffer(?w, RAND() + 1), ${literal('POINT (5 52)')}) < 700 AS ?near)
      FILTER (geof:sfContains(geof:metricBuffer(?w, RAND() + 1), ${literal('POINT (5.02 52)')}) && EXISTS { ?f fg:crop [] }) } ORDER BY ?id`);
    expect([rows, engine]).toEqual([['id=g1 near=true', 'id=g2 near=false'], 'Comunica']);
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
    expect([after.rows, before.rows.length]).toEqual([before.rows, 3]);
  });
});
