import { beforeAll, describe, expect, it } from 'vitest';
import { feature, featureCollection, square } from '../support/files.js';
import { get, ingestContent, post, rawRequest, select, startServer } from '../support/product.js';
import { parseRdf, RDF_TYPES } from '../support/rdf.js';

let url: string;

beforeAll(async () => {
  const features = [feature('=1+1', { collection: 'a' }), feature('-2', { collection: 'b' }, square(1))];
  url = (await startServer((await ingestContent(featureCollection(features))).data)).url;
});

const IDS = 'SELECT ?id { ?field a fg:Field ; dct:identifier ?id } ORDER BY ?id';
const ask = (parameters: string[][], accept = 'text/csv') =>
  get(`${url}sparql?${new URLSearchParams(parameters)}`, accept);

describe('a query', () => {
  it('is answered by GET and by both kinds of POST, whatever else a client sends along', async () => {
    const form = new URLSearchParams({
      query: IDS,
      output: 'json',
      results: 'json',
      format: 'nonsense',
      'default-graph-uri': '',
    });
    const responses = [
      await ask([...form]),
      await post(url, IDS, 'text/csv'),
      await get(`${url}sparql/`, 'text/csv', { method: 'POST', body: form }),
    ];
    for (const response of responses) expect(await response.text()).toBe('id\r\n-2\r\n=1+1\r\n');
  });

  it.each([
    ['application/sparql-results+json', '"value":"-2"'],
    ['application/sparql-results+xml', '<literal>-2</literal>'],
    ['text/tab-separated-values', '?id\n"-2"\n'],
    ['text/html', '>-2</td>'],
  ])('gives its rows as %s', async (type, part) => {
    const response = await post(url, IDS, type);
    expect([response.headers.get('content-type')!.split(';')[0], await response.text()]).toEqual([
      type,
      expect.stringContaining(part),
    ]);
  });

  it.each(RDF_TYPES)('gives a graph as %s', async (type) => {
    expect(
      await parseRdf(await (await post(url, 'CONSTRUCT WHERE { ?f a fg:Field }', type)).text(), type),
    ).toHaveLength(2);
  });

  it('gives a 406 that lists the formats of its kind of result', async () => {
    const response = await post(url, IDS, 'text/turtle');
    expect([response.status, await response.text()]).toEqual([406, expect.stringContaining('text/csv')]);
  });

  it('keeps a formula as text in the CSV that a browser downloads', async () => {
    expect(
      await (
        await ask(
          [
            ['query', IDS],
            ['format', 'csv'],
          ],
          'text/html',
        )
      ).text(),
    ).toBe("id\r\n-2\r\n'=1+1\r\n");
  });

  it('takes its dataset from the request before its own FROM', async () => {
    const from = IDS.replace('{', 'FROM <id/collection/a> {');
    const named = 'SELECT ?id { GRAPH ?g { ?field a fg:Field ; dct:identifier ?id } }';
    expect(await (await ask([['query', from]])).text()).toBe('id\r\n=1+1\r\n');
    expect(
      await (
        await ask([
          ['query', from],
          ['default-graph-uri', `${url}id/collection/b`],
        ])
      ).text(),
    ).toBe('id\r\n-2\r\n');
    expect(
      await (
        await ask([
          ['query', named],
          ['named-graph-uri', `${url}id/collection/b`],
        ])
      ).text(),
    ).toBe('id\r\n-2\r\n');
    expect(
      (
        await ask([
          ['query', IDS],
          ['default-graph-uri', 'not an IRI'],
        ])
      ).status,
    ).toBe(400);
  });

  it.each([
    '?s ?p ?o FILTER (false)',
    '?s ?p ?o FILTER (BOUND(?never))',
    '?s ?p ?o VALUES ?s {}',
    '?s ?p ?o FILTER (?s IN ())',
    '?s ?p ?o { SELECT ?s { ?s ?p ?o } LIMIT 0 }',
    '"text" ?p ?o',
  ])('counts 0 for %s', async (pattern) => {
    const count = `SELECT (COUNT(*) AS ?n) { ${pattern} }`;
    expect([await select(url, count), await select(url, `SELECT ?n { ${count} }`)]).toEqual([
      [{ n: '0' }],
      [{ n: '0' }],
    ]);
  });

  it('keeps a carriage return in XML, and refuses what XML cannot hold', async () => {
    const rdfXml = async (triple: string) =>
      (await post(url, `CONSTRUCT { ${triple} } {}`, 'application/rdf+xml')).text();
    const rows = async (text: string) =>
      (await post(url, `SELECT ("${text}" AS ?x) {}`, 'application/sparql-results+xml')).text();
    expect([await rows('é\\r\\nb'), await rdfXml('<urn:x:a> rdfs:label "é\\r\\nb"')]).toEqual(
      Array(2).fill(expect.stringContaining('>é&#13;\nb<')),
    );
    expect([await rows('a\\u0001b'), await rdfXml('<urn:x:a> <http://example.org/1> 1')]).toEqual(
      Array(2).fill(expect.stringContaining('which XML cannot hold')),
    );
  });

  it('may redefine a prefix, and hold brackets, keywords and escapes in its strings', async () => {
    const query = `PREFIX fg: <urn:x:> SELECT ?a ?b { BIND (fg:y AS ?a) BIND ("${'('.repeat(99)} SERVICE \\u0022\\\\u0041" AS ?b) } # ${'{'.repeat(99)}`;
    expect(await select(url, query)).toEqual([{ a: 'urn:x:y', b: `${'('.repeat(99)} SERVICE "\\u0041` }]);
  });
});

