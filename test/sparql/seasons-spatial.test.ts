import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ingest, Service } from '../../src/index.js';
import { BASE } from '../support/engines.js';
import { feature, featureCollection, later, polygon, tempFile } from '../support/files.js';
import { FIELDS, REGIONS, rowsOf } from '../support/grid.js';
import { runs } from '../support/mutations.js';
import { newData } from '../support/product.js';
import { ring, spatialQueries } from '../support/spatial-queries.js';

const MOVED = featureCollection(
  ['grid', 'over'].flatMap((collection) =>
    [0, 1, 5].map((n) => feature(`g${n}`, { collection, 'crop:code': 'c1' }, polygon(ring(n / 2, 0.5)))),
  ),
);

async function open(seasons: [number | undefined, unknown][]) {
  const data = newData();
  await ingest([tempFile(REGIONS, 'regions.ttl')], { data });
  for (const [season, fields] of seasons) await ingest([tempFile(fields)], { data, season });
  const service = new Service({ data, base: BASE, limits: { workers: 1, preload: false } });
  later(() => service.close());
  await service.settled();
  return async (query: string, graphs: string[], useIndex: boolean) => {
    const defaultGraphs = [...graphs, 'graph/regions'].map((path) => `${BASE}id/${path}`);
    const dataset = { defaultGraphs, namedGraphs: defaultGraphs };
    const mediaTypes = { table: 'application/sparql-results+json' };
    const { body } = await service.engine.query({ query, dataset, useIndex, mediaTypes });
    // The search for the nearest stops within a nanometre.
    return rowsOf(query, new TextDecoder().decode(body).replaceAll(/"0\.0{12}\d+"/g, '"0"'));
  };
}

it('random spatial queries give in a past season what they gave when it was current', {
  timeout: 600_000,
}, async () => {
  const [then, now] = [
    await open([[undefined, FIELDS]]),
    await open([
      [2023, FIELDS],
      [2024, MOVED],
    ]),
  ];
  const renamed = (text: string) =>
    text.replaceAll(/(id\/field\/\S*#geometry)/g, '$1-2023').replaceAll(/id\/collection\/(\w+)/g, 'id/season/$1/2023');
  const same = async (query: string) => {
    const past = ['season/grid/2023', 'season/over/2023'];
    const asked = renamed(query).replaceAll(/(isPartOf <[^>]*)season\/(\w+)\/2023/g, '$1collection/$2');
    const expected = (await then(query, ['collection/grid', 'collection/over'], false)).map(renamed);
    expect((await now(asked, past, true)).sort()).toEqual(expected.sort());
    const merged = [...past, 'season/grid/2024'];
    expect(await now(asked, merged, true)).toEqual(await now(asked, merged, false));
  };
  await fc.assert(fc.asyncProperty(spatialQueries(false), same), { numRuns: runs(15), endOnFailure: true });
});
