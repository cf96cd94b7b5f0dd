// A made-up data folder with all that makes columns hard: three collections whose columns differ in type, missing, mixed
// and list values, links between the collections, and a graph of the publisher's own that says more about the fields.
import { ingest, link } from '../../src/index.js';
import { BASE } from './engines.js';
import { feature, featureCollection, polygon, tempFile } from './files.js';
import { newData } from './product.js';
import { dice, PROLOGUE as PLAIN } from './random-queries.js';
import { literal, ring, wkt } from './spatial-queries.js';

/** A mapping takes no URN for a property. */
export const NAMESPACE = 'http://x.example/';
export const PROLOGUE = PLAIN.replace('urn:x:', NAMESPACE);

const SLUGS = ['north', 'south', 'west'];

/** Fields that stand for the things :s0 to :s8 of random-queries.ts. */
export const thing = (n: number) => `${BASE}id/field/${SLUGS[n % 3]}/s${n}`;
export const withFields = (text: string) => text.replace(/(?<!\w):s(\d)\b/g, (_, n) => `<${thing(Number(n))}>`);

const THINGS = Array.from({ length: 9 }, (_, n) => thing(n));
const TEXTS = [
  'a',
  'ab',
  'Winter wheat',
  'Äpfel',
  '12',
  '1.5',
  'a.b$c',
  'true',
  'Straße',
  'it\'s "so"\t\\\nthen',
  'ΟΔΟΣ',
  '🌾',
];

/** What each collection's columns are drawn from. The one-letter names are the properties of random-queries.ts. */
const COLUMNS: Record<string, unknown[]>[] = [
  {
    i: [0, 1, 2, 3, -1, -7, 10, 250],
    d: [0, 0.5, 1.5, -2.5, 0.125, 1234.0625],
    n: [0.25, -2.5, 1e4, 20103],
    t: TEXTS,
    l: ['a', ['a', 'Weizen'], ['wheat', 'a', 'a']],
    m: [9, 10, 2.5, '5x', 'n/a', true],
    w: ['2024-02-29T00:00:00Z', '2025-06-01T12:30:15.5Z', '2025-06-01T12:30:15Z'],
    p: [...THINGS, THINGS.slice(0, 3)],
  },
  {
    i: [1, 3, 10, 20103],
    n: [0, 1, 2, -7],
    t: TEXTS.slice(0, 5),
    m: ['1a', '5x', 2, ['x', 1], { y: 2 }],
    w: ['2025-06-01T23:00:00+02:00', '1999-12-31T23:59:59-05:00', '2024-02-29T00:00:00Z'],
    p: [...THINGS, 'no link'],
    l: ['a', 'wheat'],
    twin: ['a', 'Weizen'],
  },
  { i: [0, 2, 250], d: [0.5, 3.25], l: ['a', 'Gerste'], m: [9, 2], q: THINGS, day: ['2024-02-29', '2025-01-31'] },
];

const EVERYWHERE = {
  k: ['x', 'y', 'z'],
  b: [true, false],
  'crop:code': ['1', '2', '3 b'],
  'crop:name': ['Wheat', 'Maize', 'Grass'],
  'hcat:code': [3301010101, 3301010600, 3302000000],
  category: [['operational'], ['administrative', 'operational']],
  soil: ['sand', 'clay', ['sand', 'peat']],
};

function mappingFor(slug: string, names: string[]) {
  const forms = {
    l: { language: slug === 'west' ? 'de' : 'en' },
    twin: { language: 'de' },
    p: { iri: '{value}' },
    q: { iri: '{value}' },
    soil: { scheme: 'soils' },
  };
  const property = (name: string) =>
    name === 'twin' ? `${NAMESPACE}l` : name.length === 1 ? NAMESPACE + name : undefined;
  const columns = names.map((name) => [name, { from: name, property: property(name), ...forms[name] }]);
  return tempFile({ collection: slug, columns: { id: 'name', ...Object.fromEntries(columns) } }, 'mapping.yaml');
}

