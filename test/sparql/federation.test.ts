import { beforeAll, expect, it } from 'vitest';
import { box, feature, polygon, squares, tempFile } from '../support/files.js';
import { cli, ingestContent, ingestFile, post, select, startServer } from '../support/product.js';
import { stub } from '../support/stubs.js';

let local: string;
let remote: string;
let data: string;
let forbidden: Awaited<ReturnType<typeof stub>>;
let odd: Awaited<ReturnType<typeof stub>>;

beforeAll(async () => {
  remote = `${(await startServer((await ingestContent(feature('estate', { owner: 'x' }, polygon(box(5.0015, 51, 5.0055, 53))))).data)).url}sparql`;
  forbidden = await stub((_, response) => response.end());
  odd = await stub((request, response) => {
    const results = (value) =>
      JSON.stringify({ head: { vars: ['s'] }, results: { bindings: [{ s: { type: 'uri', value } }] } });
    const json = { 'content-type': 'application/sparql-results+json' };
    if (request.url.startsWith('/away')) response.writeHead(307, { location: forbidden.url }).end();
    else if (request.url.startsWith('/moved'))
      response.writeHead(307, { location: remote + request.url.slice(6) }).end();
    else if (request.url.startsWith('/broken')) response.writeHead(200, json).end(results('urn:x> } DROP'));
    else if (request.url.startsWith('/huge')) response.writeHead(200, json).end(results('x'.repeat(2 ** 21)));
    else if (!request.url.startsWith('/silent')) response.writeHead(500).end('down');
  });
  ({ data } = await ingestContent(squares(5)));
  const federate = [remote, ...['away', 'moved', 'broken', 'huge', 'silent', 'down'].map((path) => odd.url + path)];
  local = (await startServer(data, { limits: { federate, timeoutSeconds: 15, resultBytes: 2 ** 20 } })).url;
});

const within = (endpoint: string) => `SELECT ?id ?estate {
  SERVICE <${endpoint}> { ?e dct:identifier ?estate ; geo:hasGeometry/geo:asWKT ?outline FILTER (geof:metricArea(?outline) > 1e6) }
  ?f dct:identifier ?id ; geo:hasGeometry/geo:asWKT ?w FILTER (geof:sfWithin(?w, ?outline)) } ORDER BY ?id`;

it('two servers answer one spatial query, also through a redirect between allowed endpoints', async () => {
  for (const endpoint of [remote, `${odd.url}moved`]) {
    expect(await select(local, within(endpoint))).toEqual([
      { id: '2', estate: 'estate' },
      { id: '3', estate: 'estate' },
    ]);
  }
});

it('local values are sent along, and an OPTIONAL SERVICE keeps the rows that it has nothing for', async () => {
  const query = `SELECT ?id (BOUND(?f) AS ?found) { VALUES ?id { "estate" "other" } OPTIONAL { SERVICE <${remote}> { ?f dct:identifier ?id } } } ORDER BY ?id`;
  expect(await select(local, query)).toEqual([
    { id: 'estate', found: 'true' },
    { id: 'other', found: 'false' },
  ]);
});

it('the command line federates, and explains what it did', async () => {
  const { stdout, stderr } = await cli('query', within(remote), '--data', data, '--federate', remote, '--explain');
  expect(stdout).toContain('(2 rows)');
  expect(stderr).toMatch(
    /Engine: DuckDB.*gave 1 rows in 1 requests.*The index answered geof:sfWithin\(\?w, \?outline\) with 2 rows/s,
  );
});

it('nothing in a query or a file makes the server fetch from anywhere else', async () => {
  const { url } = forbidden;
  const refused = [`<${url}>`, `SILENT <${url}>`, '?endpoint', `<${odd.url}away>`, `<${remote}/../../x>`];
  for (const target of refused) {
    const response = await post(local, `ASK { SERVICE ${target} { ?s ?p ?o } }`);
    expect([response.status, await response.text()], target).toEqual([403, expect.stringContaining('--federate')]);
  }
  const nested = await post(local, `ASK { SERVICE <${remote}> { SERVICE <${url}> { ?s ?p ?o } } }`);
  expect([nested.status, await nested.text()]).toEqual([502, expect.stringMatching(/answers 403.*may not query/)]);
  expect(
    await select(local, `SELECT * FROM <${url}> { ?s geo:asWKT ?w FILTER (geof:isEmpty(?w) || RAND() > 0) }`),
  ).toEqual([]);
  expect((await post(local, `ASK { FILTER (geof:isEmpty("<${url}> POINT (1 1)"^^geo:wktLiteral)) }`)).status).toBe(400);
  await expect(ingestFile(tempFile({ '@context': url, '@id': 'urn:x', name: 'x' }))).rejects.toThrow(
    'nothing is fetched',
  );
  expect(forbidden.requests).toEqual([]);
});

