import { beforeAll, describe, expect, it } from 'vitest';
import { sync } from '../../src/index.js';
import { BASE, startFuseki, startOxigraph } from '../support/engines.js';
import { squares } from '../support/files.js';
import { ingestContent, post, select, startServer } from '../support/product.js';

/** Stores that stop a query after a second. */
const STORES = {
  Oxigraph: () => startOxigraph('--timeout-s', '1'),
  Fuseki: async () => (await startFuseki('--timeout', '1000')).url,
};

/** It gives a row now and then, and would go on for hours. */
const ENDLESS =
  'GRAPH ?g { ?a ?b ?c . ?d ?e ?f . ?h ?i ?j } FILTER (STRSTARTS(MD5(CONCAT(STR(?c), STR(?f), STR(?j))), "00"))';

describe.each(Object.entries(STORES))("what %s's own timeout has cut", (_, start) => {
  let store: `http${string}`;
  let url: string;

  beforeAll(async () => {
    const { data } = await ingestContent(squares(200));
    store = await start();
    await sync({ data, base: BASE, engine: store, federate: [store] });
    ({ url } = await startServer(data, { base: BASE, limits: { engine: store, federate: [store], workers: 1 } }));
    expect(await select(url, 'SELECT (COUNT(*) AS ?n) { ?f a fg:Field }')).toEqual([{ n: '200' }]);
  }, 600_000);

  it.each([
    ['SELECT ?a', 'text/csv'],
    ['SELECT ?a', 'application/sparql-results+json'],
    ['SELECT (COUNT(*) AS ?n)', 'text/tab-separated-values'],
    ['CONSTRUCT { ?a ?e ?j }', 'application/n-triples'],
  ])('does not pass as the whole of %s in %s', async (head, accept) => {
    const response = await post(url, `${head} { ${ENDLESS} }`, accept);
    const body = await response.text().catch(() => undefined);
    expect(body === undefined ? 'broken' : response.status).toBeOneOf(['broken', 502]);
  });

  it("does not pass as a SERVICE's answer", async () => {
    const response = await post(url, `SELECT (COUNT(*) AS ?n) { SERVICE <${store}> { SELECT ?a { ${ENDLESS} } } }`);
    expect([response.status, await response.text()]).toEqual([502, expect.stringMatching(/cancelled|timed out/)]);
  });
});
