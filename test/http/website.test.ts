import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readCoordinates } from '../../src/geo/coordinates.js';
import { examplesFor } from '../../src/pages/examples.js';
import { readConfig } from '../../src/store/config.js';
import { feature, featureCollection, square, squares, tempFolder } from '../support/files.js';
import { get, getJson, ingestContent, post, startServer } from '../support/product.js';

let server;
let data: string;

beforeAll(async () => {
  const crop = (n: number) =>
    n % 2 === 0 ? { 'crop:code': '1', 'crop:name': 'Vårbyg' } : { 'crop:code': '2', 'crop:name': 'Blé tendre' };
  const many = Array.from({ length: 700 }, (_, n) => feature(`f${n}`, crop(n), square(n)));
  const odd = [feature('twice', { flik: 'DETHLIAL51254P01' }, square(800)), feature('twice', {}, square(801))];
  ({ data } = await ingestContent(featureCollection([...many, ...odd])));
  server = await startServer(data, { limits: { workers: 1 } });
});

const page = async (path: string) => (await get(server.url + path, 'text/html')).text();
const linked = (html: string) =>
  [...html.matchAll(/<tr><td><a href="\/id\/(?:field\/fields|concept)\/([^"]+)/g)].map(([, id]) => id);

it.each([
  [
    '52.1, 5.2',
    [
      [5.2, 52.1],
      [52.1, 5.2],
    ],
  ],
  ['52,1 105,2', [[105.2, 52.1]]],
  ['5.2,-152.1', [[-152.1, 5.2]]],
  ['5.5 W 52.25 S', [[-5.5, -52.25]]],
  ['N 52.25 E 5.5', [[5.5, 52.25]]],
  ['52°15′00″N 5°30′E', [[5.5, 52.25]]],
  ['500000 5700000', []],
  ['wheat', []],
])('the coordinates %s are read', (text, places) => {
  expect(readCoordinates(text)).toEqual(places);
});

it.each([
  ['f12', ['f12']],
  ['dethli al51254p01', [expect.stringMatching(/^twice~/)]],
  ['twice', [expect.stringMatching(/^twice~/), expect.stringMatching(/^twice~/)]],
  ['BLE', ['fields-crops/2']],
  ['52.0005, 5.0045', ['f2']],
  ['5.0045 52.0005', ['f2']],
  ['51.996, 5.0005', ['f0', 'f1']],
  ['no\0thing', []],
])('a search for %j finds %j', async (text, found) => {
  expect(linked(await page(`search?q=${encodeURIComponent(text)}`))).toEqual(found);
});

it.each([
  ['crop=2', (n) => n % 2 === 1],
  ['id=f1&crop=', (n) => `${n}`.startsWith('1')],
  ['id=f&crop=1', (n) => n % 2 === 0],
])("a collection's list, filtered by %s, pages through exactly those fields", async (query, test) => {
  const ids: string[] = [];
  for (let next = `${server.url}doc/collection/fields.geojson?${query}`; next; ) {
    const { features, links } = await getJson(next);
    ids.push(...features.map(({ id }) => id));
    next = links[0]?.href;
  }
  expect(ids.sort()).toEqual(
    Array.from({ length: 700 }, (_, n) => (test(n) ? `f${n}` : []))
      .flat()
      .sort(),
  );
});

it("a field's page has units, and describes it to search engines", async () => {
  const html = await page('doc/field/fields/f2.html');
  expect(html).toContain('<dt>Area</dt><dd>0.76\u00a0ha</dd>');
  expect(JSON.parse(/ld\+json">(.*?)<\/script>/.exec(html)![1]!)).toMatchObject({
    '@type': 'Place',
    '@id': `${server.url}id/field/fields/f2`,
    latitude: 52.0005,
    longitude: 5.0045,
  });
});

it('every example query has an answer on one field with no properties', async () => {
  const { url, service } = await startServer((await ingestContent(squares(1))).data, { limits: { workers: 1 } });
  for (const [title, query] of examplesFor(service.publication.site)) {
    expect(
      (await (await post(url, query, 'text/csv, text/turtle')).text()).trim().split('\n').length,
      title,
    ).toBeGreaterThan(1);
  }
});

describe('the configuration', () => {
  it("gives a running server the publisher's name, logo, contact and background map", async () => {
    writeFileSync(join(data, 'logo.png'), 'made-up image');
    const yaml =
      'title: Mårk <b>\npublisher: { name: Agency, email: a@example.org, logo: logo.png }\nbasemap: { tiles: "https://maps.example/{z}/{x}/{y}.png" }';
    writeFileSync(join(data, 'config.yaml'), Buffer.from(`\ufeff${yaml}`, 'utf16le'));
    server.service.refresh();
    const [home, logo] = [await get(server.url, 'text/html'), await get(`${server.url}logo`)];
    expect(await home.text()).toMatch(/<h1>Mårk &lt;b&gt;<\/h1>.*Published by Agency.*mailto:a@example.org/s);
    expect(home.headers.get('content-security-policy')).toContain("connect-src 'self' https://maps.example;");
    expect([logo.headers.get('content-type'), await logo.text()]).toEqual(['image/png', 'made-up image']);
  });

  it.each([
    ['title: a\npublisher:\n  nmae: b', /line 3: "publisher.nmae" is not a known key/],
    ['publisher:\n  url: javascript:alert(1)', /line 2: "publisher.url" must be a web address/],
    ['publisher:\n  logo: gone.png', /line 2: "publisher.logo".*gone.png is none/],
    ['title: [', /line 1: this is not valid YAML/],
  ])('names the line of the mistake in %j', (yaml, message) => {
    const folder = tempFolder();
    writeFileSync(join(folder, 'config.yaml'), yaml);
    expect(() => readConfig(folder)).toThrow(message);
  });
});
