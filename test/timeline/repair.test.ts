import { expect, it } from 'vitest';
import { summaryLines } from '../../src/cli/summary.js';
import { alterRelease, ingest } from '../../src/index.js';
import { featureCollection, tempFile } from '../support/files.js';
import { exported, newData } from '../support/product.js';
import { ingestYear, landIn, plot } from '../support/years.js';

/** The ids of the three places of a row, in each year. The third has none in 2023. */
const IDS = { 2022: ['1', '2', '3'], 2023: ['2', '3'], 2024: ['3', '1', '2'] };
const plotsIn = (year: number) => IDS[year].map((id, place) => plot(id, 700 * place, 700 * place + 100));
const URIS = [
  { 1: '1', 2: '2', 3: '3' },
  { 2: '1', 3: '2' },
  { 3: '1', 1: '2', 2: '3' },
];

it.each([undefined, 'land'] as const)(
  'the warning of a third year with the identity %s leads to the URIs of the first, after a second went by its ids',
  async (identity) => {
    const data = newData();
    for (const year of [2022, 2023]) await ingestYear(data, year, plotsIn(year));
    const report = await ingest([tempFile(featureCollection(plotsIn(2024)))], { data, season: 2024, identity });
    const advice = summaryLines(report).join('\n');
    for (const [, id] of advice.matchAll(/"fieldgraph withdraw fields (\S+)"/g))
      await alterRelease(data, 'fields', id!, 'withdraw');
    for (const year of [2024, 2023]) await ingestYear(data, year, plotsIn(year), { identity: 'land' });
    expect(landIn(data).publishedUris).toEqual(URIS);
  },
);

it('the exports of seasons give their URIs to another data folder', async () => {
  const [data, copy] = [newData(), newData()];
  for (const year of [2022, 2023, 2024]) await ingestYear(data, year, plotsIn(year), { identity: 'land' });
  for (const [season, name] of [
    [2024, 'a.parquet'],
    [2022, 'b.gpkg'],
    [2023, 'c.csv'],
  ] as const)
    await ingest([await exported(data, ['fields'], name, { season })], { data: copy, collection: 'fields', season });
  expect(landIn(copy).publishedUris).toEqual(URIS);
});
