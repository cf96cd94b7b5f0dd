import { describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { ingestContent, newData, stored } from '../support/product.js';

const CORE = 'https://fiboa.org/specification/v0.3.0/schema.yaml';

describe('one model for all versions', () => {
  it('gives a fiboa 0.2 file the properties of its 0.3 twin', async () => {
    const early = {
      area: 1.6311,
      perimeter: 600,
      determination_method: 'administrative',
      determination_datetime: '2020-01-01T01:00:00+01:00',
      'ec:hcat_code': '3301010101',
    };
    const current = {
      'metrics:area': 16_311,
      'metrics:perimeter': 600,
      category: ['administrative'],
      'determination:datetime': '2020-01-01T00:00:00Z',
      'hcat:code': 3_301_010_101,
    };
    const first = await ingestContent(
      featureCollection([feature('1', early)], { fiboa: { fiboa_version: '0.2.0', id: 'x' } }),
    );
    const second = await ingestContent(featureCollection([feature('1', current)], { schemas: { x: [CORE] } }));
    expect(first.collections.x!.fields[0]!.properties).toEqual(current);
    expect(second.collections.x!.fields).toEqual(first.fields);
  });

  it('does not guess the unit of "area" in a plain file, and finds known names in any letter case', async () => {
    const { fields } = await ingestContent(
      feature(undefined, { ID: 7, area: 3, FLIK: 'debbli0260100301', Determination_Method: 'Manual' }),
    );
    expect(fields[0]).toMatchObject({ id: '7' });
    expect(fields[0]!.properties).toEqual({ area: 3, flik: 'DEBBLI0260100301', 'determination:method': 'manual' });
  });

  it('copies collection-level properties to the fields that have none of their own', async () => {
    const features = [feature('1'), feature('2', { 'admin:country_code': 'BE' })];
    const { fields, info } = await ingestContent({
      features,
      'admin:country_code': 'NL',
      year: 2024,
      license: 'CC0-1.0',
    });
    expect(fields.map(({ properties }) => properties)).toEqual([
      { 'admin:country_code': 'NL', year: 2024 },
      { 'admin:country_code': 'BE', year: 2024 },
    ]);
    expect(info.about.license).toEqual({ name: 'CC0-1.0' });
  });

  it('keeps a value that does not fit its term as a column, and says so', async () => {
    const { fields, report } = await ingestContent(
      feature('1', { determination_datetime: '01/02/2024', category: 'Bouwland' }),
    );
    expect(fields[0]!.properties).toEqual({ determination_datetime: '01/02/2024', 'source:category': 'Bouwland' });
    expect(report.notes[0]).toMatchObject({
      message: expect.stringContaining('unambiguous date'),
      first: expect.stringContaining('row 1'),
    });
  });

  it('types a GeoJSON column by all its values', async () => {
    const rows = [
      { whole: 1, number: 1, day: '2024-01-01', text: '2024-01-01', mixed: 1, declared: 1 },
      { whole: 2, number: 1.5, day: '2024-02-29', text: '2024-02-30', mixed: 'a', declared: 2 },
    ];
    const custom = { 'schemas:custom': { properties: { declared: { type: 'float' } } } };
    const { info } = await ingestContent(
      featureCollection(
        rows.map((row, i) => feature(i, row)),
        custom,
      ),
    );
    expect(info.columns.map(({ type }) => type)).toEqual(['integer', 'double', 'date', 'string', 'mixed', 'double']);
  });
});

describe('a merged file', () => {
  const merged = featureCollection(
    [
      feature('1', { collection: 'de', license: 'DL-DE-BY-2.0', provider: 'Land <https://example.org/de>' }),
      feature('1', { collection: 'NL 2024', license: 'CC0-1.0' }, square(1)),
    ],
    { schemas: { de: [CORE], 'NL 2024': [] } },
  );

  it('yields a collection for each value, with its own licence', async () => {
    const { collections } = await ingestContent(merged);
    expect(collections).toMatchObject({
      de: {
        info: {
          schemas: [CORE],
          about: { license: { name: 'DL-DE-BY-2.0' }, providers: [{ name: 'Land', url: 'https://example.org/de' }] },
        },
      },
      'nl-2024': { info: { about: { license: { name: 'CC0-1.0' } }, columns: [] }, fields: [{ id: '1' }] },
    });
    expect(collections.de!.fields[0]!.properties).toEqual({});
  });

  it('yields one with --collection, whose fields keep what tells them apart', async () => {
    const { collections, fields, info } = await ingestContent(merged, { collection: 'all' });
    expect(Object.keys(collections)).toEqual(['all']);
    expect(info.about.license).toBeUndefined();
    expect(fields.map(({ properties }) => properties.license).sort()).toEqual(['CC0-1.0', 'DL-DE-BY-2.0']);
  });
});

it('joins files that name the same collection, unless their licences differ', async () => {
  const part = (id: string, license: string) =>
    tempFile(featureCollection([feature(id)], { collection: 'x', license }));
  const data = newData();
  await ingest([part('1', 'CC0-1.0'), part('2', 'CC0-1.0')], { data });
  expect(stored(data).x!.fields.map(({ id }) => id)).toEqual(['1', '2']);
  await expect(ingest([part('1', 'CC0-1.0'), part('2', 'MIT')], { data })).rejects.toThrow('differ in licence');
});

it('gives repeated and missing ids URIs that survive another row order', async () => {
  const features = [
    feature('once', {}, square(0)),
    ...[1, 2].map((n) => feature('twice', {}, square(n))),
    ...['a', 'b', 'b'].map((note) => feature('twin', { note }, square(3))),
    ...[4, 5, 5].map((n) => feature(undefined, {}, square(n))),
  ];
  const { fields, report } = await ingestContent(featureCollection(features));
  expect(fields.map(({ id }) => id.replace(/[0-9a-f]{16}|[0-9a-f]{8}/, '#')).sort()).toEqual([
    '#',
    '#',
    '#-2',
    'once',
    'twice~#',
    'twice~#',
    'twin~#',
    'twin~#-2',
    'twin~#-3',
  ]);
  expect(fields.filter(({ identifier }) => identifier === 'twin')).toHaveLength(3);
  expect(report.notes.map(({ rows }) => rows)).toEqual([3, 7]);
  expect((await ingestContent(featureCollection(features.toReversed()))).fields).toEqual(fields);

  const taken = fields.find(({ identifier }) => identifier === 'twice')!.id;
  const again = await ingestContent(featureCollection([...features, feature(taken, {}, square(9))]));
  expect(again.fields.find(({ id }) => id === taken)!.identifier).toBe(taken);
  expect(again.fields).toHaveLength(10);
});
