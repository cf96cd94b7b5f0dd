import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { summaryLines } from '../../src/cli/summary.js';
import { check, edit, type IngestOptions, ingest, ingestChunk, joinChunks } from '../../src/index.js';
import { delivery, MAPPING, mappingFile, rowsOf } from '../support/farmers.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { ingestFile, newData, stored } from '../support/product.js';

const MAPPED = ['crop:code', 'hcat:code', 'soil'];
const UNNAMED = MAPPING.replace('collection: farms\n', '');
const names = ({ info }: { info: { columns: { name: string }[] } }) => info.columns.map(({ name }) => name);

async function firstYear(options: Partial<IngestOptions> = {}, text = MAPPING, file = delivery(2024)) {
  const mapping = mappingFile(text);
  return { ...(await ingestFile(file, { mapping, ...options })), mapping };
}

/** What an earlier version left: the name of the mapping, and no copy. */
function forget(data: string, name?: string) {
  const catalogue = JSON.parse(readFileSync(join(data, 'catalogue.json'), 'utf8'));
  for (const collection of catalogue.collections) {
    delete collection.memory;
    if (name) collection.releases[0].mapping.name = name;
  }
  writeFileSync(join(data, 'catalogue.json'), JSON.stringify({ ...catalogue, format: 1 }));
}

describe('the mapping is used again, with its table, after its folder has gone', () => {
  it.each<[string, () => string, Partial<IngestOptions>]>([
    ['--collection', () => delivery(2025, 'x.geojson'), { collection: 'farms' }],
    ["the file's name", () => delivery(2025, 'Farms.geojson'), {}],
    ["the name of last year's file", () => delivery(2025, 'parcels_2024.geojson'), {}],
    ['that name with this year in it', () => delivery(2025), {}],
    ["the file's metadata", () => delivery(2025, 'x.geojson', { collection: 'farms' }), {}],
    ['a column', () => delivery(2025, 'x.geojson', {}, { collection: 'farms' }), {}],
  ])('in a collection that is named by %s', async (_, file, options) => {
    const { data, mapping } = await firstYear({ attribution: 'Made-up agency' });
    rmSync(dirname(mapping), { recursive: true });
    const second = await ingestFile(file(), { data, ...options });
    expect(Object.keys(second.collections)).toEqual(['farms']);
    expect(second.fields[0]!.properties).toEqual({ 'crop:code': 'w77x', 'hcat:code': 3301010101, soil: 'clay' });
    expect(second.info.about).toEqual({
      title: 'Made-up farms',
      license: { name: 'CC0-1.0' },
      attribution: 'Made-up agency',
    });
    expect(summaryLines(second.report)).toContain(
      '  Remembered from before: mapping farms.yaml, title, licence, attribution',
    );
    expect(check(data)).toMatchObject({ ok: true, notes: [] });
  });
});

it('chunks use the remembered mapping, and the join refuses chunks that were made without it', async () => {
  const { data } = await firstYear({ license: 'CC-BY-4.0' });
  const file = delivery(2025, 'x.geojson', { collection: 'farms' });
  for (const index of [0, 1]) await ingestChunk([file], { index, count: 2 }, { data });
  expect((await joinChunks([file], { data })).collections[0]!.recalled).toEqual(['mapping', 'title', 'license']);
  expect(names(stored(data).farms!)).toEqual(MAPPED);

  const late = newData();
  await ingestChunk([file], { index: 0, count: 1 }, { data: late });
  await firstYear({ data: late });
  await expect(joinChunks([], { data: late })).rejects.toThrow('farms remembers a mapping');
});

it('--no-mapping names the columns that become public, keeps the description, and lasts', async () => {
  const { data } = await firstYear();
  const { report, info } = await ingestFile(delivery(2025), { data, collection: 'farms', mapping: false });
  expect(summaryLines(report)).toContain(
    '  The mapping farms.yaml is dropped. These columns become public: NR, CROP, SOIL, OWNER',
  );
  expect(info.about).toEqual({ title: 'Made-up farms', license: { name: 'CC0-1.0' } });
  expect(names(await ingestFile(delivery(2026), { data, collection: 'farms' }))).toContain('OWNER');
});

it('an edit to the mapping counts, unless it would publish more', async () => {
  const { data, mapping } = await firstYear();
  writeFileSync(mapping, MAPPING.replace(/ {2}soil.*\n/, ''));
  expect(names(await ingestFile(delivery(2025), { data }))).toEqual(['crop:code', 'hcat:code']);
  writeFileSync(mapping, MAPPING.replace('crop:code: CROP', 'crop:code: OWNER'));
  const third = await ingestFile(delivery(2026), { data });
  expect(third.fields[0]!.properties).toEqual({ 'crop:code': 'm88x', 'hcat:code': 3301010600 });
  expect(summaryLines(third.report).join()).toContain(
    'would publish more in crop:code, soil, so the kept copy is used',
  );
});

