import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { packageFile, VERSION } from '../../src/package.js';
import { squares } from '../support/files.js';
import { ingestContent, post, select, startServer } from '../support/product.js';
import { startWikidata, WIKIDATA_PREFIXES } from '../support/wikidata.js';

let wikidata: Awaited<ReturnType<typeof startWikidata>>;
let url: string;

beforeAll(async () => {
  wikidata = await startWikidata(`
    wd:Q1 wdt:P279 wd:Q9 ; rdfs:label "wheat"@en, "tarwe"@nl ; skos:altLabel "corn"@en, "Triticum"@en ; wdt:P1 "1" .
    wd:Q2 wdt:P279 wd:Q9 ; rdfs:label "rye"@en ; schema:description "a grass"@en ; wdt:P1 "2" ; wdt:P2 wd:Q1 .
    wd:Q3 wdt:P279 wd:Q9 .`);
  const { data } = await ingestContent(squares(3));
  writeFileSync(
    join(data, 'config.yaml'),
    'publisher: { name: Ö, url: "https://example.org/(ö)", email: a@example.org }',
  );
  url = (await startServer(data, { limits: { federate: [wikidata.url], workers: 1 } })).url;
});

const LABELS = 'SERVICE wikibase:label { bd:serviceParam wikibase:language "nl,en" }';
const ITEMS = '?f a fg:Field ; dct:identifier ?id BIND (IRI(CONCAT(STR(wd:), "Q", ?id)) AS ?c)';
const federated = (query: string) => WIKIDATA_PREFIXES + query.replace('WIKIDATA', `SERVICE <${wikidata.url}>`);
const rows = async (query: string) =>
  (await select(url, federated(query))).map((row) => Object.values(row).join('|')).sort();

it.each([
  [
    'named',
    'SELECT ?name { WIKIDATA { ?c wdt:P279 wd:Q9 SERVICE wikibase:label { bd:serviceParam wikibase:language "en" . ?c rdfs:label ?name } } }',
    ['Q3', 'rye', 'wheat'],
  ],
  [
    'selected outside the SERVICE',
    `SELECT ?cLabel ?cAltLabel ?cDescription { WIKIDATA { ?c wdt:P279 wd:Q9 ${LABELS} } }`,
    ['Q3', 'rye|a grass', 'tarwe|Triticum, corn'],
  ],
  [
    'selected inside the SERVICE',
    `SELECT ?cLabel { WIKIDATA { SELECT ?c ?cLabel { ?c wdt:P279 wd:Q9 ${LABELS} } } }`,
    ['Q3', 'rye', 'tarwe'],
  ],
  [
    'used in a filter and joined with fields',
    `SELECT ?id { ?f a fg:Field ; dct:identifier ?id WIKIDATA { ?c wdt:P1 ?id ${LABELS} } FILTER (?cLabel = "rye"@en) }`,
    ['2'],
  ],
  [
    'of a variable that is not always bound',
    `SELECT ?id ?oLabel { WIKIDATA { ?c wdt:P1 ?id OPTIONAL { ?c wdt:P2 ?o } ${LABELS} } }`,
    ['1', '2|tarwe'],
  ],
  ['of local values', `SELECT ?cLabel { VALUES ?c { wd:Q1 wd:Q2 } WIKIDATA { ${LABELS} } }`, ['rye', 'tarwe']],
  [
    'left to the query where it binds the name itself',
    `SELECT ?cLabel { WIKIDATA { ?c wdt:P1 "1" ${LABELS} } BIND ("ours" AS ?cLabel) }`,
    ['ours'],
  ],
  ['of values from a BIND', `SELECT ?cLabel { ${ITEMS} WIKIDATA { ${LABELS} } }`, ['Q3', 'rye', 'tarwe']],
  [
    'of those, in an OPTIONAL',
    `SELECT ?cLabel { ${ITEMS} OPTIONAL { WIKIDATA { ?c wdt:P1 [] ${LABELS} } } }`,
    ['', 'rye', 'tarwe'],
  ],
  ['left out of SELECT *', `SELECT * { WIKIDATA { ?c wdt:P1 "1" ${LABELS} } }`, ['http://www.wikidata.org/entity/Q1']],
])('labels are %s', async (_, query, expected) => {
  expect(await rows(query)).toEqual(expected);
});

it('labels of values that cannot be sent are refused, and not left empty', async () => {
  const response = await post(url, federated(`SELECT ?cLabel { VALUES ?c { wd:Q1 UNDEF } WIKIDATA { ${LABELS} } }`));
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('the values of ?c')]);
});

it("the manual's example gives labels", async () => {
  const [, example] = /```rq\n(.*?)```/s.exec(readFileSync(packageFile('docs/federation.md'), 'utf8'))!;
  const query = example!.replace(/SERVICE <[^>]+>/, 'WIKIDATA').replace(/wd:Q\d+/, 'wd:Q9');
  expect(await rows(query)).toContain('http://www.wikidata.org/entity/Q1|tarwe');
});

it('hints arrive in their place', async () => {
  const pattern =
    'hint:Query hint:optimizer "None" . ?c wdt:P279+ wd:Q9 . hint:Prior hint:gearing "reverse" . ?c wdt:P1 ?id';
  expect(await rows(`SELECT ?id { VALUES ?id { "1" "7" } WIKIDATA { ${pattern} } }`)).toEqual(['1']);
  expect(wikidata.requests.at(-1)!.query).toMatch(/#Query>.*\n.*P279.*\n.*#Prior>.*\n.*P1>/);
});

it('the labels of any number of values are asked for by POST', async () => {
  const values = Array.from({ length: 5200 }, (_, i) => `wd:Q${i}`).join(' ');
  expect(await rows(`SELECT (COUNT(?cLabel) AS ?n) { VALUES ?c { ${values} } WIKIDATA { ${LABELS} } }`)).toEqual([
    '5200',
  ]);
  expect(wikidata.requests.at(-1)!.method).toBe('POST');
});

it('a request names the program and the publisher', async () => {
  await rows('SELECT * { WIKIDATA { ?c wdt:P1 "1" } }');
  expect(wikidata.requests.at(-1)!.headers['user-agent']).toBe(
    `Fieldgraph/${VERSION} (https://example.org/%28%C3%B6%29; a@example.org)`,
  );
});

it('an error gives the exception, and not the repeated query', async () => {
  const response = await post(url, federated('ASK { WIKIDATA { ?c wdt:P1 ?id SERVICE wikibase:label { } } }'));
  expect([response.status, await response.text()]).toEqual([502, expect.stringMatching(/500.*a list of languages/)]);
});
