// Made-up seasons whose truth follows from three functions, and queries about them.
import { ingest } from '../../src/index.js';
import { BASE } from './engines.js';
import { box, feature, featureCollection, polygon, tempFile } from './files.js';
import { newData } from './product.js';
import { dice, randomGroup } from './random-queries.js';
import { literal } from './spatial-queries.js';

export const YEARS = [2021, 2022, 2023, 2024];
const CROPS = [
  { 'crop:code': 'maize', 'crop:name': 'Maize', 'hcat:code': 3301010600 },
  { 'crop:code': 'w/1', 'crop:name': 'Wheat', 'hcat:code': 3301010101 },
  { 'crop:code': 'grass', 'crop:name': 'Grass' },
];
/** It is cut in two in the last year. */
export const SPLIT = 5;

export const isThere = (n: number, year: number) => (n + 3 * year) % 17 > 0;

export function cropOf(n: number, year: number) {
  if ((n + year) % 13 === 0) return undefined;
  if (year === 2021 && n % 9 === 0) return { 'crop:code': 'flax', 'crop:name': 'Flax' };
  return CROPS[((n % 4) * year + (n % 5)) % 3];
}

/** West, south, east and north. Every other field creeps east. */
export function boxOf(n: number, year: number) {
  const [west, south] = [5 + (n % 28) / 500 + (n % 2) * (year - 2021) * 0.00002, 52 + Math.floor(n / 28) / 500];
  return [west, south, west + 0.0015, south + 0.0015].map((side) => Number(side.toFixed(7))) as [
    number,
    number,
    number,
    number,
  ];
}

export const plotsIn = (year: number, count: number) =>
  Array.from({ length: count }, (_, n) => n).filter((n) => isThere(n, year));

function seasonFile(year: number, plots: number[]) {
  const features = plots.flatMap((n) => {
    const [west, south, east, north] = boxOf(n, year);
    // The column `size` changes its type.
    const properties = { ...cropOf(n, year), plot: n, size: year === 2022 ? `s${n % 3}` : n % 3 };
    const part = (id: string, from: number, to: number) => feature(id, properties, polygon(box(west, from, east, to)));
    const middle = (south + north) / 2;
    return n === SPLIT && year === 2024
      ? [part('5 a', south, middle), part('5b', middle, north)]
      : part(String(n), south, north);
  });
  return tempFile(featureCollection(features));
}

export const wktOf = (...sides: [number, number, number, number]) =>
  literal(
    `POLYGON ((${box(...sides)
      .map((point) => point.join(' '))
      .join(', ')}))`,
  );

const OWN = `@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix fg: <${BASE}def/field#> .
  @prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix dct: <http://purl.org/dc/terms/> .
  fg:grew rdfs:subPropertyOf <urn:x:about> . fg:grewClass rdfs:subPropertyOf <urn:x:about> .
  fg:cultivation rdfs:subPropertyOf <urn:x:had> . dct:replaces rdfs:subPropertyOf <urn:x:after> .
  fg:Cultivation rdfs:subClassOf <urn:x:Event> .
  <${BASE}id/field/plain/2#2022> a fg:Cultivation, <urn:x:Event> ; rdfs:comment "hail" ; fg:share 7 .
  <${BASE}id/field/plain/5> dct:isReplacedBy <${BASE}id/field/plain/5b> .
  <urn:x:region> geo:hasGeometry [ geo:asWKT ${wktOf(4.99, 51.99, 5.00755, 52.0038)} ] .`;

/** The collection `plain`, and with `more` a second one with other seasons, and a publisher's graph about them. */
export async function seasonData(count: number, years = YEARS, more = false) {
  const data = newData();
  for (const season of years)
    await ingest([seasonFile(season, plotsIn(season, count))], { data, collection: 'plain', season, identity: 'land' });
  for (const season of more ? [2023, 2025] : [])
    await ingest([seasonFile(season, [1, 2, 3, 4])], { data, collection: 'hill', season });
  if (more) await ingest([tempFile(OWN, 'own.ttl')], { data });
  return data;
}

export const season = (year: number, slug = 'plain') => `<id/season/${slug}/${year}>`;
const [S21, S22, S23, S24] = YEARS.map((year) => season(year));
const WINDOW = wktOf(5.00153, 51.99, 5.0058, 52.0028);
const POINT = literal('POINT (5.00391 52.00183)');
const shape = (field: string, wkt: string) => `${field} geo:hasGeometry/geo:asWKT ${wkt}`;

