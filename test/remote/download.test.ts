import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { squares } from '../support/files.js';
import { ingestFile, newData } from '../support/product.js';
import { stub } from '../support/stubs.js';

it('a URL is downloaded once', async () => {
  const { url, requests } = await stub((request, response) => {
    const known = request.headers['if-none-match'] === '"1"';
    response
      .writeHead(known ? 304 : 200, { etag: '"1"' })
      .end(known ? undefined : gzipSync(JSON.stringify(squares(2))));
  });
  const data = newData();
  expect((await ingestFile(url, { data })).fields).toHaveLength(2);
  expect((await ingestFile(url, { data })).report.unchanged).toBe(true);
  expect(requests).toHaveLength(2);
});