const OWN = withFields(`${PROLOGUE} PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
  PREFIX geo: <http://www.opengis.net/ont/geosparql#> PREFIX fg: <${BASE}def/field#>
  fg:Field rdfs:subClassOf :Parcel . :Region rdfs:subClassOf :Parcel . fg:Match rdfs:subClassOf :Pair .
  fg:cropCode rdfs:subPropertyOf :code . :k rdfs:subPropertyOf :code . :l rdfs:subPropertyOf :text . :t rdfs:subPropertyOf :text .
  fg:sameLand rdfs:subPropertyOf :related . fg:overlaps rdfs:subPropertyOf :related . :p rdfs:subPropertyOf :related .
  :s0 a fg:Field, :Parcel ; :k "x", "y" ; :code "1", "2", "3 b" ; :d 171.123456789012, 0.5 ; rdfs:label "Één"@nl .
  :s1 :n "NaN"^^xsd:double, 3.0, "1.5"^^xsd:float ; :q :s2, :park ; :t "" .
  :s4 :m :s1 ; :n "INF"^^xsd:double, -2.55 ; :q :s0 .
  :park a :Region ; :k "x" ; :i 3 ; :p :s3 ; geo:hasMetricArea 5e6 ; geo:hasGeometry :outline .
  :outline geo:asWKT ${literal(wkt(ring(0.5, -1, 2, 3)))} .`);

export async function estateData(seed: number) {
  const { one, chance } = dice(seed);
  const data = newData();
  for (const [at, slug] of SLUGS.entries()) {
    const columns = { ...COLUMNS[at]!, ...EVERYWHERE };
    const ids = [`s${at}`, `s${at + 3}`, `s${at + 6}`, 'a/b', 'ü 1', 'twice'];
    const fields = ids.map((name, n) => {
      const values = Object.entries(columns).flatMap(([column, all]) =>
        n === 0 || chance(0.75) ? [[column, one<unknown>(all)]] : [],
      );
      // The last has the same shape in each collection, and the others overlap.
      const shape = n === 5 ? ring(7, 7) : at === 2 ? ring(n - 0.5, 0.3) : ring(n, 0, at === 1 && n > 2 ? 0.5 : 1);
      return feature(
        name,
        { name, ...Object.fromEntries(values) },
        n === 4 && at === 0 ? { type: 'Point', coordinates: [5.1, 52.1] } : polygon(shape),
      );
    });
    await ingest([tempFile(featureCollection(fields))], { data, mapping: mappingFor(slug, Object.keys(columns)) });
  }
  await link('north', 'south', { data });
  await link('west', 'north', { data });
  await ingest([tempFile(OWN, 'own.ttl')], { data });
  return data;
}