describe('a bad request', () => {
  it.each([
    ['SELECT *\nWHERE { ?s ?p }', 2, 15, '"}" cannot stand here'],
    ['SELECT * {', 1, 11, 'ends too early'],
    ['SELECT * {\n  ?s a fg:Field ; foo:bar ?o }', 2, 19, 'prefix foo: is not declared'],
    ['SELECT * { ?s ?p "open }', 1, 18, 'cannot stand here'],
    ['SELECT ?s (COUNT(*) AS ?n)\n{ ?s a fg:Field }', 1, 8, 'variable that is unbound'],
    ['SELECT * { ?s ?p ?o }\nGROUP BY ?s', 1, 8, 'cannot go with groups'],
    ['SELECT ?s\n  (1 AS ?s) { }', 2, 9, 'has ?s twice'],
    ['SELECT (1 AS ?o)\n{ ?s ?p ?o }', 1, 14, 'in use already'],
    ['ASK { ?s ?p ?o\n  BIND (1 AS ?o) }', 2, 14, 'in use already'],
    ['ASK { ?s ?p ?o }\nGROUP BY (?s AS ?o)', 2, 17, 'in use already'],
    ['ASK { ?s ?p ?o\n  FILTER (COUNT(?o) > 1) }', 2, 11, 'cannot stand in FILTER'],
    ['SELECT\n  (SUM(MAX(?o)) AS ?n) { ?s ?p ?o }', 2, 8, 'cannot stand in another'],
    ['ASK { VALUES (?a ?b) {\n  (1 2)\n  (3) } }', 3, 4, 'fewer values'],
    ['ASK { VALUES (?a ?b) {\n  (1 2 3) } }', 2, 8, 'more values'],
    ['ASK { _:a ?p ?o\n  OPTIONAL { _:a ?q ?r } }', 2, 14, 'another group'],
    ['ASK {\n  ?s ?p <http://example.org/100%> }', 2, 9, 'no valid IRI'],
    ['ASK {\n  ?s ?p "a"@unspellable }', 2, 9, 'no language tag'],
    ['ASK {\n  ?s ?p "\\uD800" }', 2, 10, 'half of a character'],
    ['ASK {\n  FILTER (<urn:x:f>(1)) }', 2, 11, 'custom function <urn:x:f>'],
    ['SELECT ?s COUNT(*) { ?s ?p ?o }', 1, 11, '(COUNT(…) AS ?n)'],
    ['ASK { ?s ?p ?o\n  ?o ?q ?r }', 2, 3, 'a full stop may be missing'],
    ['SELECT (MEDIAN(?o) AS ?m) { ?s ?p ?o }', 1, 9, 'no function MEDIAN'],
    ['SELECT (STRING(?o) AS ?m) { ?s ?p ?o }', 1, 9, 'no function STRING'],
    ['', 1, 1, 'no SELECT'],
    [`ASK ${'{'.repeat(5000)}${'}'.repeat(5000)}`, 1, 69, 'nests more than 64'],
    [`ASK ${'\\u007B'.repeat(5000)}`, 1, 69, 'nests more than 64'],
  ])('with a syntax error (%#) gets a 400 with its line and column', async (query, line, column, problem) => {
    expect(await (await post(url, query, 'application/json')).json()).toMatchObject({
      status: 400,
      line,
      column,
      detail: expect.stringContaining(problem),
    });
  });

  it.each([
    ['application/sparql-update', 'DROP ALL', 403],
    ['application/x-www-form-urlencoded', 'update=DROP+ALL', 403],
    ['application/sparql-query', 'DELETE WHERE { ?s ?p ?o }', 403],
    ['application/sparql-query', 'ASK { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } }', 403],
    ['application/x-www-form-urlencoded', 'query=ASK{}&query=ASK{}', 400],
    ['application/sparql-query', Buffer.from('ASK { ?s ?p "\xe5" }', 'latin1'), 400],
    ['text/plain', 'ASK {}', 415],
    ['application/sparql-query', `ASK {} #${'x'.repeat(2 ** 20)}`, 422],
    ['application/sparql-query', `ASK {} #${'x'.repeat(2 ** 22)}`, 413],
  ])('posted as %s (%#) is refused and changes nothing', async (type, body, status) => {
    expect((await rawRequest(url, '/sparql', { 'content-type': type }, 'POST', body)).status).toBe(status);
    expect(await select(url, IDS)).toHaveLength(2);
  });
});
