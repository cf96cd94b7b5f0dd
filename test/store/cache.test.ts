import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ingest, observe, removeCollection, removeSeries } from '../../src/index.js';
import { filesWith } from '../support/crawl.js';
import { feature, featureCollection, square } from '../support/files.js';
import { get, newData, startServer } from '../support/product.js';
import { stub } from '../support/stubs.js';

it('a removal takes its own copies out of the cache, and leaves those of other collections', async () => {
  const { url } = await stub((request, response) => {
    const mark = `mark-of-${request.url.slice(1, -5)}`;
    if (request.url.endsWith('.csv')) response.end('id,soil\n1,mark-of-table\n');
    else response.end(JSON.stringify(featureCollection([feature(1, { mark }, square())])));
  });
  const data = newData();
  for (const name of ['north', 'south']) await ingest([`${url}${name}.json`], { data });
  await observe('north', [`${url}soil.csv`], { data, name: 'soil', classes: true });
  const server = await startServer(data);
  for (const slug of ['north', 'south']) await (await get(`${server.url}dump/${slug}.csv`)).text();
  await server.close();
  const cache = join(data, 'cache');
  const copiesOf = (name: string) =>
    [...new Set(filesWith(cache, `mark-of-${name}`).map((file) => /^[a-z]+/.exec(file)![0]))]
      .filter((kind) => kind !== 'columns')
      .sort();
  expect(['table', 'north'].map(copiesOf)).toEqual([
    ['downloads', 'store'],
    ['downloads', 'exports', 'store'],
  ]);

  removeSeries(data, 'north', 'soil');
  expect(['table', 'north', 'south'].map(copiesOf)).toEqual([[], ['downloads'], ['downloads', 'exports']]);
  removeCollection(data, 'north');
  expect(['north', 'south'].map(copiesOf)).toEqual([[], ['downloads', 'exports']]);
});