it.each([
  ['down', 502, /SERVICE <.*down> failed/],
  ['broken', 502, /is no RDF term/],
  ['huge', 422, /larger than a result may be/],
])('an endpoint that is %s gives a %i', async (path, status, message) => {
  const response = await post(local, `SELECT * { SERVICE <${odd.url}${path}> { ?s ?p ?o } }`);
  expect([response.status, await response.text()]).toEqual([status, expect.stringMatching(message)]);
});

it('an answer is refused once it has too many rows, without waiting for its end', async () => {
  const unfinished = await stub((_, response) => {
    response.writeHead(200, { 'content-type': 'application/sparql-results+json' });
    response.write(`{"head":{"vars":["s"]},"results":{"bindings":[${'{},'.repeat(1_100_000)}`);
  });
  const { url } = await startServer(data, { limits: { federate: [unfinished.url], workers: 1 } });
  const response = await post(url, `SELECT * { SERVICE <${unfinished.url}> { ?s ?p ?o } }`);
  expect([response.status, await response.text()]).toEqual([422, expect.stringContaining('too many rows')]);
});

it('SILENT passes over an endpoint that is down, and one that never answers meets the timeout', async () => {
  expect(
    await select(
      local,
      `SELECT ?id { ?f dct:identifier ?id ; a fg:Field SERVICE SILENT <${odd.url}down> { ?f ?p ?o } }`,
    ),
  ).toHaveLength(5);
  const impatient = await startServer(data, {
    limits: { federate: [`${odd.url}silent`], timeoutSeconds: 2, workers: 1 },
  });
  expect((await post(impatient.url, `ASK { SERVICE <${odd.url}silent> { ?s ?p ?o } }`)).status).toBe(504);
});

it.each([
  ['an OPTIONAL', 'VALUES ?id { "estate" "a" "b" } REMOTE { ?f a geo:Feature OPTIONAL { ?f dct:title ?id } }'],
  [
    'a test of it',
    'VALUES ?id { "estate" "a" } { REMOTE { ?f a geo:Feature OPTIONAL { ?f dct:title ?id } } FILTER (!BOUND(?id)) }',
  ],
  ['a MINUS', 'VALUES ?id { "estate" "a" } MINUS { REMOTE { ?f a geo:Feature OPTIONAL { ?f dct:title ?id } } }'],
  ['a UNION', 'VALUES ?id { "estate" "a" } REMOTE { { ?f dct:identifier ?id } UNION { ?f a geo:Feature } }'],
  ['a BIND', 'VALUES ?id { "ESTATE" "a" } REMOTE { ?f dct:identifier ?name BIND (UCASE(?name) AS ?id) }'],
  [
    'a late pattern',
    'VALUES ?id { "estate" "a" } REMOTE { ?f a geo:Feature BIND (BOUND(?id) AS ?b) ?f dct:identifier ?id }',
  ],
  [
    'several batches',
    `VALUES ?id { ${Array.from({ length: 600 }, (_, i) => i).join(' ')} } REMOTE { VALUES (?id ?x) { (1 1) (1 1) (599 2) (UNDEF 3) } }`,
  ],
])('sending local values keeps the meaning of %s', async (_, pattern) => {
  const rows = async (url: string, words: string) =>
    (await select(url, `SELECT * { ${pattern.replace('REMOTE', words)} }`))
      .map((row) => JSON.stringify(Object.entries(row).sort()))
      .sort();
  const expected = await rows(remote.replace(/sparql$/, ''), '');
  expect([await rows(local, `SERVICE <${remote}>`), expected.length > 0]).toEqual([expected, true]);
});
