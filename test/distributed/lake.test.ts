import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from 'n3';
import { beforeAll, describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { shippedMappings } from '../../src/mapping/load.js';
import { answerOf, BASE, gridData, SUITE } from '../support/engines.js';
import { variedData } from '../support/exports.js';
import { outside, outsideFiles } from '../support/outside.js';
import { exported, post, select, startServer, stored } from '../support/product.js';
import { startOntop, startTrino } from './cluster.js';

/** What Ontop 5.1 cannot translate. It must say so, and not give another answer. */
const LACKING = ['not exists', 'a path of any length', 'a relation as a property'];

let trino: Awaited<ReturnType<typeof startTrino>>;

beforeAll(async () => {
  trino = await startTrino();
});

async function serveBothWays(data: string) {
  const folder = await exported(data, Object.keys(stored(data)), 'lake', { format: 'lake', base: BASE });
  const ontop = await startOntop(folder, trino.jdbc);
  const serve = async (engine) =>
    (await startServer(data, { base: BASE, limits: { engine, workers: 1, timeoutSeconds: 900 } })).url;
  return { folder, embedded: await serve('embedded'), lake: await serve(ontop.url) };
}

describe('Ontop over Trino answers as the embedded engine does', () => {
  let urls: Awaited<ReturnType<typeof serveBothWays>>;

  beforeAll(async () => {
    urls = await serveBothWays(await gridData());
  });

  it.each(Object.entries(SUITE).filter(([name]) => !LACKING.includes(name)))('%s', async (_, [query]) => {
    expect(await answerOf(urls.lake, query)).toEqual(await answerOf(urls.embedded, query));
  });

  it.each(['text/csv', 'text/tab-separated-values'])('in %s, for which Ontop has a type of its own', async (type) => {
    const text = async (url: string) => (await post(url, SUITE['order and slice']![0], type)).text();
    expect(await text(urls.lake)).toBe(await text(urls.embedded));
  });

  it.each(LACKING)('but refuses: %s', async (name) => {
    await expect(answerOf(urls.lake, SUITE[name]![0])).rejects.toThrow(/^502 .*(not supported|unsupported)/i);
  });

  it('and the worker has read the rows', async () => {
    expect(await trino.sql('SELECT count(*) FROM lake.fieldgraph.fields')).toEqual([[15]]);
    const readers = `SELECT DISTINCT node_id FROM system.runtime.tasks JOIN system.runtime.queries USING (query_id)
      WHERE physical_input_bytes > 0 AND source = 'trino-jdbc' AND query LIKE 'SELECT%"fields"%'`;
    expect(await trino.sql(readers)).toEqual([['worker']]);
  });
});

it('the R2RML mapping yields the triples of the lift, for the real samples and for awkward made-up values', async () => {
  const data = await variedData();
  for (const [i, [, path]] of outsideFiles(
    'data/fiboa',
    /^(?!.*(schema\/|collection\.json)).*\.(json|parquet)$/,
  ).entries())
    await ingest([path], { data, collection: `fiboa-${i}` });
  for (const name of readdirSync(outside('data/sources')).filter((name) => !name.includes('.')))
    await ingest([outside(`data/sources/${name}`)], {
      data,
      collection: name,
      variant: name === 'dk' ? '2026' : undefined,
      mapping: shippedMappings().includes(name) ? name : undefined,
    });
  const urls = await serveBothWays(data);
  const described = ['', '.well-known/void', 'service', 'vocabularies', 'sparql'].map((path) => `<${BASE}${path}>`);
  const where = `GRAPH ?g { ?s ?p ?o } FILTER (?g NOT IN (${described}))`;
  const predicates = (await select(urls.embedded, `SELECT DISTINCT ?p { ${where} }`)).map(({ p }) => p!);
  const mapped = new Parser()
    .parse(readFileSync(join(urls.folder, 'mapping.ttl'), 'utf8'))
    .filter(({ predicate }) => predicate.value.endsWith('#predicate'));
  expect(new Set(mapped.map(({ object }) => object.value))).toEqual(new Set(predicates));
  let triples = 0;
  for (const predicate of predicates) {
    const query = `SELECT ?g ?s ?o { ${where.replace('?p', () => `<${predicate}>`)} }`;
    const expected = await answerOf(urls.embedded, query);
    expect.soft(await answerOf(urls.lake, query), predicate).toEqual(expected);
    triples += expected.length;
  }
  expect(triples).toBeGreaterThan(50_000);
  process.stdout.write(
    `${triples} triples with ${predicates.length} predicates, from ${Object.keys(stored(data)).length} collections\n`,
  );
});
