import { beforeAll, expect, it } from 'vitest';
import { sync } from '../../src/index.js';
import { answerOf, BASE, startFuseki } from '../support/engines.js';
import { OBSERVATION_QUERIES, observedData } from '../support/observed.js';
import { useNativeOxigraph } from '../support/outside.js';
import { post, startServer } from '../support/product.js';
import { SEASON_QUERIES, season, YEARS } from '../support/season-queries.js';

let [columns, disk, fuseki, store] = ['', '', '', ''];

beforeAll(async () => {
  useNativeOxigraph();
  const [data, { url }] = await Promise.all([observedData(32, true, YEARS), startFuseki()]);
  await sync({ data, base: BASE, engine: url });
  const start = async (limits: object) =>
    (await startServer(data, { base: BASE, limits: { workers: 1, ...limits } })).url;
  [columns, disk, fuseki, store] = [
    await start({}),
    await start({ engine: 'disk', columns: false }),
    await start({ engine: url }),
    url,
  ];
}, 600_000);

it.each([
  ...SEASON_QUERIES,
  ...OBSERVATION_QUERIES,
  'SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g',
])('the columns and the disk answer as Fuseki does: %s', async (query) => {
  const expected = await answerOf(fuseki, query);
  expect([await answerOf(columns, query), await answerOf(disk, query)]).toEqual([expected, expected]);
});

it('a store that sync has no record of is not asked for a whole season', async () => {
  const update = `DROP GRAPH <urn:fieldgraph:sync:${BASE}> ; ADD <${BASE}id/collection/plain> TO DEFAULT ; ADD <${BASE}id/collection/hill> TO DEFAULT`;
  await fetch(store.replace('sparql', 'update'), { method: 'POST', body: new URLSearchParams({ update }) });
  const response = await post(fuseki, `SELECT * { GRAPH ${season(2021)} { ?s ?p ?o } }`);
  expect([response.status, await response.text()]).toEqual([403, expect.stringContaining('has not been filled by')]);
});
