import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import axe from 'axe-core';
import { beforeAll, expect, it } from 'vitest';
import { packageFile } from '../../src/package.js';
import { openPage } from '../support/browser.js';
import { feature, featureCollection, later, squares } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { portOf } from '../support/ports.js';
import { demoSeasons, getJson, ingestContent, startServer } from '../support/product.js';

let url: string;

beforeAll(async () => {
  ({ url } = await startServer(await demoSeasons()));
});

const drawn = (page) => page.waitForSelector('[data-state=drawn]');

async function middleOfMap(page) {
  await drawn(page);
  await page.locator('.frame').scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.locator('.frame').boundingBox();
  return [x + width / 2, y + height / 2] as const;
}

it('a person goes from the home page to a field on the map, follows its crop, and searches', async () => {
  const { page, problems } = await openPage(url, { permissions: ['clipboard-read', 'clipboard-write'] });
  const heading = () => page.locator('h1').textContent();
  await page.goto(url);
  await drawn(page);
  await page.getByRole('link', { name: 'Made-up fields of a plain', exact: true }).click();
  await page.getByRole('link', { name: 'Next' }).click();
  await page.getByText('Page 2 of 12').waitFor();
  await page.getByLabel('Crop', { exact: false }).and(page.locator('select')).selectOption('110');
  await page.getByRole('button', { name: 'Filter' }).click();
  await page.getByRole('link', { name: 'Show all' }).waitFor();
  expect(new Set(await page.locator('#fields td:nth-child(2)').allTextContents())).toEqual(new Set(['Winter wheat']));
  await page.getByRole('link', { name: 'Show all' }).click();

  const middle = await middleOfMap(page);
  await page.mouse.move(...middle);
  const [title, crop] = (await page.locator('.maplibregl-popup').textContent())!.split(' · ');
  await page.mouse.click(...middle);
  await page.waitForURL(/doc\/field/);
  expect(await heading()).toBe(title);
  await page.getByRole('button', { name: 'Copy' }).click();
  expect(await page.evaluate('navigator.clipboard.readText()')).toBe(
    `${url}id/field/demo-plain/${title!.split(' ')[1]}`,
  );
  const centre = await page.getByText(/° *.N,/).textContent();
  await page.locator('.facts').getByRole('link', { name: crop, exact: true }).first().click();
  await drawn(page);
  expect(await heading()).toBe(crop);

  await page.getByRole('searchbox').fill(centre!);
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: title!.split(' ')[1], exact: true }).click();
  await page.getByRole('link', { name: 'Query this' }).click();
  await page.getByText(/^\d\d rows/).waitFor();
  expect(problems).toEqual([]);
});

it('the editor runs every example, completes our terms, shares links, and marks errors', async () => {
  const { page, problems } = await openPage(url);
  await page.goto(`${url}sparql`);
  const editor = page.getByRole('textbox', { name: 'Query' }).and(page.locator('.cm-content'));
  const retype = async (text: string) => {
    await editor.press('Control+A');
    await page.keyboard.insertText(text);
  };
  await editor.waitFor();
  const examples = await page.locator('#examples a').all();
  expect(examples.length).toBeGreaterThanOrEqual(10);
  for (const example of examples) {
    await example.click();
    expect(await page.locator('#results:not([aria-busy]) > :first-child').textContent()).toMatch(
      /^([1-9][\d,]* rows?|A graph)/,
    );
    if ((await page.locator('#results .wkt').count()) > 0) await drawn(page);
  }

  await retype('SELECT (COUNT(*) AS ?n) { ?f ?p ?o . ?f ');
  await page.keyboard.type('fg:cropNameE');
  await page.getByRole('option', { name: 'fg:cropNameEn' }).click();
  await page.keyboard.type(' ?name');
  await page.keyboard.insertText(' }');
  await page.keyboard.press('Control+Enter');
  await page.getByRole('cell', { name: '0', exact: true }).waitFor();
  await page.goto(page.url());
  expect(await editor.textContent()).toContain('?f fg:cropNameEn ?name');
  expect(problems).toEqual([]);

  await retype('SELECT *\nWHERE { ?s ?p }');
  await page.getByRole('button', { name: 'Run' }).click();
  expect(await page.getByRole('alert').textContent()).toContain('line 2, column 15');
  expect(await page.locator('.cm-lintRange-error').textContent()).toBe('}');
});

it.each([
  ['JavaScript', { javaScriptEnabled: false }, []],
  ['WebGL', {}, ['--disable-3d-apis']],
])('without %s, a field is drawn among its neighbours and a query runs', async (_, options, flags) => {
  const { page, problems } = await openPage(url, options, flags);
  await page.goto(`${url}id/field/demo-plain/900`, { waitUntil: 'networkidle' });
  expect([await page.locator('.sketch .chosen').isVisible(), await page.locator('canvas').count()]).toEqual([true, 0]);
  expect(await page.locator('.sketch path').count()).toBeGreaterThan(5);
  await page.goto(`${url}sparql`);
  await page.getByRole('button', { name: 'Run' }).click();
  await page.getByText('2 rows.').waitFor();
  expect(problems).toEqual([]);
});

