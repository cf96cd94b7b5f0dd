import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DataFolder, ingest, removeCollection } from '../../src/index.js';
import { openImmutable, scalar } from '../../src/store/sqlite.js';
import { feature, featureCollection, polygon, squares, tempFile } from '../support/files.js';
import { ingestContent, ingestFile, newData, stored } from '../support/product.js';

const flawed = [
  feature('good'),
  feature(
    'bow',
    {},
    polygon([
      [0, 0],
      [2, 2],
      [2, 0],
      [0, 2],
      [0, 0],
    ]),
  ),
  feature('none', { owner: 'kept' }, null),
  feature(
    'flat',
    {},
    polygon([
      [0, 0],
      [1, 1],
      [0, 0],
    ]),
  ),
  feature('bell', { note: 'a\x07b' }),
]
  .map((each) => JSON.stringify(each))
  .concat('{"type": "Feature", "id": oops}')
  .join('\n');

const listing = (data: string) => [
  readdirSync(data, { recursive: true }).sort(),
  readFileSync(join(data, 'catalogue.json'), 'utf8'),
];

describe('rows that cannot be published', () => {
  it('go to a file with their reasons, and every row is accounted for', async () => {
    const { report, fields } = await ingestContent(flawed);
    expect(report).toMatchObject({ read: 6, published: 3, repaired: 2, rejected: 3 });
    expect(fields.find(({ id }) => id === 'bell')!.properties.note).toBe('a␇b');
    const rejected = readFileSync(report.rejectedFile!, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(rejected).toMatchObject([
      { row: 3, line: 3, reason: 'it has no geometry', id: 'none', properties: { owner: 'kept' } },
      { row: 4, reason: 'the geometry has no area', wkb: expect.stringMatching(/^0103/) },
      { row: 6, reason: 'it is not valid JSON', original: '{"type": "Feature", "id": oops}' },
    ]);
  });

  it('fail a strict ingest, which leaves the data folder as it was', async () => {
    const { data } = await ingestContent(squares(2));
    const before = listing(data);
    await expect(ingestContent(flawed, { data, strict: true })).rejects.toThrow(/row 3 \(line 3\): it has no geometry/);
    expect(listing(data)).toEqual(before);
  });
});

describe('a failed ingest', () => {
  it.each([
    ['no features', featureCollection([]), {}, 'holds no features'],
    ['no usable row', feature('1', {}, null), {}, /No row of .* can be published: it has no geometry/],
    ['an unknown CRS', squares(1), { crs: 'EPSG:1' }, /"EPSG:1" is not known.*--crs/],
    ['a bad slug', squares(1), { collection: 'My Fields' }, 'as in my-fields'],
    ['an interruption', squares(1), { signal: AbortSignal.abort(new Error('stop')) }, 'stop'],
    [
      'too many collections',
      featureCollection(squares(501).features.map((f: any) => ({ ...f, properties: { collection: f.id } }))),
      {},
      /row 501.*more than 500/,
    ],
  ])('with %s does not even make the data folder', async (_, content, options, message) => {
    const data = newData();
    await expect(ingestContent(content, { ...options, data })).rejects.toThrow(message);
    expect(existsSync(data)).toBe(false);
  });

  it('publishes none of its files', async () => {
    const data = newData();
    await expect(ingest([tempFile(squares(1)), tempFile('{"features": [', 'b.json')], { data })).rejects.toThrow(
      'b.json',
    );
    expect(stored(data)).toEqual({});
  });
});

describe('the data folder', () => {
  it('gets a release for new input, none for the same, and loses a removed collection', async () => {
    const path = tempFile(squares(2));
    const { data } = await ingestFile(path);
    expect((await ingestFile(path, { data })).report.unchanged).toBe(true);
    expect((await ingestContent(squares(3), { data })).report.collections).toMatchObject([
      { fields: 3, changes: { added: 1 } },
    ]);
    expect(removeCollection(data, 'fields')).toHaveLength(2);
    expect(readdirSync(join(data, 'releases'))).toEqual([]);
    expect(() => removeCollection(data, 'fields')).toThrow('has no collection "fields"');
  });

  it('keeps what two ingests add at once', async () => {
    const data = newData();
    await Promise.all(['a', 'b'].map((collection) => ingest([tempFile(squares(5))], { data, collection })));
    expect(Object.keys(stored(data))).toEqual(['a', 'b']);
  });

  it('indexes every field under its own box', async () => {
    const { data, fields } = await ingestContent(squares(3000));
    const folder = new DataFolder(data);
    const database = openImmutable(folder.collections.get('fields')!.release.path);
    expect(scalar(database, "SELECT rtreecheck('file', 'rtree_fields_geom')")).toBe('ok');
    for (const { fid, shape } of fields) {
      const [x, y] = shape.parts[0]![0]!;
      expect(
        scalar(
          database,
          'SELECT id FROM rtree_fields_geom WHERE ? BETWEEN minx AND maxx AND ? BETWEEN miny AND maxy',
          x!,
          y!,
        ),
      ).toBe(fid);
    }
    database.close();
    folder.close();
  });

  it('records its format, and is refused if that is newer or the catalogue is damaged', async () => {
    const { data } = await ingestContent(squares(1));
    const file = join(data, 'catalogue.json');
    const catalogue = JSON.parse(readFileSync(file, 'utf8'));
    expect(catalogue.format).toBe(2);
    writeFileSync(file, JSON.stringify({ ...catalogue, format: 99 }));
    expect(() => new DataFolder(data)).toThrow(/has format 99.*Upgrade/);
    writeFileSync(file, '{"format": 1, "collections": [{"slug": "../x"}]}');
    await expect(ingestContent(squares(1), { data })).rejects.toThrow('is damaged at "collections.0');
  });
});