/** Every engine must answer these alike, and each has a solution in `seasonData(…, YEARS, true)`. */
export const SEASON_QUERIES = [
  'SELECT ?s ?p ?o { ?s ?p ?o FILTER (CONTAINS(STR(?s), "#202") || CONTAINS(STR(?o), "#202")) }',
  'SELECT ?p ?o { <id/field/plain/2> ?p ?o }',
  'SELECT ?p ?o { <id/field/plain/2#2022> ?p ?o }',
  'SELECT ?p ?o { <id/field/plain/5> ?p ?o }',
  'SELECT ?s ?p { ?s ?p <id/field/plain/2#2023> }',
  'SELECT ?c ?p ?o { <id/field/plain/3> fg:cultivation ?c . ?c ?p ?o }',
  'SELECT ?new ?id ?old { ?new dct:replaces ?old ; fg:cropName ?id }',
  'SELECT ?a ?b { ?a dct:isReplacedBy+|<urn:x:after> ?b FILTER (CONTAINS(STR(?a), "/field/")) }',
  'SELECT ?type (COUNT(*) AS ?n) { ?c fg:season 2022 ; a ?type } GROUP BY ?type',
  'SELECT ?f ?x { ?f <urn:x:had> ?c . ?c fg:season 2023 ; <urn:x:about> ?x }',
  'SELECT ?f ?name { ?f fg:cultivation/fg:grew/skos:prefLabel ?name }',
  'SELECT ?y (COUNT(*) AS ?n) { ?c fg:season ?y ; fg:grewClass/skos:broader* <id/concept/hcat/3301010000> } GROUP BY ?y',
  `SELECT ?s ?y (COUNT(?f) AS ?n) (ROUND(SUM(?m2 / 10)) AS ?area) { ?f geo:hasMetricArea ?m2 ; fg:cultivation [ fg:season ?y ; fg:grew/skos:prefLabel ?a ] BIND (?y + 1 AS ?z)
    ?f fg:cultivation [ fg:season ?z ; fg:grewClass/(skos:prefLabel|skos:inScheme|skos:broader) ?b ] BIND (CONCAT(?a, STR(isIRI(?b))) AS ?s) FILTER (?a != "Grass" && ?y > 2021) } GROUP BY ?s ?y HAVING (COUNT(*) > 2)`,
  'SELECT ?f { ?c fg:season 2022 ; fg:share 7 { ?f a fg:Field FILTER EXISTS { ?f fg:cultivation ?c . ?c fg:grew/skos:prefLabel "Flax" } } }',
  'SELECT ?f ?c { ?f a fg:Field ; fg:cultivation ?c } ORDER BY ?c LIMIT 7 OFFSET 3',
  'SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?f fg:cultivation ?c . ?c fg:season 2023 } } GROUP BY ?g',
  `SELECT ?s ?p ?o { GRAPH ${S22} { ?s ?p ?o } }`,
  `SELECT ?p ?o FROM ${S21} { <id/field/plain/2> ?p ?o }`,
  `SELECT ?w FROM ${S21} { <id/field/plain/3#geometry-2021> geo:asWKT ?w }`,
  `SELECT ?p ?o { ?f fg:cropName "Wheat" GRAPH ${S21} { ?f ?p ?o } }`,
  `SELECT ?name (COUNT(*) AS ?n) { GRAPH ${S21} { ?f fg:crop/skos:prefLabel ?name } } GROUP BY ?name`,
  `SELECT ?f ?a ?b ?c { GRAPH ${S21} { ?f fg:cropName ?a } GRAPH ${S24} { ?f fg:cropName ?b } ?f fg:cropName ?c }`,
  `SELECT ?f ?a { ?f a fg:Field OPTIONAL { GRAPH ${S21} { ?f fg:cropName ?a } } }`,
  `SELECT ?f { GRAPH ${S22} { ?f a fg:Field } FILTER NOT EXISTS { ?f a fg:Field } }`,
  `SELECT ?f ?c { GRAPH ${S22} { ?f fg:crop ?x } ?f fg:cultivation ?c . ?c fg:grew ?x }`,
  `SELECT ?g ?size (COUNT(*) AS ?n) { VALUES ?g { ${S22} ${S23} <id/collection/hill> } GRAPH ?g { ?f a fg:Field ; <def/collection/plain#size>|fg:cropCode ?size } } GROUP BY ?g ?size`,
  `SELECT ?g (COUNT(*) AS ?n) FROM NAMED ${S21} FROM NAMED ${season(2025, 'hill')} { GRAPH ?g { ?f a fg:Field } } GROUP BY ?g`,
  `SELECT ?g ?f { VALUES ?g { ${S21} ${S22} } GRAPH ?g { SELECT ?f { ?f a fg:Field } ORDER BY ?f LIMIT 2 } }`,
  `SELECT ?g ?f { GRAPH ${S21} { ?f fg:cropName "Flax" } GRAPH ?g { ?f a fg:Field } }`,
  `SELECT (COUNT(*) AS ?n) FROM ${S21} FROM ${S22} FROM <id/collection/plain> { ?s ?p ?o }`,
  `SELECT ?f ?a ?b FROM ${S21} FROM ${S22} { ?f fg:cropName ?a ; fg:cropCode|fg:cropName ?b }`,
  `SELECT DISTINCT ?f ?w FROM ${S21} FROM ${S22} { ${shape('?f', '?w')} }`,
  `SELECT ?f { GRAPH ${S21} { ${shape('?f', '?v')} } GRAPH ${S23} { ${shape('?f', '?w')} } FILTER (!geof:sfEquals(?v, ?w)) }`,
  `SELECT ?f { GRAPH ${S22} { ${shape('?f', '?w')} FILTER (geof:sfIntersects(?w, ${WINDOW})) } }`,
  `SELECT ?g ?f { VALUES ?g { ${S21} ${S23} } GRAPH ?g { ${shape('?f', '?w')} } FILTER (geof:sfWithin(?w, ${WINDOW})) }`,
  `SELECT ?f FROM ${S21} FROM ${S23} { ?f geo:sfIntersects ${WINDOW} }`,
  `SELECT ?f FROM ${S21} FROM <id/graph/own> { ?f geo:sfWithin <urn:x:region> }`,
  `SELECT ?f { GRAPH ${S21} { <id/field/plain/3> geo:sfEquals ?f } }`,
  `SELECT ?f FROM ${S21} { <id/field/plain/3> geo:hasGeometry/geo:asWKT ?v . ${shape('?f', '?w')} FILTER (geof:metricDistance(?v, ?w) < 60) }`,
  `SELECT ?f (ROUND(?d) AS ?m) { GRAPH ${S21} { ${shape('?f', '?w')} BIND (geof:metricDistance(?w, ${POINT}) AS ?d) } } ORDER BY ?d LIMIT 3`,
  `SELECT ?old ?new { GRAPH ${S21} { ${shape('?old', '?v')} } ${shape('?new', '?w')} FILTER (geof:sfIntersects(?v, ?w)) }`,
  `SELECT ?f (ROUND(MIN(geof:metricDistance(?v, ?w))) AS ?m) { ${shape('?f', '?v')} ; fg:cropName "Wheat" GRAPH ${S21} { ${shape('?x', '?w')} ; fg:cropName "Flax" } } GROUP BY ?f`,
];

