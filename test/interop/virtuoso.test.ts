import { beforeAll, describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { answerOf, BASE, gridData, SUITE } from '../support/engines.js';
import { squares, tempFile } from '../support/files.js';
import { FIELDS, REGIONS } from '../support/grid.js';
import { BIN, ingestContent, newData, post, runProgram, select, spawnServe, startServer } from '../support/product.js';
import { startVirtuoso, VIRTUOSO_ACCOUNT } from '../support/virtuoso.js';

const CAP = 100;
const THESAURUS = `@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
  @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
  :wheat skos:prefLabel "wheat"@en, "blé"@fr ; skos:notation "1" ; :annual true ; :yield 7612.123456789012e0 ; :rank 1 .
  :vine skos:prefLabel "vine"@en ; skos:notation "2"^^xsd:string ; :annual false ; skos:broader :fruit ; :rank 2 .
  ${Array.from({ length: 3000 }, (_, i) => `:n${i} :number ${i} .`).join('\n')}`;
const PARK = `${REGIONS.split('\n').slice(0, 2).join('\n')}
  :Region <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Place .`;
const env = { ...process.env, ...VIRTUOSO_ACCOUNT };

let virtuoso: Awaited<ReturnType<typeof startVirtuoso>>;
let data: string;
let embedded: string;

beforeAll(async () => {
  [virtuoso, data] = [await startVirtuoso(CAP), newData()];
  await ingest([tempFile(FIELDS), tempFile(PARK, 'regions.ttl')], { data });
  await virtuoso.load('urn:x:thesaurus', tempFile(THESAURUS, 'thesaurus.ttl'));
  embedded = (await startServer(data, { base: BASE, limits: { workers: 1 } })).url;
});

describe('as a SERVICE', () => {
  let url: string;
  const federated = (query: string, parameters = '') =>
    `PREFIX : <urn:x:> ${query.replace(/SERVICE( SILENT)?/, `$& <${virtuoso.url}${parameters}>`)}`;

  beforeAll(async () => {
    url = (await startServer(data, { limits: { federate: [virtuoso.url], workers: 1 } })).url;
  });

  it.each([
    ['SELECT ?l { SERVICE { :wheat skos:prefLabel ?l FILTER (LANG(?l) = "fr") } }', ['blé']],
    ['SELECT ?y (DATATYPE(?y) = xsd:double AS ?d) { SERVICE { :wheat :yield ?y } }', ['7612.123456789012 true']],
    ['SELECT ?c { SERVICE { ?c :annual ?a } FILTER (sameTerm(?a, true)) }', ['urn:x:wheat']],
    ['SELECT ?c { VALUES ?a { false } SERVICE { ?c :annual ?a } }', ['urn:x:vine']],
    ['SELECT ?b { SERVICE { ?c :rank ?r BIND (?r > 1 AS ?b) } }', ['false', 'true']],
    ['SELECT ?d { SERVICE { ?c :rank ?r BIND (?r > 1 AS ?b) BIND (?b || ?r > 5 AS ?d) } }', ['false', 'true']],
    ['SELECT ?c { VALUES ?n { "1" "2" "3" } SERVICE { ?c skos:notation ?n } }', ['urn:x:vine', 'urn:x:wheat']],
    [
      'SELECT ?c { VALUES ?n { "1" "2" } SERVICE { SELECT ?c ?n { ?c skos:notation ?n } } }',
      ['urn:x:vine', 'urn:x:wheat'],
    ],
    [
      'SELECT ?c { VALUES ?n { "1" "2" } SERVICE { ?c :rank [] OPTIONAL { ?c skos:notation ?n } } }',
      ['urn:x:vine', 'urn:x:wheat'],
    ],
    ['SELECT ?c { VALUES ?n { "1" "2" } SERVICE { ?c :rank ?r BIND (STR(?r) AS ?n) } }', ['urn:x:vine', 'urn:x:wheat']],
    ['SELECT ?c { VALUES ?r { 1 1.0 } SERVICE { ?c :rank ?r } }', ['urn:x:wheat']],
    ['SELECT ?c { VALUES ?l { "blé"@fr } SERVICE { ?c skos:prefLabel ?l } }', ['urn:x:wheat']],
    [
      'SELECT ?c { VALUES ?b { :fruit :nut } SERVICE { ?c :rank [] OPTIONAL { ?c skos:broader ?b } } }',
      ['urn:x:vine', 'urn:x:wheat', 'urn:x:wheat'],
    ],
    ['SELECT ?b { VALUES ?c { :vine :wheat } SERVICE { ?c skos:broader+ ?b } }', ['urn:x:fruit']],
    [
      'SELECT ?c { VALUES ?c { :wheat :vine } SERVICE { SELECT ?c { ?c :rank ?r } ORDER BY DESC(?r) LIMIT 1 } }',
      ['urn:x:vine'],
    ],
    [
      'SELECT ?b { VALUES ?c { :vine :wheat } SERVICE { ?c skos:prefLabel ?l ; skos:broader* ?b FILTER (LANG(?l) = "en") } }',
      ['urn:x:fruit', 'urn:x:vine', 'urn:x:wheat'],
    ],
    [
      'SELECT ?b { VALUES ?c { :vine :wheat } SERVICE { ?c skos:broader* ?b } }',
      ['urn:x:fruit', 'urn:x:vine', 'urn:x:wheat'],
    ],
    ['SELECT ?n { SERVICE { SELECT (COUNT(*) AS ?n) { ?s :number ?o } } }', ['3000']],
    [
      'SELECT ?n { VALUES ?c { :wheat } SERVICE { SELECT ?c (COUNT(*) AS ?n) { ?c skos:prefLabel ?l } GROUP BY ?c } }',
      ['2'],
    ],
    ['SELECT (COUNT(*) AS ?n) { SERVICE { :wheat :rank 1 } }', ['1']],
    ['SELECT (COUNT(*) AS ?n) { SERVICE { :wheat :rank 2 } }', ['0']],
    [`SELECT (COUNT(*) AS ?n) { SERVICE { SELECT ?s { ?s :number ?o } LIMIT ${CAP} } }`, [`${CAP}`]],
  ])('%s', async (query, rows) => {
    expect((await select(url, federated(query))).map((row) => Object.values(row).join(' ')).sort()).toEqual(rows);
  });

  it('local values whose answer is capped are sent in smaller batches', async () => {
    const keys = Array.from({ length: 600 }, (_, i) => `:n${i}`).join(' ');
    const query = `SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) { VALUES ?s { ${keys} } SERVICE { ?s :number ?o } }`;
    expect(await select(url, federated(query))).toEqual([{ n: '600', sum: '179700' }]);
  });

  it('any other capped answer is an error, and under SILENT gives none of its rows', async () => {
    const response = await post(url, federated('SELECT (COUNT(*) AS ?n) { SERVICE { ?s :number ?o } }'));
    expect([response.status, await response.text()]).toEqual([502, expect.stringContaining(`at most ${CAP} rows`)]);
    expect(await select(url, federated('SELECT ?s { SERVICE SILENT { ?s :number ?o } }'))).toEqual([{}]);
  });

  it.each(['', 'UNION { :no :such :triple }'])('a count that it has interrupted is an error %s', async (union) => {
    const endless = '?a :number ?x . ?b :number ?y FILTER (STRLEN(CONCAT(STR(?x), STR(?y))) > 3)';
    const query = `SELECT ?n { SERVICE { SELECT (COUNT(*) AS ?n) { { ${endless} } ${union} } } }`;
    const response = await post(url, federated(query, '?timeout=1000'));
    expect([response.status, await response.text()]).toEqual([502, expect.stringMatching(/only a part/)]);
  });
});

describe('as the store', () => {
  let url: string;
  const runSync = (folder: string, engine: string, base: string, more = {}) =>
    runProgram(process.execPath, [BIN, 'sync', '--data', folder, '--engine', engine, '--base', base, '--json'], {
      env: { ...env, ...more },
    });

  beforeAll(async () => {
    expect(await runSync(data, virtuoso.url, BASE)).toMatchObject({ code: 0 });
    ({ url } = await spawnServe(data, ['--base', BASE, '--engine', `${virtuoso.url}-auth`], { env }));
  });

  it.each(Object.entries(SUITE))('it answers as the embedded engine does: %s', async (_, [query]) => {
    expect(await answerOf(url, query)).toEqual(await answerOf(embedded, query));
  });

  it.each([
    'ASK { ?f a <urn:x:Nothing> }',
    'SELECT ?f ?m2 { ?f a fg:Field ; geo:hasMetricArea ?m2 } ORDER BY DESC(?m2) ?f',
    'SELECT ?f (BOUND(?c) AS ?known) { ?f a fg:Field OPTIONAL { ?f fg:cropCode ?c } }',
    'SELECT ?s { ?s <urn:x:number> 1 }',
    'SELECT ?g ?in { ?g geo:asWKT ?w BIND (geof:sfContains(?w, "POINT (5.012 52.013)"^^geo:wktLiteral) AS ?in) }',
    'SELECT ?s FROM <id/collection/grid> { GRAPH ?g { ?s <urn:x:number> 1 } }',
    'SELECT ?s FROM <id/collection/grid> { GRAPH <urn:x:thesaurus> { ?s <urn:x:number> 1 } }',
    'SELECT ?s FROM NAMED <id/collection/grid> { ?s <urn:x:number> 1 }',
    'SELECT ?w (DATATYPE(?w) AS ?type) { VALUES ?w { "POINT (5 52)"^^geo:wktLiteral } }',
    'ASK { <id/field/grid/g0#geometry> geo:asWKT ?w FILTER (DATATYPE(?w) = geo:wktLiteral) }',
  ])('and for %s', async (query) => {
    expect(await answerOf(url, query)).toEqual(await answerOf(embedded, query));
  });

  it.each([
    ['SELECT * { ?s ?p ?o }', 'text/csv'],
    ['CONSTRUCT WHERE { ?s ?p ?o }', 'application/n-triples'],
    ['DESCRIBE ?f { ?f a fg:Field }', 'text/turtle'],
  ])('a capped answer to %s is an error', async (query, accept) => {
    const response = await post(url, query, accept);
    expect([response.status, await response.text()]).toEqual([502, expect.stringContaining(`at most ${CAP} rows`)]);
  });

  it('sync gives its reason for refusing a geometry that names its CRS', async () => {
    expect(await runSync(await gridData(), virtuoso.url, 'http://crs.example/')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('RDF box with a geometry RDF type'),
    });
  });

  it('sync writes several batches with Digest authentication, and says when the password is wrong', async () => {
    const [large, base] = [(await ingestContent(squares(3000))).data, 'http://large.example/'];
    expect(await runSync(large, virtuoso.url, base, { FIELDGRAPH_ENGINE_PASSWORD: 'wrong' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('refuses the credentials (401)'),
    });
    expect(await runSync(large, `${virtuoso.url}-auth`, base)).toMatchObject({ code: 0 });
    expect(JSON.parse((await runSync(large, virtuoso.url, base)).stdout).sent).toEqual([]);
    const served = await startServer(large, { base, limits: { engine: virtuoso.url, workers: 1 } });
    expect(await select(served.url, 'SELECT (COUNT(*) AS ?n) { ?f a fg:Field }')).toEqual([{ n: '3000' }]);
    await ingestContent(squares(2), { data: large });
    expect(await runSync(large, virtuoso.url, base)).toMatchObject({ code: 0 });
    const smaller = await startServer(large, { base, limits: { engine: virtuoso.url, workers: 1 } });
    expect(await select(smaller.url, 'SELECT (COUNT(*) AS ?n) { ?f a fg:Field }')).toEqual([{ n: '2' }]);
  });
});
