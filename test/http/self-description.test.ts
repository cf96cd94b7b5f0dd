import { Validator } from '@seriousme/openapi-schema-validator';
import { parseTemplate } from 'url-template';
import { beforeAll, expect, it } from 'vitest';
import { createApp, ingest, link } from '../../src/index.js';
import { feature, featureCollection, tempFile } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { get, ingestContent, newData, select, startServer } from '../support/product.js';
import { construct, fetchRdf, lines, parseRdf } from '../support/rdf.js';

const OWN = '<urn:x:a> a <urn:x:B> . <urn:x:B> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:x:C> .';

let server;
let methods: Record<string, string>[];

beforeAll(async () => {
  const { data } = await ingestContent(
    featureCollection([feature('a/1 b', { 'crop:code': '7' })], { license: 'CC-BY-4.0' }),
    { season: 2024 },
  );
  await ingest([tempFile(OWN, 'own.ttl')], { data });
  await ingestContent(feature('other'), { data, collection: 'other' });
  await observeRows(data, 'fields', 'rain', [['a/1 b', 3, '2024-05-01']]);
  await link('fields', 'other', { data });
  server = await startServer(data, { limits: { workers: 1 } });
  methods = await select(
    server.url,
    `SELECT * { ?service a ws:WebService ; ws:baseUrl ?base ; ws:method ?method .
      ?method a ws:MethodOrResource ; ws:methodPath ?path ; ws:requestTemplate ?template ; ws:responseDataType ?kind ; vann:example ?example
      OPTIONAL { ?method ws:responseExample ?response } OPTIONAL { ?method ws:responseRangeClass ?class } }`,
  );
});

const values = async (subject: string, path: string) =>
  (await select(server.url, `SELECT ?o { <${subject}> ${path} ?o }`)).map(({ o }) => o!);

it('every method answers as the ws: description says', async () => {
  for (const method of methods) {
    const parameters = await select(
      server.url,
      `SELECT * { <${method.method}> ws:parameter ?p . ?p ws:paramName ?name OPTIONAL { ?p skos:example ?example } OPTIONAL { ?p ws:paramRangeList ?range } }`,
    );
    const examples = Object.fromEntries(parameters.map(({ name, example }) => [name, example]));
    const expand = (changes = {}) => method.base + parseTemplate(method.template!).expand({ ...examples, ...changes });
    expect(expand()).toBe(method.example);

    const first = await get(expand(), '*/*', { redirect: 'manual' });
    const body = await first.text();
    expect(first.status, method.path).toBe(Number(method.kind!.slice(-3)));
    if (method.response)
      expect(method.response).toBe(
        first.status === 303 ? `303 See Other\nLocation: ${first.headers.get('location')}` : body,
      );
    if (method.class) {
      const quads = await parseRdf(await (await get(expand(), 'text/turtle')).text(), 'text/turtle');
      expect(
        quads.some(({ predicate, object }) => predicate.value.endsWith('#type') && object.value === method.class),
        method.path,
      ).toBe(true);
    }

    const described = (await values(method.method!, 'ws:responseFormat')).map((iri) => iri.split('media-types/')[1]!);
    const variants = (parameters.find(({ name }) => name === 'ext')?.range?.split(',') ?? []).map((ext) => ({ ext }));
    const served = new Set();
    for (const changes of [{}, ...variants, ...('query' in examples ? [{ query: 'DESCRIBE <>' }] : [])]) {
      for (const type of described) {
        const response = await get(expand(changes), type);
        await response.arrayBuffer();
        if (response.ok) served.add(response.headers.get('content-type')!.split(';')[0]);
      }
    }
    expect([...served].sort(), method.path).toEqual(described.sort());

    const posted = await fetch(expand().split('?')[0]!, {
      method: 'POST',
      body: new URLSearchParams(expand().split('?')[1]),
    });
    expect(posted.status, method.path).toBe(
      (await values(method.method!, 'ws:httpMethod')).includes('POST') ? 200 : 405,
    );
  }
});

it('every route that Express has is described, in ws: and in valid OpenAPI', async () => {
  const mounted = createApp(server.service).router.stack.flatMap(
    (layer: any) => layer.handle.stack ?? (layer.route ? [layer] : []),
  );
  expect(methods).toHaveLength(mounted.length);
  for (const { route } of mounted)
    expect(
      methods.some(({ example }) => route.path.test(new URL(example!).pathname)),
      String(route.path),
    ).toBe(true);
  const api = await (await get(`${server.url}openapi.json`)).json();
  expect(await new Validator().validate(api)).toEqual({ valid: true });
  expect(Object.keys(api.paths).sort()).toEqual(methods.map(({ path }) => `/${path}`).sort());
});

it('the description is the same in SPARQL, names the licence, and has a page', async () => {
  const graph = await construct(server.url, 'CONSTRUCT { ?s ?p ?o } { GRAPH <service> { ?s ?p ?o } }');
  expect(lines(await fetchRdf(`${server.url}service`))).toEqual(lines(graph));
  expect(await values(`${server.url}service`, 'ws:license')).toEqual(['https://spdx.org/licenses/CC-BY-4.0']);
  const page = await (await get(`${server.url}service`, 'text/html')).text();
  for (const { path } of methods) expect(page).toContain(` /${path}</code>`);
});

it('the SPARQL service description names the endpoint and every graph', async () => {
  expect(await values(`${server.url}sparql#service`, 'sd:endpoint')).toEqual([`${server.url}sparql`]);
  const graphs = await select(server.url, 'SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }');
  expect((await values(`${server.url}sparql#dataset`, 'sd:namedGraph/sd:name')).sort()).toEqual(
    graphs.map(({ g }) => g).sort(),
  );
});

it('a server with nothing to publish still describes itself', async () => {
  const { url } = await startServer(newData(), { limits: { workers: 1 } });
  expect(await select(url, 'SELECT ?m { ?s ws:method ?m }')).toHaveLength(methods.length);
  expect(await (await get(url, 'text/html')).text()).toContain('Nothing is published yet');
});
