import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { RDF_FORMATS } from '../../src/rdf/write/formats.js';
import { RESULT_FORMATS } from '../../src/sparql/request.js';
import { squares } from '../support/files.js';
import { ingestContent, post, select, startServer } from '../support/product.js';
import { JSON_RESULTS, stub } from '../support/stubs.js';

const BASE = 'http://example.org/';
const HEAD = '{"head":{"vars":["s"]},"results":{"bindings":[';
const rowsOf = (count: number) =>
  Array.from({ length: count }, (_, i) => `{"s":{"type":"uri","value":"urn:x:${i}"}}`).join();
const whole = (count: number) => `${HEAD}${rowsOf(count)}]}}\n`;

const sending =
  (body: string | Buffer, headers = {}, status = 200) =>
  (response) =>
    response.writeHead(status, { ...JSON_RESULTS, ...headers }).end(body);
const raw = (rest: string) => (response) =>
  response.socket.end(
    `HTTP/1.1 200 OK\r\nContent-Type: ${JSON_RESULTS['content-type']}\r\nConnection: close\r\n${rest}`,
  );

/** How servers fail after their status has said that all is well, each with what the user is then told. */
const FAULTS: Record<string, [answer: (rows: number) => (response) => void, message: RegExp]> = {
  "Oxigraph's message": [
    (n) => sending(`${HEAD}${rowsOf(n)}The SPARQL operation has been cancelled`),
    /has been cancelled/,
  ],
  "Fuseki's notice": [
    (n) => sending(`${HEAD}${rowsOf(n)}\n##  Query cancelled due to timeout during execution   ##\n`),
    /Query cancelled due to timeout/,
  ],
  'a notice after the closing bracket': [(n) => sending(`${whole(n)}##  Query cancelled   ##\n`), /Query cancelled/],
  "Blazegraph's stack trace in a string": [
    (n) =>
      sending(
        `${HEAD}${rowsOf(n)},{"s":{"type":"uri","value":"SPARQL-QUERY: queryStr=SELECT * {}\njava.util.concurrent.TimeoutException\n\tat java.util.concurrent.FutureTask.get(FutureTask.java:205)\n`,
      ),
    /TimeoutException/,
  ],
  "QLever's marker": [
    (n) => sending(`${HEAD}${rowsOf(n)}\n !!!!>># An error has occurred. The error message was:\nOperation timed out.`),
    /Operation timed out/,
  ],
  'JSON that is only an error': [() => sending('{"status":"ERROR","exception":"Out of memory"}'), /Out of memory/],
  'an error beside the rows': [
    (n) => sending(`${HEAD}${rowsOf(n)}]},"error":{"message":"timeout"}}`),
    /an error.*timeout/,
  ],
  "fewer rows than QLever's total": [
    (n) => sending(`${HEAD}${rowsOf(n)}]},"meta":{"query-time-ms":2,"result-size-total":50}}`),
    /only 3 of the 50 rows/,
  ],
  'JSON that ends after a whole row': [(n) => sending(HEAD + rowsOf(n)), /ends its answer early/],
  'an empty body': [() => sending(''), /ends its answer early/],
  'a body that ends with the connection': [(n) => raw(`\r\n${HEAD}${rowsOf(n)}`), /ends its answer early/],
  'a missing last chunk': [
    (n) => raw(`Transfer-Encoding: chunked\r\n\r\n${whole(n).length.toString(16)}\r\n${whole(n)}\r\n`),
    /broke off/,
  ],
  'cut gzip': [(n) => sending(gzipSync(whole(n)).subarray(0, -6), { 'content-encoding': 'gzip' }), /broke off/],
  "Virtuoso's cap": [(n) => sending(whole(n), { 'x-sparql-maxrows': n }), /at most \d+ rows/],
  "Virtuoso's interruption": [(n) => sending(whole(n), { 'x-sql-state': 'S1TAT' }), /only a part.*S1TAT/],
  'a 206': [(n) => sending(whole(n), {}, 206), /only a part.*206/],
};