it.each([
  ['light', 1280],
  ['dark', 390],
])(
  'axe finds no serious violation on any kind of page, %s and %i wide',
  async (colorScheme, width) => {
    const { page } = await openPage(url, { colorScheme, viewport: { width, height: 800 } });
    const { paths } = await getJson(`${url}openapi.json`);
    const examples = Object.entries<any>(paths).flatMap(([path, { get }]) => {
      const example = (_, name) => (name === 'ext' ? 'html' : get.parameters.find((p) => p.name === name).example);
      return get.responses[200]?.content['text/html'] && path !== '/concept'
        ? path.slice(1).replace(/\{(\w+)\}/g, example)
        : [];
    });
    expect(examples.length).toBeGreaterThan(15);
    for (const path of [
      ...examples,
      'search?q=1',
      'doc/concept/demo-plain-crops/110.html',
      'sparql?query=SELECT*{?s?p?o}LIMIT 3',
    ]) {
      await page.goto(url + path);
      if ((await page.locator('[data-map]').count()) > 0) await page.waitForSelector('.toggle');
      if (path.startsWith('sparql')) await page.waitForSelector('.cm-content');
      await page.evaluate(axe.source);
      // The rows of a table, and the sections of the API's page, repeat one pattern.
      const { violations } = await page.evaluate<any>(
        "axe.run({ exclude: [['tr:nth-child(n+6), .routes > :nth-child(n+4)']] }, { resultTypes: ['violations'] })",
      );
      const serious = violations.filter(({ impact }) => /serious|critical/.test(impact));
      expect(
        serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        path,
      ).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(width);
    }
  },
  240_000,
);

it('markup and javascript: URLs stay text on the pages and on the map', async () => {
  const bad = '</script><img src=x onerror=alert(1)>"\'';
  const properties = { 'crop:code': bad, 'crop:name': bad, 'crop:code_list': 'javascript:alert(1)', [bad]: bad };
  const about = {
    title: bad,
    description: bad,
    attribution: bad,
    license: `${bad} <javascript:alert(1)>`,
    provider: 'x <javascript:alert(1)>',
  };
  const { data } = await ingestContent(featureCollection([feature(bad, properties)], about));
  const server = await startServer(data, { limits: { workers: 1 } });
  const { page, problems } = await openPage(server.url);
  const id = encodeURIComponent(bad);
  const query = encodeURIComponent(
    'SELECT * { ?f fg:cropName ?name ; geo:hasGeometry/geo:asWKT ?wkt BIND (<javascript:alert(1)> AS ?iri) }',
  );
  for (const path of [
    '',
    'id/collection/fields',
    `id/field/fields/${id}`,
    `id/concept/fields-crops/${id}`,
    `search?q=${id}`,
    `sparql?query=${query}`,
  ]) {
    await page.goto(server.url + path);
    await page.mouse.move(...(await middleOfMap(page)));
    expect(await page.locator('.maplibregl-popup').textContent(), path).toContain(bad);
    expect(await page.locator('img[src=x], a[href^="javascript"]').count(), path).toBe(0);
  }
  expect(problems).toEqual([]);
});

it('the background map is fetched only once the reader turns it on, or if the publisher has', async () => {
  const image = readFileSync(packageFile('docs/collection.png'));
  const host = createServer((_, response) =>
    response.writeHead(200, { 'access-control-allow-origin': '*' }).end(image),
  );
  await once(host.listen(0, '127.0.0.1'), 'listening');
  later(() => host.close().closeAllConnections());
  const { data } = await ingestContent(feature('1'));
  const configure = (on: boolean) =>
    writeFileSync(
      join(data, 'config.yaml'),
      `basemap: { tiles: "http://127.0.0.1:${portOf(host)}/{z}/{x}/{y}", default: ${on} }`,
    );
  configure(false);
  const server = await startServer(data, { limits: { workers: 1 } });
  const { page, problems } = await openPage(server.url);
  await page.goto(server.url);
  await drawn(page);
  expect(problems).toEqual([]);
  await Promise.all([once(host, 'request'), page.getByLabel('Background map').check()]);

  configure(true);
  server.service.refresh();
  const fresh = await page.context().newPage();
  await fresh.goto(server.url);
  expect(await fresh.getByLabel('Background map').isChecked()).toBe(true);
});

it("a chart's labels stay on a narrow page, however long they are", async () => {
  const { data } = await ingestContent(squares(1), { collection: 'farm' });
  await observeRows(data, 'farm', 'energy', [
    ['1', 1e9, '2024-05-01'],
    ['1', 2.2e9, '2025-05-01'],
  ]);
  const server = await startServer(data, { limits: { engine: 'none' } });
  const { page } = await openPage(server.url, { viewport: { width: 340, height: 700 } });
  await page.goto(`${server.url}id/field/farm/1`);
  const lefts = await page
    .locator('.lines text')
    .evaluateAll((all) => all.map((text) => text.getBoundingClientRect().left));
  expect(lefts.length).toBeGreaterThan(3);
  expect(Math.min(...lefts)).toBeGreaterThan(0);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
});
