// Small made-up GeoTIFFs, a server for them, and what `observe` makes of them.

import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dateOf, UNDATED } from '../../src/fields/days.js';
import { DataFolder, type ObserveOptions, observe, removeSeries } from '../../src/index.js';
import { later, tempFile } from './files.js';
import { type TiffOptions, tiffBytes } from './tiff.js';

export const ALL = ['mean', 'min', 'max', 'stdev', 'sum'];

export function tiffFile(options: TiffOptions, name = 'values.tif') {
  return tempFile(tiffBytes(options), name);
}

/** Serves one file at every path, and counts what it sends. `failures` is how many requests it turns down first. */
export async function rangeServer(content: Buffer, { ranges = true, failures = 0 } = {}) {
  const state = { url: '', bytes: 0, requests: 0, content };
  const server = createServer((request, response) => {
    if (state.requests++ < failures) return void response.writeHead(503).end();
    const { content: all } = state;
    const [, first, last] = ((ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '')) || []).map(Number);
    const part = first === undefined ? all : all.subarray(first, last! + 1);
    if (first !== undefined)
      response.writeHead(206, { 'content-range': `bytes ${first}-${first + part.length - 1}/${all.length}` });
    state.bytes += part.length;
    response.end(part);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  later(() => server.close().closeAllConnections());
  state.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  return state;
}

/** Observes a series, and deletes it again. `fields` has the readings of each field by its id, with values by their statistics. */
export async function observed(
  data: string,
  sources: string[],
  { slug = 'fields', ...options }: Partial<ObserveOptions> & { slug?: string } = {},
) {
  const report = await observe(slug, sources, { data, name: 'made-up', ...options });
  const folder = new DataFolder(data);
  const { release, series } = folder.collections.get(slug)!;
  const own = series.get('made-up')!;
  const { info } = own;
  const fields: Record<string, Record<string, any>[]> = {};
  const ids = new Map([...release.attributes()].flat().map(({ fid, id }) => [fid, id]));
  for (const { fid, day, coverage, values } of [...own.batches()].flat()) {
    const named = Object.fromEntries(info.statistics.map((name, i) => [name, values[i]]));
    fields[ids.get(fid)!] ??= [];
    fields[ids.get(fid)!]!.push({ ...(day === UNDATED ? {} : { date: dateOf(day) }), coverage, ...named });
  }
  folder.close();
  removeSeries(data, slug, 'made-up');
  return { fields, info, notes: report.notes.join('\n') };
}