it("the variant is chosen afresh, and a fixed season is not taken for another year's file", async () => {
  const text = `${MAPPING}season: "{variant}"\nvariants:\n  2024:\n  2025: { columns: { soil: null } }\n  2026:\n`;
  const { data } = await firstYear({}, text);
  const second = await ingestFile(delivery(2025), { data });
  expect([second.report.collections[0]!.season, names(second)]).toEqual([2025, ['crop:code', 'hcat:code']]);
  await expect(ingest([delivery(2026, 'farms.geojson')], { data })).rejects.toThrow('Choose one with --variant');
  expect(names(await ingestFile(delivery(2026, 'farms.geojson'), { data, season: 2026 }))).toEqual(MAPPED);

  const fixed = await firstYear({}, `${MAPPING}season: 2024\n`);
  await expect(ingest([delivery(2025)], { data: fixed.data })).rejects.toThrow('is for the season 2024');
});

it('rows that would get round a mapping are refused', async () => {
  const { data } = await firstYear({ collection: 'mine' }, UNNAMED);
  await expect(ingest([delivery(2025)], { data })).rejects.toThrow('use --collection mine');
  const mixed = featureCollection([
    ...rowsOf(2025, { collection: 'mine' }),
    feature(1, { collection: 'b' }, square(9)),
  ]);
  await expect(ingest([tempFile(mixed)], { data })).rejects.toThrow('mine remembers the mapping farms.yaml');
  await expect(ingest([delivery(2025, 'mine.geojson'), delivery(2025, 'b.geojson')], { data })).rejects.toThrow(
    'one at a time',
  );
  expect(Object.keys(stored(data))).toEqual(['mine']);
});

it('a file that names another collection goes there, although it is called like the source of one with a mapping', async () => {
  const { data } = await firstYear();
  await ingest([delivery(2024, 'other.geojson')], { data, collection: 'other' });
  const { report } = await ingestFile(delivery(2025, undefined, { collection: 'other' }), { data });
  expect(report.collections).toMatchObject([{ slug: 'other', recalled: [] }]);
});

it('a file that has only its name in common with such a source is a new collection', async () => {
  const { data } = await firstYear();
  const { report } = await ingestFile(tempFile(featureCollection([feature(1, { a: 1 })]), 'parcels_2025.geojson'), {
    data,
  });
  expect(report.collections).toMatchObject([{ slug: 'parcels_2025', recalled: [] }]);
  await expect(ingest([delivery(2026, undefined, {}, { SOIL: undefined })], { data })).rejects.toThrow(
    /^The remembered mapping farms.yaml of farms, line 8: the source has no column "SOIL".*--mapping/s,
  );
});

it("the publisher's licence holds against the source's, and the source's own may change", async () => {
  const stating = (year: number, license: string) => delivery(year, 'a.geojson', { license });
  const { data } = await ingestFile(stating(2023, 'CC0-1.0'));
  const second = await ingestFile(stating(2024, 'CC-BY-4.0'), { data });
  expect(second.report.collections[0]!.memoryNotes).toEqual([
    'The licence was CC0-1.0, and the source now states CC-BY-4.0.',
  ]);
  expect((await ingestFile(delivery(2025, 'a.geojson'), { data })).info.about.license).toEqual({ name: 'CC-BY-4.0' });
  await edit('a', { data, license: 'ODbL-1.0' });
  const last = await ingestFile(stating(2026, 'CC-BY-4.0'), { data });
  expect(last.info.about.license).toEqual({ name: 'ODbL-1.0' });
  expect(last.report.collections[0]!.memoryNotes![0]).toContain('The source states the licence CC-BY-4.0');
});

it('what `edit` has said outlasts the same mapping, and not one that says something new', async () => {
  const { data, mapping } = await firstYear({}, `${MAPPING}identity: land\n`);
  await edit('farms', { data, title: 'Mine', license: 'ODbL-1.0', identity: 'id' });
  const second = await ingestFile(delivery(2025), { data });
  expect([second.info.about.title, second.report.collections[0]!.lineage]).toEqual(['Mine', undefined]);
  writeFileSync(mapping, MAPPING.replace('CC0-1.0', 'CC-BY-4.0'));
  expect((await ingestFile(delivery(2026), { data, mapping })).info.about).toEqual({
    title: 'Mine',
    license: { name: 'CC-BY-4.0' },
  });
});

it('a collection of format 1 keeps its description, and refuses new columns while its mapping is unknown', async () => {
  const { data, mapping } = await firstYear({ provider: 'Made-up agency' });
  forget(data);
  await expect(ingest([delivery(2025)], { data, collection: 'farms' })).rejects.toThrow(
    'these columns would become public: NR, CROP, SOIL, OWNER',
  );
  await edit('farms', { data, mapping });
  const second = await ingestFile(delivery(2025), { data });
  expect([names(second), second.info.about.providers]).toEqual([MAPPED, [{ name: 'Made-up agency' }]]);
});

it('a collection of format 1 that was made with a shipped mapping gets that again', async () => {
  const row = { gewascode: 233, gewas: 'Tarwe', category: 'Bouwland', OWNER: 'Someone' };
  const file = (jaar: number) =>
    tempFile(featureCollection([feature(undefined, { ...row, jaar })]), `brp${jaar}.geojson`);
  const { data, info } = await ingestFile(file(2024), { mapping: 'nl' });
  forget(data, 'nl.yaml');
  expect(names(await ingestFile(file(2025), { data }))).toEqual(names({ info }));
});
