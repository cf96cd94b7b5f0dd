// Slips that a publisher makes from one year to the next.
import { describe, expect, it } from 'vitest';
import { summaryLines } from '../../src/cli/summary.js';
import { edit, type IngestOptions, ingest } from '../../src/index.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { ingestFile, newData, stored } from '../support/product.js';
import { ingestYear, plot } from '../support/years.js';

const file = (name: string, properties: object, place = 0) =>
  tempFile(featureCollection([feature('1', properties, square(place))]), name);
const ROW = { crop: 'w', farmer_name: 'made-up' };
const columnsOf = ({ info }) => info.columns.map(({ name }) => name);

async function summary(data: string, plots: unknown[], options: Partial<IngestOptions>) {
  return summaryLines(await ingest([tempFile(featureCollection(plots))], { data, ...options })).join('\n');
}

describe('a column that was left out', () => {
  it.each(['Parcels-2025.json', 'parcels_2025_v2.geojson', 'parcels 2025 (1).geojsonl'])(
    'stays out of %s',
    async (name) => {
      const mapping = tempFile('collection: farms\ncolumns:\n  crop:code: crop\n', 'm.yaml');
      const { data } = await ingestFile(file('parcels_2024.geojson', ROW), { mapping });
      const next = await ingestFile(file(name, { ...ROW, crop: 'b' }), { data });
      expect([Object.keys(next.collections), columnsOf(next)]).toEqual([['farms'], ['crop:code']]);
    },
  );

  it('is not published by a season of the same region that lacks --collection', async () => {
    const { data } = await ingestFile(file('a.geojson', ROW), { season: 2024 });
    await edit('a', { data, erase: ['farmer_name'] });
    await expect(ingestFile(file('b.geojson', ROW), { data, season: 2025 })).rejects.toThrow('use --collection a');
    expect(columnsOf(await ingestFile(file('far.geojson', ROW, 5000), { data, season: 2025 }))).toContain(
      'farmer_name',
    );
  });

  it.each([
    ['farmer_name', 'FARMER_NAM', undefined],
    ['farmer_nam', 'farmer_name', undefined],
    ['farmer', 'farmer', 'columns:\n  crop: crop\n  owner: farmer\n'],
  ])('stays out when %s comes back as %s', async (first, second, text) => {
    const { data } = await ingestFile(file('a.geojson', { crop: 'w', [first]: 'x' }));
    await edit('a', { data, erase: [first] });
    const next = await ingestFile(file('a.geojson', { crop: 'b', [second]: 'y' }), {
      data,
      mapping: text && tempFile(text, 'm.yaml'),
    });
    expect(columnsOf(next)).toEqual(['crop']);
    expect(summaryLines(next.report).join()).toContain(`${text ? 'is' : 'seems to be'} the erased column ${first}`);
  });
});

it('a correction of hidden values alone makes a release, and shows once they are published', async () => {
  const { data } = await ingestFile(file('a.geojson', ROW));
  await edit('a', { data, hide: ['farmer_name'] });
  const again = async (farmer_name: string) =>
    (await ingestFile(file('a.geojson', { farmer_name, crop: 'w' }), { data })).report.collections[0]!.kept;
  expect([await again('made-up'), await again('corrected')]).toEqual([true, false]);
  await edit('a', { data, unhide: ['farmer_name'] });
  expect(stored(data).a!.fields[0]!.properties.farmer_name).toBe('corrected');
});

describe('the summary warns', () => {
  it('that --identity land does not take back URIs that have moved', async () => {
    const data = newData();
    await ingestYear(data, 2023, [plot('1', 0, 100), plot('2', 700, 800)]);
    const swapped = [plot('2', 0, 100), plot('1', 700, 800)];
    const { release } = await ingestYear(data, 2024, swapped);
    expect(await summary(data, swapped, { season: 2024, identity: 'land' })).toContain(`withdraw fields ${release}`);
  });

  it('of a code that has lost its zero, and of a year that lies elsewhere', async () => {
    const data = newData();
    await ingestYear(data, 2023, [plot('1', 0, 100, '014')], { identity: 'land' });
    expect(await summary(data, [plot('1', 0, 100, '014')], { season: 2024 })).not.toContain('WARNING');
    const text = await summary(data, [plot('1', 5000, 5100, '14')], { season: 2025 });
    expect(text).toMatch(/such as "014" for "14".*name them all in one ingest/s);
  });
});

it('edit reports the release whose season it has changed, and one that it displaces', async () => {
  const data = newData();
  const years = [];
  for (const year of [2023, 2042, 2025]) years.push(await ingestYear(data, year, [plot('1', 0, 100, `c${year}`)]));
  expect(await edit('fields', { data, season: 2023 })).toMatchObject({
    release: years[1].release,
    season: 2023,
    current: years[2].release,
    warnings: [expect.stringContaining(years[0].release)],
  });
});
