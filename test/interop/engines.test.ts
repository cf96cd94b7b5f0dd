import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { sync } from '../../src/index.js';
import { answerOf, BASE, gridData, SUITE, startFuseki } from '../support/engines.js';
import { useNativeOxigraph } from '../support/outside.js';
import { post, startServer } from '../support/product.js';
import { spatialQueries } from '../support/spatial-queries.js';

const urls: Record<string, string> = {};

beforeAll(async () => {
  useNativeOxigraph();
  const [data, fuseki] = await Promise.all([gridData(), startFuseki()]);
  const secret = {
    method: 'PUT',
    headers: { 'content-type': 'text/turtle' },
    body: `<urn:x:a> a <${BASE}def/field#Field> .`,
  };
  expect((await fetch(fuseki.url.replace('sparql', 'data?graph=urn:x:private'), secret)).ok).toBe(true);
  await sync({ data, base: BASE, engine: fuseki.url });
  for (const [name, engine] of [
    ['embedded', 'embedded'],
    ['disk', 'disk'],
    ['Fuseki', fuseki.url],
  ] as const)
    urls[name] = (
      await startServer(data, { base: BASE, limits: { engine, workers: 1, resultBytes: 2 ** 22, timeoutSeconds: 15 } })
    ).url;
}, 600_000);

describe.each(['disk', 'Fuseki'])('%s answers as the embedded engine does', (name) => {
  it.each(Object.entries(SUITE))('%s', async (_, [query, rows]) => {
    const expected = await answerOf(urls.embedded!, query);
    expect([await answerOf(urls[name]!, query), expected.length]).toEqual([expected, rows]);
  });

  it('for every triple of every graph', async () => {
    const query = 'SELECT * { GRAPH ?g { ?s ?p ?o } }';
    expect(await answerOf(urls[name]!, query)).toEqual(await answerOf(urls.embedded!, query));
  });

  it('for random spatial queries', async () => {
    const same = async (query: string) => {
      expect(await answerOf(urls[name]!, query)).toEqual(await answerOf(urls.embedded!, query));
    };
    await fc.assert(fc.asyncProperty(spatialQueries(false), same), { numRuns: 60, endOnFailure: true });
  });

  it.each([
    ['SELECT ?x { ?x ?y }', 400, 'line 1, column 19'],
    ['SELECT ?x { BIND (<urn:x:f>(1) AS ?x) }', 400, 'custom function <urn:x:f> is not supported'],
    ['SELECT * { SERVICE <urn:x:elsewhere> { ?s ?p ?o } }', 403, '--federate'],
    ['CLEAR ALL', 403, 'read-only'],
  ])('and refuses %s', async (query, status, message) => {
    const response = await post(urls[name]!, query);
    expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(message)]);
  });

  it('and gives no part of a result past the limit as if it were whole', async () => {
    await expect(answerOf(urls[name]!, 'SELECT * { ?a ?b ?c . ?d ?e ?f }')).rejects.toThrow(
      name === 'disk' ? '422 The result is larger' : 'terminated',
    );
    expect(await answerOf(urls[name]!, SUITE.count![0])).toEqual(['n=15']);
  });
});
