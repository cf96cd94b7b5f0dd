// The same seeded queries with and without columns. test/interop/jena.test.ts asks Jena too, which shares no code with either.
import { beforeAll, expect, it } from 'vitest';
import { Service } from '../../src/index.js';
import { BASE } from '../support/engines.js';
import { estateData, PROLOGUE, randomFieldQuery, withFields } from '../support/estate.js';
import { later } from '../support/files.js';
import { runs } from '../support/mutations.js';
import { QUERY_KINDS, randomQuery } from '../support/random-queries.js';
import { cellsIn, differences } from '../support/solutions.js';

const SEED = Number(process.env.FIELDGRAPH_TEST_SEED ?? 14);
const services: Service[] = [];

beforeAll(async () => {
  const data = await estateData(SEED);
  // The first has no store of every triple to fall back on.
  for (const limits of [{ engine: 'embedded', storeBytes: 1 }, { columns: false }] as const) {
    const service = new Service({ data, base: BASE, limits: { workers: 1, ...limits } });
    later(() => service.close());
    services.push(service);
    await service.settled();
  }
});

async function ask({ engine }: Service, query: string, infer: boolean) {
  try {
    const mediaTypes = { table: 'application/sparql-results+json' };
    const { body, explanation } = await engine.query({
      query: `${PROLOGUE} ${query}`,
      infer,
      explain: true,
      mediaTypes,
    });
    return { rows: cellsIn(new TextDecoder().decode(body)), ...explanation! };
  } catch (error) {
    return { error: String(error), rows: [], steps: [], sql: undefined };
  }
}

it.for([...QUERY_KINDS, 'fields'] as const)(
  'random queries about %s give the same with and without columns',
  { timeout: 900_000 },
  async (kind) => {
    const count = runs(kind === 'fields' ? 300 : 100);
    const faults: { query: string }[] = [];
    const seen = { rows: 0, columns: 0 };
    for (let n = 0; n < count; n++) {
      const seed = SEED * 1e6 + n * 7919;
      const query = kind === 'fields' ? randomFieldQuery(seed) : withFields(randomQuery(kind, seed));
      const [ours, plain] = await Promise.all(services.map((service) => ask(service, query, n % 7 > 0)));
      const failures = ours!.steps.filter((step) => step.includes('DuckDB cannot run it'));
      const errors = [ours, plain].flatMap((answer) => ('error' in answer! ? answer.error : []));
      const fault =
        errors.length + failures.length > 0
          ? { errors, failures }
          : differences(ours!.rows, plain!.rows, /ORDER BY [^{}]*$/.test(query));
      if (fault) faults.push({ query, ...fault });
      seen.rows += Number(plain!.rows.length > 0);
      seen.columns += Number(ours!.sql !== undefined);
    }
    const share = `${Math.round((100 * seen.columns) / count)}% of ${count} queries about ${kind} were answered by SQL`;
    console.log(share);
    expect(faults.sort((a, b) => a.query.length - b.query.length).slice(0, 6), `${faults.length} differ`).toEqual([]);
    expect(seen.rows).toBeGreaterThan(count / 3);
    expect(seen.columns).toBeGreaterThan(count * 0.7);
  },
);
