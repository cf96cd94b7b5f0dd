import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fingerprint, Seen } from '../../src/read/seen.js';
import { ingestFile, newData, stored } from '../support/product.js';
import { arcGis, arcGisError } from '../support/services/arcgis.js';
import { fetched, idsUpTo, type Quirks } from '../support/services/layer.js';
import { ogcApi } from '../support/services/ogc-api.js';
import { exceptionReport, wfs } from '../support/services/wfs.js';

const SERVICES = [
  ['OGC API Features', ogcApi, JSON.stringify({ code: 'NoApplicableCode', description: 'the database is gone' })],
  ['WFS', wfs, exceptionReport('the database is gone')],
  ['ArcGIS', arcGis, arcGisError(500, 'the database is gone')],
  [
    'ArcGIS without pagination',
    (quirks) => arcGis({ ...quirks, noPagination: true }),
    arcGisError(500, 'the database is gone'),
  ],
] as const;

const cut = (response, body: string) =>
  response.writeHead(200).write(body.slice(0, body.length / 2), () => response.destroy()) || true;

describe.each(SERVICES)('%s', (_, start: (quirks: Quirks) => Promise<any>, error) => {
  it('is fetched whole at any cap, with or without a total', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 30 }),
        fc.integer({ min: 1, max: 12 }),
        fc.boolean(),
        async (count, cap, noTotal) => {
          expect((await fetched((await start({ count, cap, noTotal })).url)).ids).toEqual(idsUpTo(count));
        },
      ),
      { numRuns: 20 },
    );
  });

  it('is asked again for a page that fails, is cut, is an error with the status 200, or stalls', async () => {
    const faults = new Map<number, (response, body: string) => unknown>([
      [5, (response) => response.writeHead(503).end()],
      [10, cut],
      [15, (response) => response.end(error)],
      [20, (response, body) => response.end(body.slice(0, -100))],
      [25, (response) => response.writeHead(200).write(' ') || true],
    ]);
    const fail = (response, offset: number, body: string) =>
      faults.get(offset)?.(response, body) && faults.delete(offset);
    const [flaky, sound] = [await start({ count: 30, cap: 5, fail }), await start({ count: 30, cap: 5 })];
    expect((await fetched(flaky.url, { retries: 2, stallTimeout: 1 })).text).toBe((await fetched(sound.url)).text);
    expect(faults.size).toBe(0);
  });

  it.each([
    [(response) => response.writeHead(502).end(), /after 10 of 25 features, the server answers 502/],
    [(response) => response.end(error), /after 10 of 25 features, the service answers "the database is gone"/],
    [cut, /after 10 of 25 features, the answer broke off/],
  ])('that fails on the way (%#) leaves nothing', async (fault, message) => {
    const { url } = await start({ fail: (response, offset, body) => offset >= 10 && fault(response, body) });
    const data = newData();
    await expect(fetched(url, { data })).rejects.toThrow(message);
    expect(existsSync(data)).toBe(false);
  });

  it('is refused while its total keeps changing', async () => {
    await expect(fetched((await start({ count: 60, shrinking: true })).url)).rejects.toThrow(
      /total changed from \d+ to \d+/,
    );
  });

  it('stops when it is interrupted, and has said how far it was', async () => {
    const [controller, data, seen] = [new AbortController(), newData(), new Set()];
    const { url } = await start({ fail: (_, offset) => offset >= 20 && !controller.abort(new Error('Interrupted')) });
    const onProgress = ({ stage, done, total, unit }) => seen.add(`${stage} ${done}/${total} ${unit}`);
    await expect(fetched(url, { data, signal: controller.signal, onProgress })).rejects.toThrow(/^Interrupted$/);
    expect([existsSync(data), seen.has('fetching 20/25 features')]).toEqual([false, true]);
  });

  it('gives a release only when it has changed, and retires nothing when it is not whole', async () => {
    let broken = false;
    const { url, fields } = await start({
      fail: (response, offset) => broken && offset >= 10 && response.writeHead(500).end(),
    });
    const { data, fields: published, info } = await ingestFile(url);
    expect(published.map(({ id }) => id)).toEqual(idsUpTo(25));
    expect(published[1]).toMatchObject({ properties: { crop: 'Blé & <orge>', code: '011', ha: 1.5 } });
    expect(published[0]!.shape.parts[0]![0]!.map(Math.round).slice(0, 2)).toEqual([5, 52]);
    expect(info.about).toMatchObject({
      title: expect.stringMatching(/parcels/i),
      license: { name: expect.stringMatching(/^CC/) },
    });
    expect(info.columns.map(({ name }) => name).join()).not.toMatch(/time|limit|number/i);
    expect((await ingestFile(url, { data })).report.unchanged).toBe(true);
    fields.pop();
    const cache = () => readdirSync(join(data, 'cache/downloads'), { recursive: true });
    const before = cache();
    broken = true;
    await expect(ingestFile(url, { data, retries: 0 })).rejects.toThrow('500');
    expect([stored(data).parcels!.fields.length, cache()]).toEqual([25, before]);
    broken = false;
    expect((await ingestFile(url, { data })).report.collections).toMatchObject([
      { slug: 'parcels', changes: { retired: 1, changed: 0 } },
    ]);
  });
});

