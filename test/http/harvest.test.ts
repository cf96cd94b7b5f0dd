import { XMLSerializer } from '@xmldom/xmldom';
import { beforeAll, describe, expect, it } from 'vitest';
import { feature, squares } from '../support/files.js';
import { askOai, harvest, OAI_ERRORS } from '../support/oai.js';
import { get, getJson, ingestContent, startServer } from '../support/product.js';
import { fetchRdf, lines, parseRdf } from '../support/rdf.js';

const ODD = 'a/b +&<ü%';
let url: string;
let report;

beforeAll(async () => {
  // With its own record, the first collection fills a page exactly.
  const { data } = await ingestContent(squares(999), { collection: 'a' });
  await ingestContent(squares(1500), { data, collection: 'a-1' });
  ({ report } = await ingestContent(feature(ODD, { note: '<b>' }), {
    data,
    collection: 'b',
    title: 'Odd',
    license: 'Ask us',
  }));
  ({ url } = await startServer(data, { limits: { engine: 'none' } }));
});

it('an ingest says which metadata is missing, and where to set it', () => {
  expect(report.missing.map(({ what, where }) => `${what}: ${where}`)).toEqual([
    'description of b: --description, or "description" in a mapping',
    expect.stringMatching(/^address of the license of b: --license/),
    expect.stringMatching(/^name of the publisher: "publisher.name" in .*config.yaml$/),
    expect.stringMatching(/^email of the publisher/),
  ]);
});

describe('OAI-PMH', () => {
  it('lists every record once, in all, in a set and in a period', async () => {
    const headers = await harvest(url);
    expect([headers.length, new Set(headers.map(({ id }) => id)).size]).toEqual([2503, 2503]);
    expect(await harvest(url, 'set=a-1')).toEqual(headers.slice(1000, 2501));
    const { stamp } = headers.at(-1)!;
    expect(await harvest(url, `from=${stamp}&until=${stamp}`)).toEqual(
      headers.filter((header) => header.stamp === stamp),
    );
    expect(await harvest(url, `until=${stamp.slice(0, 10)}`)).toEqual(headers);
  });

  it("has a field's whole graph as a record, whatever its id", async () => {
    const [, field] = await harvest(url, 'set=b');
    const { all } = await askOai(
      url,
      `verb=GetRecord&metadataPrefix=rdf&identifier=${encodeURIComponent(url + field!.id)}`,
    );
    const record = new XMLSerializer().serializeToString(all('rdf:RDF')[0]!).replace(/xsi:schemaLocation="[^"]*"/, '');
    expect(lines(await parseRdf(record, 'application/rdf+xml'))).toEqual(lines(await fetchRdf(url + field!.id)));
    const dc = await askOai(url, 'verb=ListRecords&metadataPrefix=oai_dc&set=b');
    expect(dc.all('dc:title').map(({ textContent }) => textContent)).toEqual(['Odd', `Field ${ODD}`]);
  });

  it.each(OAI_ERRORS)('answers %j with %s', async (query, code) => {
    expect((await askOai(url, query!)).error).toBe(code);
  });
});

it('the sitemaps reach the page of every field', async () => {
  const listed = async (address: string) =>
    [...(await (await get(address)).text()).matchAll(/<loc>(.*?)</g)].map(([, found]) => found!);
  const index = /Sitemap: (.*)/.exec(await (await get(`${url}robots.txt`)).text())![1]!;
  const pages = (await Promise.all((await listed(index)).map(listed))).flat();
  const fields = pages.filter((page) => page.includes('/doc/field/'));
  expect(new Set(fields).size).toBe(2500);
  for (const page of [...pages.filter((other) => !fields.includes(other)), fields.at(-1)!])
    expect((await get(page, 'text/html', { redirect: 'manual' })).status, page).toBe(200);
  expect((await get(`${url}sitemap-a-2.xml`)).status).toBe(404);
});

it("a collection's page and its STAC Collection agree", async () => {
  const dataset = JSON.parse(
    /ld\+json">(.*?)<\/script>/.exec(await (await get(`${url}id/collection/b`, 'text/html')).text())![1]!,
  );
  const stac = await getJson(`${url}stac/b`);
  expect(dataset).toMatchObject({
    '@type': 'Dataset',
    name: stac.title,
    description: 'Odd: the boundaries of 1 agricultural field.',
  });
  expect(dataset.distribution.map(({ contentUrl }) => contentUrl)).toEqual(
    Object.values<any>(stac.assets).map(({ href }) => href),
  );
});
