// Questions about the demo. Shapely gave the numbers, and test/conformance/demo.test.ts has it give all the rows.
import { beforeAll, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { tempFile } from '../support/files.js';
import { demoData, post, select, startServer } from '../support/product.js';

let url: string;
const full = (query: string) =>
  `PREFIX col: <def/collection/demo-plain#> ${query.replaceAll('$W', 'geo:hasGeometry/geo:asWKT')}`;
const ask = (query: string) => select(url, full(query));
const WINDOW = '"POLYGON ((11.38 52, 11.4 52, 11.4 52.01, 11.38 52.01, 11.38 52))"^^geo:wktLiteral';

beforeAll(async () => {
  const data = await demoData();
  await ingest(
    [
      tempFile(
        '<urn:x:a> <urn:x:text> "POINT (11.39 52.005)" ; <http://www.opengis.net/rdf#sfContains> <urn:x:b> .',
        'own.ttl',
      ),
    ],
    { data },
  );
  ({ url } = await startServer(data, { limits: { workers: 1 } }));
});

it.each([
  [
    'SELECT (ROUND(SUM(IF(?c="Fallow",?a,0))/SUM(?a)*100*1000) AS ?n) { ?f fg:cropName ?c; geo:hasMetricArea ?a }',
    '4356',
  ],
  ['SELECT (SUM(IF(?o,1,0)*1.5) AS ?n) { ?f col:organic ?o }', '409.5'],
  ['SELECT (COUNT(*) AS ?n) { ?f col:organic TRUE }', '273'],
  ['SELECT (COUNT(*) AS ?n) { ?f geo:hasGeometry|geo:defaultGeometry ?g }', '3600'],
  [
    'SELECT (COUNT(*) AS ?n) { ?f fg:cropName ?c; geo:hasMetricArea ?a OPTIONAL { ?g fg:cropName ?c; geo:hasMetricArea ?b FILTER(?b>?a) } FILTER(!BOUND(?g)) }',
    '8',
  ],
  ['SELECT (COUNT(DISTINCT *) AS ?n) { [] fg:cropName ?c }', '8'],
  ['SELECT (COUNT(*) AS ?n) { SELECT ?crop { ?f fg:cropName ?c } GROUP BY (?c AS ?crop) }', '8'],
  [
    'SELECT (COUNT(*) AS ?n) { SELECT ?crop ?type { ?f fg:cropName ?c; $W ?w } GROUP BY (?c AS ?crop) (geof:dimension(?w) AS ?type) }',
    '8',
  ],
  [
    'SELECT (COUNT(DISTINCT ?g) AS ?n) { GRAPH ?g { SELECT ?f { ?f a fg:Field; geo:hasMetricArea ?a } ORDER BY DESC(?a) LIMIT 1 } }',
    '2',
  ],
  [
    'SELECT (COUNT(*) AS ?n) { ?f fg:cropName "Potatoes"; $W ?w BIND(geof:buffer(?w,200,uom:metre) AS ?b) FILTER NOT EXISTS { ?o fg:cropName "Fallow"; $W ?v FILTER(geof:sfIntersects(?b,?v)) } }',
    '96',
  ],
  [
    'SELECT (COUNT(*) AS ?n) { ?f fg:cropName "Potatoes"; $W ?w FILTER NOT EXISTS { ?o fg:cropName "Fallow"; $W ?v BIND(geof:metricDistance(?w,?v) AS ?d) FILTER(?d<200) } }',
    '96',
  ],
  [
    'SELECT (COUNT(*) AS ?n) { ?f fg:cropName "Winter wheat" FILTER NOT EXISTS { ?f geo:sfTouches ?o . ?o a fg:Field FILTER NOT EXISTS { ?o fg:cropName "Winter wheat" } } }',
    '28',
  ],
  [
    'SELECT (COUNT(?d) AS ?n) { SELECT ?f (MIN(geof:metricDistance(?w,?v)) AS ?d) { ?f fg:cropName ?c; $W ?w . ?o fg:cropName ?k; $W ?v FILTER(?c!=?k) } GROUP BY ?f }',
    '3600',
  ],
  [
    'SELECT (COUNT(?d) AS ?n) { SELECT ?f ?c (MIN(geof:metricDistance(?w,?v)) AS ?d) { ?f fg:cropName "Potatoes"; $W ?w VALUES ?c { "Fallow" "Sugar beet" } ?o fg:cropName ?c; $W ?v } GROUP BY ?f ?c }',
    '404',
  ],
  ['SELECT (COUNT(*) AS ?n) { <id/field/demo-plain/7> geo:sfTouches+ ?o . ?o a fg:Field }', '17'],
  ['SELECT (COUNT(*) AS ?n) { <id/field/demo-plain/7> geo:sfWithin|geo:sfOverlaps ?o . ?o a fg:Field }', '1'],
])('%s', async (query, n) => {
  expect(await ask(query)).toEqual([{ n }]);
});

it.each([
  `?f geo:sfWithin ${WINDOW}`,
  `${WINDOW} geo:sfContains ?f . ?f a fg:Field`,
  `?f geo:hasGeometry ?g . ?g geo:sfWithin ${WINDOW}`,
  `VALUES ?area { ${WINDOW} } ?f geo:sfWithin ?area`,
  `BIND (geof:envelope(${WINDOW}) AS ?area) ?f a fg:Field FILTER EXISTS { ?f geo:sfWithin ?area }`,
  `?f a fg:Field ; geo:hasGeometry/geo:sfWithin ${WINDOW}`,
  `?f a fg:Field ; geo:sfWithin|geo:sfEquals ${WINDOW}`,
])('%s gives what the FILTER form does', async (pattern) => {
  const expected = await ask(`SELECT ?f { ?f $W ?w FILTER (geof:sfWithin(?w, ${WINDOW})) } ORDER BY ?f`);
  expect([await ask(`SELECT ?f { ${pattern} } ORDER BY ?f`), expected.length]).toEqual([expected, 20]);
});

it.each([
  ['?f geo:hasGeometry ?a . ?g geo:hasGeometry ?b FILTER (geof:sfTouches(?a, ?b))', '?a geo:asWKT ?wkt'],
  [`?f a fg:Field FILTER (geof:sfWithin(?f, ${WINDOW}))`, '?f geo:hasGeometry/geo:asWKT ?wkt'],
  [`?f fg:boundary ?b FILTER (geof:sfWithin(?b, ${WINDOW}))`, 'Give the value of geo:asWKT'],
  ['?f $W ?w . ?a <urn:x:text> ?t FILTER (geof:sfContains(?w, ?t))', 'STRDT(?t, geo:wktLiteral)'],
  ['?f $W ?w BIND (CONCAT("POINT (", "11.39 52.005)") AS ?t) FILTER (geof:sfContains(?w, ?t))', 'STRDT'],
  ['?f geof:sfTouches ?g', 'FILTER (geof:sfTouches(?wa, ?wb))'],
  ['?f $W ?w FILTER (bif:st_within(?w, ?w))', 'FILTER (geof:sfWithin(?wa, ?wb))'],
  ['?f <http://franz.com/ns/allegrograph/5.0/geo/nd#inCircle> (1 2 3)', "is AllegroGraph's"],
  ['?f geo:defaultGeometry/geo:asWKT ?w', 'geo:hasGeometry/geo:asWKT'],
  ['?f geo:hasGeometry/geo:asWkt ?w', 'No triple has geo:asWkt'],
  ['?f geo:hasGeometry/geo:asGeoJSON ?json', 'BIND (geof:asGeoJSON(?wkt) AS ?value)'],
  ['?f geo:hasCentroid/geo:asWKT ?w', 'BIND (geof:centroid(?wkt) AS ?value)'],
  ['?f schema:geoTouches ?g', 'FILTER (geof:sfTouches(?wa, ?wb))'],
  ['?f schema:geoCoveredBy ?g', 'FILTER (geof:sfWithin(?wa, ?wb))'],
  ['?f geo:asWKT ?w ; a fg:Field', 'A field has no geo:asWKT'],
  ['?f fg:cropName "Fallow" ; geo:asWKT ?w', 'A field has no geo:asWKT'],
  ['VALUES ?r { geo:sfTouches geo:sfOverlaps } ?f ?r ?g', '{ ?a geo:sfTouches ?b BIND (geo:sfTouches AS ?r) }'],
  ['?f geo:within ?g', 'FILTER (geof:sfWithin(?wa, ?wb))'],
  ['?f <http://jena.apache.org/spatial#nearby> (52 11.4 1)', 'FILTER (geof:distance(?wa, ?wb, uom:metre) < 500)'],
  ['?f <http://www.ontotext.com/owlim/geo#within> (52 11 53 12)', "is GraphDB's"],
  ['?f $W ?w FILTER (<bif:st_intersects>(?w, ?w))', 'FILTER (geof:sfIntersects(?wa, ?wb))'],
  ['?f $W ?w FILTER (geo:sfWithin(?w, ?w))', 'FILTER (geof:sfWithin(?wa, ?wb))'],
  ['?f geo:sfWithin "POLYGON ((0 0, 1 0, 1 1, 0 0))"', '^^geo:wktLiteral'],
  [`VALUES ?area { ${WINDOW} } ?f a fg:Field MINUS { ?f geo:sfWithin ?area }`, 'FILTER (geof:sfWithin(?wkt, ?area))'],
  [
    `VALUES ?area { ${WINDOW} } ?f a fg:Field MINUS { ?area geo:sfContains ?f }`,
    'FILTER (geof:sfContains(?area, ?wkt))',
  ],
])('%s is refused with the standard form', async (pattern, advice) => {
  const response = await post(url, full(`SELECT * { ${pattern} }`));
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(advice)]);
});

it('a client may still find out what the store has', async () => {
  expect(await (await post(url, 'ASK { ?g geo:asGML ?gml }')).json()).toMatchObject({ boolean: false });
  expect(await ask('SELECT (COUNT(*) AS ?n) { ?f a fg:Field OPTIONAL { ?f geo:hasCentroid ?c } }')).toEqual([
    { n: '3600' },
  ]);
  expect(await ask('SELECT (COUNT(*) AS ?n) { VALUES ?p { fg:cropName geo:sfWithin } ?f ?p ?o }')).toEqual([
    { n: '3600' },
  ]);
});

it("another store's property matches where a publisher's graph states it", async () => {
  expect(await ask('SELECT ?x { <urn:x:a> <http://www.opengis.net/rdf#sfContains> ?x }')).toEqual([{ x: 'urn:x:b' }]);
});