describe('a service that pages badly', () => {
  it.each([
    ['has no next links', () => ogcApi({ link: null })],
    ['has neither links nor a total', () => ogcApi({ link: null, noTotal: true })],
    ['links to the same page', () => ogcApi({ link: (_, own) => own })],
    ['refuses a large limit', () => ogcApi({ maxLimit: 20 })],
    ['caps its total', () => ogcApi({ cappedTotal: true })],
    ['caps its hits', () => wfs({ cappedTotal: true, lazyTotal: true, noLinks: true })],
    ['has no key to order by', () => wfs({ noKey: true })],
    ['must be told an order', () => wfs({ unstable: true })],
    ['gives all only at once', () => ogcApi({ count: 1005, cap: 2000, ignoresOffset: true })],
    ['ignores startIndex but has no cap', () => wfs({ count: 1005, cap: 2000, ignoresOffset: true })],
    ['says that it pages, and does not', () => arcGis({ ignoresOffset: true })],
    ['ignores orderByFields', () => arcGis({ unstable: true })],
  ])('is fetched whole if it %s', async (_, start) => {
    const { url, fields } = await start();
    expect((await fetched(url)).ids).toEqual(idsUpTo(fields.length));
  });

  it.each([
    [
      'ignores the offset',
      () => ogcApi({ ignoresOffset: true }),
      'after 10 of 25 features it gives the same ones again',
    ],
    ['ignores it and has no total', () => ogcApi({ ignoresOffset: true, noTotal: true }), 'the same ones again'],
    ['ignores startIndex', () => wfs({ ignoresOffset: true, noLinks: true }), 'after 10 of 25 features'],
    [
      'ignores it and says nothing',
      () => wfs({ ignoresOffset: true, noLinks: true, noTotal: true }),
      'the same ones again',
    ],
    ['ignores it and caps its hits', () => wfs({ ignoresOffset: true, cappedTotal: true }), 'the same ones again'],
    ['has no stable order', () => ogcApi({ unstable: true }), /so \d are missing.*order is not stable/],
    ['has neither that nor a total', () => ogcApi({ unstable: true, noTotal: true }), 'order is not stable'],
  ])('is refused if it %s, unless --partial is given', async (_, start, message) => {
    const { url } = await start();
    await expect(fetched(url)).rejects.toThrow(message);
    const { ids, notes } = await fetched(url, { partial: true });
    expect([ids.length >= 10, new Set(ids).size]).toEqual([true, ids.length]);
    expect(notes.join()).toContain('only a part');
  });

  it('gives the same file each time, though it makes up new ids', async () => {
    const { url } = await wfs({ noKey: true });
    for (const source of [url, `${url}?outputFormat=application/json`])
      expect((await fetched(source)).sha256).toBe((await fetched(source)).sha256);
  });

  it('is refused, and not read for ever, if it gives one page again with other ids', async () => {
    let id = 0;
    const fail = (response, _, body) => response.end(body.replaceAll('"Feature",', () => `"Feature","id":${id++},`));
    await expect(fetched((await ogcApi({ ignoresOffset: true, noTotal: true, fail })).url)).rejects.toThrow(
      'the same ones again',
    );
  });

  it('is refused if an exception ends its page', async () => {
    const truncated = `<wfs:truncatedResponse>${exceptionReport('out of time')}</wfs:truncatedResponse></wfs:FeatureCollection>`;
    const { url } = await wfs({
      noTotal: true,
      fail: (response, _, body) => response.end(body.replace('</wfs:FeatureCollection>', truncated)),
    });
    await expect(fetched(url)).rejects.toThrow('the service answers "out of time"');
  });
});

it('the set of features seen holds what a Set does', () => {
  const [seen, texts] = [new Seen(), Array.from({ length: 5000 }, (_, n) => String(n))];
  for (const text of texts) if (text.includes('7')) seen.add(fingerprint(text));
  expect(texts.filter((text) => seen.has(fingerprint(text)))).toEqual(texts.filter((text) => text.includes('7')));
});
