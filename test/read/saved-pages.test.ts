import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { feature, featureCollection, square, squares, tempFile, tempFolder } from '../support/files.js';
import { ingestContent, ingestFile, newData, stored } from '../support/product.js';

const link = (rel: string) => ({ links: [{ rel, href: 'https://example.org/items?offset=2' }] });
const page = (start: number, members: object) =>
  featureCollection(
    [start, start + 1].map((n) => feature(n, { crop: 'rye' }, square(n))),
    members,
  );
const esriPage = (start: number, members: object) => ({
  geometryType: 'esriGeometryPolygon',
  spatialReference: { wkid: 4326 },
  features: [start, start + 1].map((id) => ({
    attributes: { id, crop: 'rye' },
    geometry: { rings: square(id).coordinates },
  })),
  ...members,
});

function saved(pages: object[]) {
  const folder = tempFolder();
  const paths = pages.map((content, n) => {
    writeFileSync(join(folder, `parcels-page-${n + 9}.json`), JSON.stringify(content));
    return join(folder, `parcels-page-${n + 9}.json`);
  });
  return { folder, paths, joined: tempFile(pages.map((content) => JSON.stringify(content)).join('\n')) };
}

describe('a saved page', () => {
  it.each([
    [page(0, { numberMatched: 2501, numberReturned: 2 }), '2 of 2,501 features, so 2,499 are missing'],
    [page(0, { totalFeatures: 3, numberMatched: 'unknown' }), '2 of 3 features'],
    [page(0, link('next')), 'more follow'],
    [page(0, link('prev')), 'others come before'],
    [page(0, { exceededTransferLimit: true }), 'more follow'],
    [page(0, { properties: { exceededTransferLimit: true } }), 'more follow'],
    [esriPage(0, { exceededTransferLimit: true }), 'more follow'],
  ])('retires nothing (%#), and with --partial has no column from its paging', async (content, facts) => {
    const { data } = await ingestContent(squares(5));
    await expect(ingestContent(content, { data })).rejects.toThrow(new RegExp(`${facts}.*--partial`));
    expect(stored(data).fields!.fields).toHaveLength(5);
    const { info, report } = await ingestContent(content, { partial: true });
    expect(info.columns.map(({ name }) => name)).toEqual(['crop']);
    expect(report.notes[0]!.message).toContain(facts);
  });

  it.each([
    [{ numberMatched: 2, ...link('next') }],
    [{ totalFeatures: 'unknown', properties: { exceededTransferLimit: false } }],
  ])('is taken if it is the whole answer (%#)', async (members) => {
    expect((await ingestContent(page(0, members))).fields.map(({ properties }) => properties)).toEqual([
      { crop: 'rye' },
      { crop: 'rye' },
    ]);
  });
});

describe('saved pages', () => {
  const counted = (start: number) => page(start, { numberMatched: 6, timeStamp: `t${start}` });
  const flagged = (write) => [0, 2, 4].map((start) => write(start, start < 4 ? { exceededTransferLimit: true } : {}));

  it.each([[[0, 2, 4].map(counted)], [flagged(page)], [flagged(esriPage)]])(
    'are whole together (%#), in one file, in a folder or on one command line',
    async (pages) => {
      const { folder, paths, joined } = saved(pages);
      for (const path of [folder, joined]) expect((await ingestFile(path)).fields).toHaveLength(6);
      const { collections } = await ingest(paths, { data: newData() });
      expect(collections).toMatchObject([{ slug: 'parcels', fields: 6 }]);
    },
  );

  it.each([
    ['one is missing', [0, 4].map(counted), '4 of 6'],
    ['one stands in for another', [0, 2, 2].map(counted), '4 of 6'],
    ['the last is missing', flagged(esriPage).slice(0, 2), 'it has 4 features'],
  ])('are refused if %s', async (_, pages, facts) => {
    const { folder, paths, joined } = saved(pages);
    for (const sources of [[folder], paths, [joined]])
      await expect(ingest(sources, { data: newData() })).rejects.toThrow(facts);
  });

  it('are not made whole by a file of something else', async () => {
    const { paths } = saved([page(0, link('next')), squares(4)]);
    await expect(ingest(paths, { data: newData() })).rejects.toThrow('it has 2 features');
  });
});
