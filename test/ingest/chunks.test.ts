import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ingest, ingestChunk, joinChunks } from '../../src/index.js';
import { box, feature, featureCollection, polygon, square, squares, tempFile } from '../support/files.js';
import { cli, newData, stored } from '../support/product.js';

const BOW_TIE = polygon([
  [5, 52],
  [5.1, 52.1],
  [5.1, 52],
  [5, 52.1],
  [5, 52],
]);

/** Made-up rows whose ids, collections, columns and types show only over the whole file. */
function awkward(rows: number, name: string) {
  const features = Array.from({ length: rows }, (_, n) => {
    const properties = {
      collection: n < 9 || n % 2 ? 'a' : 'b',
      'crop:code': `c${n % 5}`,
      size: n === rows - 1 ? 'large' : n,
      [`${name}${Math.floor(n / 400)}`]: n / 7,
    };
    const shape =
      n % 301 === 7 ? null : n % 211 === 5 ? BOW_TIE : n === 20 ? polygon(box(179.9, 0, -179.9, 0.1)) : square(n);
    return feature(n % 97 === 0 ? undefined : String(n % 900), properties, shape);
  });
  return tempFile(featureCollection(features, { license: 'CC0-1.0' }), `${name}.geojson`);
}

function content(data: string) {
  return Object.entries(stored(data)).map(
    ([
      slug,
      {
        info: { id, created, ...info },
        fields,
      },
    ]) => ({ slug, info, fields }),
  );
}

it('a chunked ingest gives the same releases, report and rejected rows as a single one', async () => {
  const files = [awkward(1300, 'x'), awkward(2, 'y')];
  const [single, chunked] = [newData(), newData()];
  const expected = await ingest(files, { data: single, title: 'Made up' });
  for (const index of [2, 0, 1]) await ingestChunk(files, { index, count: 3 }, { data: chunked, title: 'Made up' });
  expect(stored(chunked)).toEqual({});
  const report = await joinChunks([], { data: chunked });
  expect(content(chunked)).toEqual(content(single));
  for (const key of ['read', 'published', 'repaired', 'rejected', 'repairs', 'rejections', 'notes', 'checks'])
    expect(report[key]).toEqual(expected[key]);
  expect([report.rejected, readFileSync(report.rejectedFile!, 'utf8')]).toEqual([
    5,
    readFileSync(expected.rejectedFile!, 'utf8'),
  ]);
  expect([
    readdirSync(join(chunked, 'parts')),
    (await ingest(files, { data: chunked, title: 'Made up' })).unchanged,
  ]).toEqual([[], true]);
});

it('the join refuses a missing, a foreign and a damaged part, and publishes nothing', async () => {
  const [data, file] = [newData(), tempFile(squares(30))];
  const refusal = async (...args: string[]) => {
    const { code, stderr } = await cli('ingest', '--join', '--data', data, ...args);
    expect([code, stored(data)]).toEqual([1, {}]);
    return stderr;
  };
  expect((await cli('ingest', file, '--chunk', '2/2', '--data', data)).stdout).toContain('Chunk 2/2: 15 rows');
  expect(await refusal()).toContain('lacks the part 1/2');
  await ingestChunk([tempFile(squares(31))], { index: 1, count: 2 }, { data });
  expect(await refusal()).toContain('different files');
  const { part } = await ingestChunk([file], { index: 1, count: 2 }, { data });
  const bytes = readFileSync(part);
  writeFileSync(part, Buffer.from(bytes.toString('latin1').replace('boundary', 'boundarx'), 'latin1'));
  expect(await refusal(file)).toContain(`${part} is damaged`);
  writeFileSync(part, bytes);
  expect((await cli('ingest', file, '--join', '--data', data)).stdout).toContain('30 published');
});