/** Questions in the fields' own terms: stars, links, concepts, cells, any predicate, graphs and datasets. */
export function randomFieldQuery(seed: number) {
  const { one, chance, any } = dice(seed);
  const field = () => (chance(0.92) ? one(['?f', '?f', '?f', '?h']) : `<${thing(one([0, 1, 5]))}>`);
  const triple = (): string =>
    any(
      () => `${field()} a ${one(['fg:Field', 'fg:Field', ':Parcel', 'geo:Feature', '?class'])} .`,
      () =>
        `${field()} ${one(['fg:cropName', 'fg:cropCode', ':code', ':k', ':text', 'dct:identifier', 'fg:crop/skos:prefLabel', ':t'])} ${one(['?t', '?t', '?u', '[]', '"x"', '"Wheat"'])} .`,
      () =>
        `${field()} ${one(['geo:hasMetricArea', ':i', ':i', ':d', ':m', ':n', 'geo:hasMetricPerimeterLength'])} ${one(['?x', '?x', '?y', '3'])} .`,
      () =>
        `${field()} ${one(['fg:crop', 'fg:hcat', 'fg:category', 'dct:isPartOf', 'fg:cell', 'fg:boundary', '<def/collection/north#soil>', 'fg:hcat/skos:broader*', 'fg:cell/fg:parentCell+', 'fg:crop|fg:hcat'])} ?c .`,
      () =>
        `${field()} ${one(['fg:sameLand', 'fg:overlaps', ':related', '^fg:splitInto', '(fg:sameLand|^fg:overlaps)+', ':related*', 'fg:sameLand?', '^fg:source/fg:target', '!(a|:p)'])} ${one(['?h', '?h', '?f'])} .`,
      () => `?link fg:source ${field()} ; ${one(['fg:relation ?c', 'fg:sourceShare ?x', 'a :Pair', '?p ?o'])} .`,
      () =>
        `${field()} ${one(['geo:hasGeometry ?g', 'geo:hasGeometry/geo:asWKT ?w', 'geo:hasDefaultGeometry [ a geo:Geometry ]', ':w ?when', '<def/collection/west#day> ?when'])} .`,
      () =>
        one([
          `${field()} a fg:Field ; ?p ?o .`,
          `<${thing(one([0, 4]))}> ?p ?o .`,
          `?s ?p <${thing(3)}> .`,
          '?s ?p "x" .',
          `VALUES ?f { <${thing(0)}> <${thing(2)}> :park } ?f ?p ?o .`,
        ]),
    );
  const condition = (): string =>
    any(
      () => `?x ${one(['>', '<=', '=', '!='])} ${one(['2', '1.5', '7e5', '?y', '"5x"'])}`,
      () =>
        `${one(['CONTAINS', 'STRSTARTS'])}(${one(['LCASE', 'UCASE', 'STR'])}(${one(['?t', '?t', '?o'])}), ${one(['"a"', '"W"', '"SS"', '"ς"'])})`,
      () =>
        `REGEX(STR(${one(['?f', '?t', '?c'])}), ${one(['"s\\\\d$"', '"^w", "i"', '"\\\\w\\\\s"', '"north|[1-3]+"'])})`,
      () =>
        `?when ${one(['<', '>=', '='])} ${one(['"2025-06-01T12:30:15Z"^^xsd:dateTime', '"2024-02-29T01:00:00+01:00"^^xsd:dateTime', '"2025-01-01"^^xsd:date'])}`,
      () =>
        one([
          '?f != ?h',
          '?t = ?u',
          'isIRI(?o)',
          '?o = "x"',
          '?o != ?x',
          '!(?x = ?y)',
          '!BOUND(?x)',
          'BOUND(?t)',
          'MONTH(?when) = 2',
          '?t IN ("x", "y", "1", "Wheat", "a")',
          'STRLEN(STR(?w)) > 40',
        ]),
      () => `${one(['EXISTS', 'NOT EXISTS'])} { ${triple()} ${chance(0.3) ? `FILTER (${condition()})` : ''} }`,
    );
  const part = (): string =>
    any(
      triple,
      triple,
      () => `OPTIONAL { ${triple()} ${chance(0.4) ? `FILTER (${condition()})` : ''} }`,
      () => `OPTIONAL { ${triple()} } FILTER (${condition()} || ${condition()})`,
      () => `MINUS { ${triple()} }`,
      () => `{ ${triple()} } UNION { ${triple()} }`,
      () =>
        `GRAPH ${one(['?graph', '?graph', '<id/collection/north>', '<inferred>', '<id/graph/own>', '<id/linkset/west.north>'])} { ${triple()} }`,
      () => `FILTER ${one(['EXISTS', 'NOT EXISTS'])} { ${triple()} }`,
    );
  const where = [triple(), ...Array.from({ length: one([0, 1, 1, 2]) }, part)].join(' ');
  const from = chance(0.15)
    ? one([
        'FROM <id/collection/north> FROM <id/graph/own>',
        'FROM <inferred> FROM <id/collection/south> FROM NAMED <id/collection/north>',
      ])
    : '';
  const used = [...new Set(where.match(/\?\w+/g))];
  const some = () => one([...used, '?f']);
  const key = some();
  return any(
    () => `SELECT * ${from} { ${where} }`,
    () => `SELECT DISTINCT ${key} ${from} { ${where} }`,
    () =>
      `SELECT ${key} (COUNT(*) AS ?rows) (COUNT(DISTINCT ${some()}) AS ?kinds) (${one(['MIN', 'MAX'])}(STR(${one(['?f', '?t', '?c'])})) AS ?end) (${one(['SUM', 'AVG'])}(?x) AS ?total) ${from} { ${where} } GROUP BY ${key}`,
    () =>
      `SELECT ?f ?size ${from} { ?f geo:hasMetricArea ?size . ${where} } ORDER BY ${one(['?size', 'DESC(?size)'])} ?f LIMIT 7 OFFSET ${one([0, 2])}`,
    () =>
      `SELECT ?f (${one(['BNODE() != BNODE()', 'CONCAT(STR(?f), "-", STR(?x))', 'IRI(CONCAT("http://x.example/", ENCODE_FOR_URI(?t)))', 'REPLACE(STR(?f), "^.*/([a-z]+)/", "$1:")', 'xsd:decimal(?x) / 8', 'ROUND(?x / 1e4)'])} AS ?made) ${from} { ${where} }`,
  );
}
