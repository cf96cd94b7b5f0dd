import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { loadGdal } from '../../src/geo/gdal.js';
import { addVocabulary, ingest } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { feature, squares, tempFile, tempFolder } from '../support/files.js';
import { askOai, OAI_ERRORS } from '../support/oai.js';
import { outside, python } from '../support/outside.js';
import { get, newData, output, select, startServer, stored } from '../support/product.js';

let data: string;
let server;

beforeAll(async () => {
  await loadGdal();
  data = newData();
  for (const mapping of ['nl', 'dk', 'fr'])
    await ingest([outside(`data/sources/${mapping}`)], { data, mapping, variant: '2026' });
  await ingest([tempFile(feature('<a> ü'))], { data, collection: 'bare' });
  await ingest([tempFile(squares(250))], {
    data,
    collection: 'own',
    license: 'Ask us',
    provider: 'An office <https://example.org/>',
  });
  await addVocabulary(outside('data/code-lists/HCAT3.csv'), { data });
  server = await startServer(data, { limits: { workers: 1 } });
});

const rowsOf = (path: string) =>
  readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));

it('the documented query gives the cereal area that an independent calculation does', async () => {
  const query = /```sparql\n(.*?)```/s.exec(readFileSync(packageFile('docs/vocabularies.md'), 'utf8'))![1]!;
  const found = Object.fromEntries(
    (await select(server.url, query)).map(({ collection, hectares }) => [
      collection!.split('/').at(-1),
      Number(hectares),
    ]),
  );
  const expected = {};
  // EuroCrops' own tables say which Danish and French codes are cereals. It has no Dutch one here, so ours stands in.
  for (const [slug, column, table] of [
    ['dk', 'Afgkode', outside('data/sources/dk/dk_2019.csv')],
    ['fr', 'code_cultu', outside('data/sources/fr/fr_2018.csv')],
    ['nl', 'gewascode', packageFile('mappings/nl-hcat.csv')],
  ] as const) {
    const [source, folder] = [outside(`data/sources/${slug}`), tempFolder()];
    const name = readdirSync(source).find((file) => !file.endsWith('.csv'))!;
    await (slug === 'nl'
      ? output('cp', [join(source, name), folder])
      : output('bsdtar', ['-xf', join(source, name), '-C', folder]));
    const dataset = readdirSync(folder, { recursive: true, encoding: 'utf8' }).find((file) =>
      /(Marker.*shp|(PARCELLES_GRAPHIQUES|brp.*)\.gpkg)$/.test(file),
    )!;
    await output('ogr2ogr', [
      '-t_srs',
      'OGC:CRS84',
      '-select',
      column,
      join(folder, 'out.geojson'),
      join(folder, dataset),
    ]);
    const codes = rowsOf(table)
      .filter((cells) => /^330101\d{4}$/.test(cells.find((cell) => /^33\d{8}$/.test(cell)) ?? ''))
      .map(([code]) => code!);
    const hectares = await python('cereals', join(folder, 'out.geojson'), column, ...codes);
    if (hectares > 0) expected[slug] = expect.closeTo(hectares, 1);
  }
  expect(found).toEqual(expected);
  expect(Object.keys(found)).toEqual(expect.arrayContaining(['dk', 'fr']));
  for (const slug of ['nl', 'dk', 'fr'])
    expect(stored(data)[slug]!.fields.every(({ properties }) => properties['hcat:code'])).toBe(true);
});

it('the shipped links name only classes of HCAT, and concepts of AGROVOC by their labels', () => {
  const hcat = new Set(rowsOf(outside('data/code-lists/HCAT3.csv')).map(([, code]) => code));
  const agrovoc = new Map(
    rowsOf(outside('data/code-lists/agrovoc-crops.csv')).map(([label, iri]) => [iri!.split('/').at(-1), label]),
  );
  for (const [code, , target, label] of rowsOf(packageFile('vocab/hcat-agrovoc.csv')).slice(1))
    expect([hcat.has(code), agrovoc.get(target)]).toEqual([true, label]);
  for (const slug of ['nl', 'dk', 'fr'])
    for (const [, code] of rowsOf(packageFile(`mappings/${slug}-hcat.csv`)).slice(2))
      expect(hcat.has(code), code).toBe(true);
});

it.each([
  ['no configuration', ''],
  ['a publisher', 'publisher: { name: Agency, url: "https://example.org/", email: a@example.org }'],
])('the catalogue passes the DCAT-AP shapes, with %s', async (_, config) => {
  writeFileSync(join(data, 'config.yaml'), config);
  server.service.refresh();
  const turtle = await (await get(server.url, 'text/turtle')).text();
  const shapes = [
    'shacl/dcat-ap-SHACL',
    'shacl/ranges',
    'html/shacl/shapes',
    'html/shacl/range',
    'html/shacl/mdr-vocabularies.shape',
  ].map((name) => outside(`standards/dcat-ap-3.0.1/${name}.ttl`));
  expect((await python('shacl', tempFile(turtle), ...shapes)).violations).toEqual([]);
  if (config === '')
    expect(
      (await python('shacl', tempFile(turtle.replaceAll('dct:publisher', 'dct:relation')), shapes[0]!)).violations,
    ).toHaveLength(1);
});

it('Sickle harvests everything once, and PySTAC validates the STAC documents', async () => {
  const { records, sets, stac } = await python('harvest', server.url);
  const all = Object.entries(stored(data)).flatMap(([slug, { fields }]) => [
    `collection/${slug}`,
    ...fields.map(({ id }) => `field/${slug}/${encodeURIComponent(id)}`),
  ]);
  for (const identifiers of Object.values<string[]>(records))
    expect(identifiers.sort()).toEqual(all.map((path) => `${server.url}id/${path}`).sort());
  expect(sets).toEqual(['bare', 'dk', 'fr', 'nl', 'own']);
  for (const slug of sets) expect(stac[slug]).toEqual([expect.stringContaining('collection.json')]);
});

it("every kind of OAI-PMH answer validates against the protocol's schemas", async () => {
  const folder = tempFolder();
  const { token } = await askOai(server.url, 'verb=ListRecords&metadataPrefix=rdf&set=own');
  const queries = [
    ...['Identify', 'ListSets', 'ListMetadataFormats', `ListRecords&resumptionToken=${token}`].map(
      (verb) => `verb=${verb}`,
    ),
    ...['oai_dc', 'rdf'].flatMap((prefix) =>
      ['ListRecords', 'ListIdentifiers&from=2020-01-01', `GetRecord&identifier=${server.url}id/collection/nl`].map(
        (verb) => `metadataPrefix=${prefix}&verb=${verb}`,
      ),
    ),
    ...OAI_ERRORS.map(([query]) => query!),
  ];
  for (const [i, path] of ['/rdf.xsd', ...queries.map((query) => `?${query}`)].entries())
    writeFileSync(join(folder, `${i}`), await (await get(`${server.url}oai${path}`)).text());
  const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="${outside('standards/oai-pmh/all.xsd')}"/>
    <import namespace="http://www.w3.org/1999/02/22-rdf-syntax-ns#" schemaLocation="${join(folder, '0')}"/></schema>`;
  const files = queries.map((_, i) => join(folder, `${i + 1}`));
  const env = { ...process.env, XML_CATALOG_FILES: outside('standards/oai-pmh/catalog.xml') };
  await expect(
    output('xmllint', ['--nonet', '--noout', '--schema', tempFile(schema, 'all.xsd'), ...files], { env }),
  ).resolves.toBe('');
});