/** Joins of cultivations, seasons and today, in any order. */
export function randomSeasonQuery(seed: number) {
  const roll = dice(seed);
  const { one, any, chance } = roll;
  const field = () => one(['?f', '?f', '?f', '?f', '<id/field/plain/2>']);
  const graph = () => one([S21, S22, S24, season(2023, 'hill')]);
  let count = 0;
  const part = () => {
    const [c, x, y] = ['c', 'x', 'y'].map((name) => `?${name}${chance(0.2) ? 1 : ++count}`);
    const about = [
      `${field()} ${one(['fg:cultivation', 'fg:cultivation', '<urn:x:had>'])} ${c}`,
      `${c} fg:season ${one(['2021', '2023', '2025', '1999', y!, y!])}`,
      `${c} ${one([`fg:grew ${x}`, `fg:grewClass ${x}`, `fg:share ${x}`, 'a fg:Cultivation', 'a <urn:x:Event>', 'fg:grew <id/concept/plain-crops/maize>'])}`,
    ].filter((_, i) => i === 0 || chance(0.8));
    return any(
      () => about.join(' . '),
      () => about.toReversed().join(' . '),
      () => `${field()} ${one([`fg:crop ${x}`, `geo:hasGeometry ${x}`, 'a fg:Field', `dct:replaces ${x}`])}`,
      () =>
        `GRAPH ${graph()} { ${field()} ${one([`fg:crop ${x}`, `a fg:Field ; geo:hasGeometry ${x}`, `fg:cropCode "maize"`])} }`,
    );
  };
  return randomGroup(roll, part);
}
