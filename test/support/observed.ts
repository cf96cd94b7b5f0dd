// Made-up observations whose truth follows from a few functions, and queries about them.
import { ingest, observe } from '../../src/index.js';
import { BASE } from './engines.js';
import { tempFile } from './files.js';
import { dice, randomGroup } from './random-queries.js';
import { plotsIn, SPLIT, season, seasonData, wktOf } from './season-queries.js';

export const DATES = ['2024-04-01', '2024-05-01', '2024-05-21'];

/** Eighths, so that a sum is the same in any order. */
export const ndviOf = (n: number, at: number) => ((n + at) % 7 === 0 ? undefined : ((n * 3 + at * 5) % 11) / 8);
export const soilOf = (n: number) => (n % 5 === 0 ? undefined : ['clay', 'sand, "coarse"', 'löss'][n % 3]);

/** Today's fields of `seasonData`, each with its plot. */
export const fieldsOf = (count: number) =>
  plotsIn(2024, count).flatMap((n) => (n === SPLIT ? ['5 a', '5b'] : [String(n)]).map((id) => [id, n] as const));

/** The rows are an id, a value and maybe a date. */
export function observeRows(data: string, slug: string, name: string, rows: unknown[][], options: object = {}) {
  const cell = (value: unknown) => `"${String(value ?? '').replaceAll('"', '""')}"`;
  const header = ['id', 'value', 'date'].slice(0, rows[0]!.length);
  const table = tempFile([header, ...rows].map((row) => row.map(cell).join()).join('\n'), `${name}.csv`);
  return observe(slug, [table], { data, name, key: 'id', value: 'value', timeColumn: header[2], ...options });
}

const OWN = `@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix sosa: <http://www.w3.org/ns/sosa/> .
  sosa:hasFeatureOfInterest rdfs:subPropertyOf <urn:x:of> . sosa:Observation rdfs:subClassOf <urn:x:Event> .
  <${BASE}id/observation/plain/ndvi/2024-05-01/2> a sosa:Observation ; rdfs:comment "haze" ; sosa:hasSimpleResult 7 .
  <urn:x:sample> a sosa:Observation ; sosa:hasFeatureOfInterest <${BASE}id/field/plain/2> ; sosa:hasSimpleResult 0.5e0 .`;

/** `plain` has ndvi and soil, and `hill` has ndvi and zone. With `own`, a publisher's graph says more about observations. */
export async function observedData(count: number, own = false, years = [2023, 2024]) {
  const data = await seasonData(count, years, true);
  const dated = (fields: (readonly [string, number])[]) =>
    fields.flatMap(([id, n]) => DATES.map((date, at) => [id, ndviOf(n, at), date]));
  const hill = [1, 2, 3, 4].map((n) => [String(n), n] as const);
  await observeRows(data, 'plain', 'ndvi', dated(fieldsOf(count)), { unit: '1' });
  await observeRows(
    data,
    'plain',
    'soil',
    fieldsOf(count).map(([id, n]) => [id, soilOf(n)]),
    { classes: true },
  );
  await observeRows(data, 'hill', 'ndvi', dated(hill));
  await observeRows(
    data,
    'hill',
    'zone',
    hill.map(([id, n]) => [id, n % 2]),
    { classes: true, time: DATES[1] },
  );
  if (own) await ingest([tempFile(OWN, 'samples.ttl')], { data });
  return data;
}

const NDVI = '<id/property/plain/ndvi>';
const ONE = '<id/observation/plain/ndvi/2024-05-01/5%20a>';
const may = (field: string, value: string) =>
  `[] sosa:observedProperty ${NDVI} ; sosa:hasFeatureOfInterest ${field} ; dct:date "2024-05-01"^^xsd:date ; sosa:hasSimpleResult ${value}`;

export const BELOW_THE_MEAN = `SELECT ?id ?value { ?f fg:cropName "Wheat" ; dct:identifier ?id ; <def/collection/plain#size> ?district . ${may('?f', '?value')}
  { SELECT ?district (AVG(?v) AS ?mean) { ?g <def/collection/plain#size> ?district . ${may('?g', '?v')} } GROUP BY ?district } FILTER (?value < ?mean) }`;

export const BY_CROP_AND_MONTH = `SELECT ?crop ?month (SUM(?value) AS ?sum) (COUNT(*) AS ?n) {
  ?f fg:crop/skos:prefLabel ?crop . ?o sosa:hasFeatureOfInterest ?f ; sosa:observedProperty ${NDVI} ; dct:date ?date ; sosa:hasSimpleResult ?value
} GROUP BY ?crop (MONTH(?date) AS ?month)`;