const QUERIES = [
  ...[...RESULT_FORMATS, { mediaType: 'text/html' }].map(({ mediaType }) => ['SELECT ?s { ?s ?p ?o }', mediaType]),
  ...[...RDF_FORMATS, { mediaType: 'text/html' }].map(({ mediaType }) => [
    'CONSTRUCT { ?s a ?s } { ?s ?p ?o }',
    mediaType,
  ]),
  ['DESCRIBE ?s { ?s ?p ?o }', 'text/turtle'],
  ['ASK { ?s ?p ?o }', 'text/csv'],
  // The store is asked for the values of ?s in an inner step.
  ['SELECT (geof:isEmpty(?s) AS ?a) { ?o ?p ?s }', 'text/csv'],
] as [query: string, accept: string][];

let answer: (response, query: string) => void;
let other: Awaited<ReturnType<typeof stub>>;
let onStore: string;
let federating: string;

beforeAll(async () => {
  const { data, info } = await ingestContent(squares(2));
  const release = { type: 'uri', value: '' };
  other = await stub((_, response, query) => {
    const rows = (bindings) => sending(JSON.stringify({ head: { vars: [] }, results: { bindings } }))(response);
    if (query.includes('urn:fieldgraph:state')) rows([]);
    else if (query.includes('hasCurrentVersion')) rows([{ release }]);
    else answer(response, query);
  });
  const limits = { workers: 1, timeoutSeconds: 20 };
  federating = (
    await startServer(data, {
      base: BASE,
      limits: { ...limits, federate: [`${other.url}?key=a%20b`, `${other.url}busy`] },
    })
  ).url;
  release.value = (await select(federating, 'SELECT ?r { <id/collection/fields> dcat:hasCurrentVersion ?r }'))[0]!.r!;
  expect(release.value).toContain(info.id);
  onStore = (await startServer(data, { base: BASE, limits: { ...limits, engine: other.url } })).url;
});

const service = (silent = '', path = '') => `SELECT ?s { SERVICE ${silent} <${other.url}${path}> { ?s ?p ?o } }`;
const outcome = async (response: Response) => [response.status, await response.text()];

describe.each(Object.entries(FAULTS))('%s', (_, [fault, message]) => {
  it("in a store's short answer is an error in every format", async () => {
    answer = fault(3);
    for (const [query, accept] of QUERIES)
      expect(await outcome(await post(onStore, query, accept)), `${query} ${accept}`).toEqual([
        502,
        expect.stringMatching(message),
      ]);
  });

  it("in a SERVICE's answer is an error, and under SILENT gives no row", async () => {
    answer = fault(3);
    expect(await outcome(await post(federating, service()))).toEqual([502, expect.stringMatching(message)]);
    expect(await select(federating, service('SILENT'))).toEqual([{}]);
  });
});

describe('a failure after the first rows have been sent', () => {
  it.each(QUERIES.slice(0, 9).filter(([, accept]) => accept !== 'text/html'))(
    'breaks the connection, with no error text and no end: %s as %s',
    async (query, accept) => {
      answer = sending(`${whole(40_000)}Query cancelled`);
      const response = await post(onStore, query, accept);
      let received = '';
      const read = async () => {
        for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) received += chunk;
      };
      await expect(read()).rejects.toThrow('terminated');
      expect([response.status, received.includes('urn:x:0')]).toEqual([200, true]);
      expect(received).not.toMatch(/cancelled|\]\}\}$|\]$|<\/sparql>|<\/rdf:RDF>/);
    },
  );

  it('is a status for a client of HTTP/1.0, which could not tell a broken connection', async () => {
    answer = sending(HEAD + rowsOf(40_000));
    const socket = connect(Number(new URL(onStore).port), '127.0.0.1');
    await once(socket, 'connect');
    socket.write(`GET /sparql?format=csv&query=${encodeURIComponent(QUERIES[0]![0])} HTTP/1.0\r\n\r\n`);
    expect(await text(socket)).toMatch(/^HTTP\/1\.\d 502/);
  });
});

