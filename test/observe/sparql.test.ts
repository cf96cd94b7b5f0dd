import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { type Ask, open } from '../support/asking.js';
import { runs } from '../support/mutations.js';
import {
  BELOW_THE_MEAN,
  BY_CROP_AND_MONTH,
  DATES,
  fieldsOf,
  ndviOf,
  OBSERVATION_QUERIES,
  observedData,
  randomObservationQuery,
} from '../support/observed.js';
import { cropOf } from '../support/season-queries.js';

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

describe('planted observations', () => {
  const COUNT = 700;
  const planted = fieldsOf(COUNT).flatMap(([id, n]) =>
    DATES.flatMap((date, at) => {
      const value = ndviOf(n, at);
      return value === undefined ? [] : { id, date, value, crop: cropOf(n, 2024)?.['crop:name'], district: n % 3 };
    }),
  );
  let ask: Ask;
  beforeAll(async () => {
    const data = await observedData(COUNT);
    // The server makes the columns again.
    rmSync(join(data, 'cache'), { recursive: true });
    ask = await open(data);
  });

  it('total by crop and month in one scan, with no join on IRIs of fields', async () => {
    const { rows, sql } = await ask(BY_CROP_AND_MONTH);
    const expected = ['Maize', 'Wheat', 'Grass'].flatMap((name) =>
      [4, 5].map((month) => {
        const some = planted.filter(({ crop, date }) => crop === name && Number(date.slice(5, 7)) === month);
        return `${name} ${month} ${some.length} ${sum(some.map(({ value }) => value))}`;
      }),
    );
    expect(rows).toEqual(expected.sort());
    expect(new Set(sql!.match(/scan_\d+/g)).size).toBe(1);
  });

  it("find the wheat that was below its district's mean in May", async () => {
    const may = planted.filter(({ date }) => date === '2024-05-01');
    const means = [0, 1, 2]
      .map((n) => may.filter(({ district }) => district === n).map(({ value }) => value))
      .map((all) => sum(all) / all.length);
    const expected = may.filter(({ crop, value, district }) => crop === 'Wheat' && value < means[district]!);
    expect(expected.length).toBeGreaterThan(20);
    const { rows, engine } = await ask(BELOW_THE_MEAN);
    expect([rows, engine]).toEqual([expected.map(({ id, value }) => `${id} ${value}`).sort(), 'DuckDB']);
  });

  it('are compared with a decimal that starts with its point', async () => {
    const query =
      'SELECT (COUNT(*) AS ?a) (1 -.25 AS ?b) (+.5 AS ?c) { ?o sosa:observedProperty <id/property/plain/ndvi> ; sosa:hasSimpleResult ?v FILTER (?v > .5) }';
    expect((await ask(query)).rows).toEqual([`${planted.filter(({ value }) => value > 0.5).length} 0.75 0.5`]);
  });

  it('come in pages that neither overlap nor leave any out', async () => {
    const pages: string[] = [];
    for (let offset = 0; offset < planted.length; offset += 500) {
      const page = `SELECT ?o ?v { ?o sosa:observedProperty <id/property/plain/ndvi> ; sosa:hasSimpleResult ?v } ORDER BY ?v LIMIT 500 OFFSET ${offset}`;
      pages.push(...(await ask(page)).rows);
    }
    expect([pages.length, new Set(pages).size]).toEqual([planted.length, planted.length]);
  });
});

// test/interop/season-graphs.test.ts asks Jena the fixed queries.
describe.each([false, true])(
  "the columns and a store of every triple, with a publisher's own observations: %s",
  (own) => {
    let [columns, store]: Ask[] = [];
    beforeAll(async () => {
      const data = await observedData(24, own);
      [columns, store] = [
        await open(data, { engine: 'embedded', storeBytes: 1 }),
        await open(data, { columns: false }),
      ];
    });

    it('agree on typical queries', async () => {
      for (const query of [...OBSERVATION_QUERIES, 'DESCRIBE <id/observation/plain/ndvi/2024-05-01/2>']) {
        const { rows } = await store!(query);
        expect((await columns!(query)).rows, query).toEqual(rows);
        expect(rows, query).not.toEqual([]);
      }
    });

    it('agree on random joins', { timeout: 600_000 }, async () => {
      let filled = 0;
      for (let seed = 1; seed <= runs(60); seed++) {
        const query = randomObservationQuery(seed + 1e5 * Number(own));
        const { rows } = await store!(query);
        expect((await columns!(query)).rows, query).toEqual(rows);
        filled += Number(rows.length > 0);
      }
      expect(filled).toBeGreaterThan(runs(60) / 4);
    });
  },
);