export const OBSERVATION_QUERIES = [
  BELOW_THE_MEAN,
  `SELECT ?f (?v -.25 AS ?less) (+.5 AS ?half) { ${may('?f', '?v')} FILTER (?v > .5 && ?v > -.5) }`,
  BY_CROP_AND_MONTH,
  `SELECT * { ${ONE} ?p ?o }`,
  `SELECT * { GRAPH ?g { <id/field/plain/2> ?p ?o } FILTER (?p != geo:hasMetricArea && ?p != geo:hasMetricPerimeterLength) }`,
  'SELECT * { ?s ?p <id/field/plain/2> }',
  'SELECT * { ?o sosa:hasFeatureOfInterest <id/field/plain/3> ; ?p ?x }',
  'SELECT ?p (COUNT(*) AS ?n) { GRAPH <id/series/plain/soil> { ?s ?p ?o } } GROUP BY ?p',
  'SELECT ?label ?unit (COUNT(*) AS ?n) { ?o sosa:observedProperty ?p . ?p rdfs:label ?label OPTIONAL { ?p qudt:hasUnit ?unit } } GROUP BY ?label ?unit',
  'SELECT ?f { ?f a fg:Field FILTER NOT EXISTS { ?f ^sosa:hasFeatureOfInterest/sosa:observedProperty <id/property/plain/soil> } }',
  `SELECT ?f ?v { ${may('?f', '?v')} . ?f geo:hasGeometry/geo:asWKT ?w FILTER (geof:sfWithin(?w, ${wktOf(4.9, 51.9, 5.0205, 52.1)})) }`,
  `SELECT ?before (SUM(?v) AS ?sum) { ${may('?f', '?v')} . ?f fg:cultivation [ fg:season 2023 ; fg:grew ?before ] } GROUP BY ?before`,
  `SELECT ?f ?crop ?v { ${may('?f', '?v')} GRAPH ${season(2023)} { ?f fg:cropCode ?crop } }`,
  `SELECT ?o ?v { ?o sosa:observedProperty ${NDVI} ; sosa:hasSimpleResult ?v } ORDER BY DESC(?v) ?o LIMIT 7 OFFSET 3`,
];

/** Joins of observations, their fields and those fields' pasts, in any order. */
export function randomObservationQuery(seed: number) {
  const roll = dice(seed);
  const { one, any, chance } = roll;
  const field = () => one(['?f', '?f', '?f', '?f', '<id/field/plain/2>']);
  let count = 0;
  const part = () => {
    const [o, x, d] = ['o', 'x', 'd'].map((name) => `?${name}${chance(0.25) ? 1 : ++count}`);
    const about = [
      `${o} ${one(['sosa:hasFeatureOfInterest', 'sosa:hasFeatureOfInterest', 'sosa:hasFeatureOfInterest', '<urn:x:of>'])} ${field()}`,
      `${o} sosa:observedProperty ${one([NDVI, NDVI, '<id/property/plain/soil>', '<id/property/hill/zone>', `?p${++count}`])}`,
      `${o} dct:date ${one([d!, d!, '"2024-05-01"^^xsd:date'])}`,
      `${o} ${one([`sosa:hasSimpleResult ${x}`, `sosa:hasSimpleResult ${x}`, 'sosa:hasSimpleResult "clay"', 'fg:coverage 1e0', 'a sosa:Observation', 'a <urn:x:Event>'])}`,
    ].filter((_, i) => i === 0 || chance(0.6));
    return any(
      () => about.join(' . '),
      () => about.toReversed().join(' . '),
      () => `GRAPH ${one(['?g', '<id/series/plain/ndvi>'])} { ${about.join(' . ')} }`,
      () =>
        `${one([ONE, '<id/observation/plain/soil/undated/2>'])} sosa:hasFeatureOfInterest ${field()} ; sosa:hasSimpleResult ${x}`,
      () =>
        `${field()} ${one([`fg:crop ${x}`, `geo:hasGeometry ${x}`, 'a fg:Field', `fg:observations ${x}`, `fg:cultivation ${o} . ${o} fg:grew ${x}`])}`,
      () => `GRAPH ${season(2023)} { ${field()} fg:crop ${x} }`,
    );
  };
  return randomGroup(roll, part, () => 'VALUES ?f { <id/field/plain/3> <id/field/hill/1> <urn:x:region> }');
}