describe('a whole answer passes', () => {
  it.each([
    ['with its head last', sending(`{"results":{"bindings":[${rowsOf(3)}]},"head":{"vars":["s"]}}`)],
    ["with QLever's total", sending(`${HEAD}${rowsOf(3)}]},"error":null,"meta":{"result-size-total":3}}`)],
    ['ended by the connection', raw(`\r\n${whole(3)}`)],
    ['gzipped', sending(gzipSync(whole(3)), { 'content-encoding': 'gzip' })],
    ['under a cap that it does not reach', sending(whole(3), { 'x-sparql-maxrows': 10 })],
    [
      'with space after its end',
      (response) => response.writeHead(200, JSON_RESULTS).write(whole(3), () => response.end(' \r\n')),
    ],
  ])('%s', async (_, sent) => {
    answer = sent;
    const rows = [0, 1, 2].map((i) => ({ s: `urn:x:${i}` }));
    expect([await select(onStore, QUERIES[0]![0]), await select(federating, service())]).toEqual([rows, rows]);
  });

  it("at a cap that is the query's own LIMIT", async () => {
    answer = sending(whole(3), { 'x-sparql-maxrows': 3 });
    expect(await select(onStore, `${QUERIES[0]![0]} LIMIT 3`)).toHaveLength(3);
  });

  it('from Ontop as CSV and TSV, though it has media types of its own for them', async () => {
    answer = (response) => {
      const [type = 'json'] = /csv|tab-sep/.exec(response.req.headers.accept) ?? [];
      const own =
        type === 'json' ? 'application/sparql-results+json' : `text/sparql-results+${type === 'csv' ? type : 'tsv'}`;
      sending(type === 'json' ? whole(1) : 's\r\nurn:x:0\r\n', { 'content-type': `${own};charset=UTF-8` })(response);
    };
    expect(await outcome(await post(onStore, QUERIES[0]![0], 'text/csv'))).toEqual([200, 's\r\nurn:x:0\r\n']);
    expect(await outcome(await post(onStore, QUERIES[0]![0], 'text/tab-separated-values'))).toEqual([
      200,
      '?s\n<urn:x:0>\n',
    ]);
  });
});

describe('a request', () => {
  it("keeps the endpoint's query string, in a GET and in a POST", async () => {
    answer = sending(whole(1));
    for (const [method, filter] of [
      ['GET', ''],
      ['POST', `FILTER (?o != "${'x'.repeat(3000)}")`],
    ]) {
      await select(federating, service('', '?key=a%20b').replace('?o', `?o ${filter}`));
      expect(other.requests.at(-1)).toMatchObject({
        method,
        url: expect.stringMatching(/^\/\?key=a%20b(&query=[^?]*)?$/),
        query: expect.stringContaining('?s ?p ?o'),
        headers: { 'user-agent': expect.stringContaining(`(${BASE})`) },
      });
    }
  });

  it('cannot carry an update in the address', async () => {
    const before = other.requests.length;
    expect((await post(federating, service('', '?update=CLEAR%20ALL'))).status).toBe(403);
    expect(other.requests).toHaveLength(before);
  });

  it.each([
    [429, () => '1'],
    [503, () => new Date(Date.now() + 1000).toUTCString()],
  ])('is sent again after a %i with Retry-After', async (status, when) => {
    for (const [url, query] of [
      [federating, service()],
      [onStore, QUERIES[0]![0]],
    ]) {
      answer = (response) => {
        answer = sending(whole(2));
        sending('', { 'retry-after': when() }, status)(response);
      };
      expect(await select(url!, query!)).toHaveLength(2);
    }
  });

  it('is not sent again, for this query or the next, if the pause is longer than the timeout', async () => {
    answer = sending('', { 'retry-after': 3600 }, 429);
    for (const _ of [1, 2])
      expect(await outcome(await post(federating, service('', 'busy')))).toEqual([
        502,
        expect.stringMatching(/left alone for 3\d+ s/),
      ]);
    expect(other.requests.filter(({ url }) => url.startsWith('/busy'))).toHaveLength(1);
  });

  it('that fails after others have been answered leaves none of their rows under SILENT', async () => {
    answer = (response) => {
      answer = sending('', {}, 500);
      sending(whole(1).replace('"s":', '"o":{"type":"literal","value":"x"},"s":'))(response);
    };
    const keys = Array.from({ length: 300 }, (_, i) => `<urn:x:${i}>`).join(' ');
    const query = `SELECT (COUNT(*) AS ?all) (COUNT(?o) AS ?found) { VALUES ?s { ${keys} } SERVICE SILENT <${other.url}> { ?s ?p ?o } }`;
    expect(await select(federating, query)).toEqual([{ all: '300', found: '0' }]);
  });
});
