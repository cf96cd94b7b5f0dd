import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openGeoJson } from '../../src/read/json/geojson.js';
import { scanJson } from '../../src/read/json/scan.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';

async function read(path: string, options = {}) {
  const source = await openGeoJson(path, options);
  const rows: any[] = [];
  for await (const batch of source.batches()) rows.push(...batch);
  expect(rows).toHaveLength(source.rowCount);
  return { ...source, rows, values: rows.map(({ id, properties }) => [id, properties]) };
}

const features = [feature('a', { name: 'Vårbyg "}]\\' }), feature(2, { name: '€' }, square(1))];
const expected = features.map(({ id, properties }) => [id, properties]);
const pretty = JSON.stringify(featureCollection(features), null, 2);
const sequence = (start: string, end: string) => features.map((each) => start + JSON.stringify(each) + end).join('');

describe('GeoJSON', () => {
  it.each([
    ['a FeatureCollection', pretty],
    ['lines', sequence('', '\n')],
    ['a text sequence', sequence('\x1e', '\n')],
    ['a bare list', JSON.stringify(features)],
    ['pages, one after the other', features.map((each) => JSON.stringify(featureCollection([each]))).join('\n')],
    ['saved on Windows', `\ufeff${pretty.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${pretty}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(pretty, 'utf16le').swap16()],
  ])('is read as %s', async (_, content) => {
    expect((await read(tempFile(content, 'download'))).values).toEqual(expected);
  });

  it('names the line that is not UTF-8, and reads it once the encoding is given', async () => {
    const path = tempFile(Buffer.from(pretty.replace('€', '\x80'), 'latin1'));
    await expect(read(path)).rejects.toThrow(/line 8: the text is not UTF-8.*--encoding/);
    expect((await read(path, { encoding: 'windows-1252' })).values).toEqual(expected);
  });

  it('finds the members and the CRS that stand after the features', async () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::25832' } };
    const source = await read(tempFile({ features, license: 'CC0-1.0', crs, type: 'FeatureCollection' }));
    expect(source).toMatchObject({ header: { license: 'CC0-1.0' }, crs: crs.properties.name });
  });

  it('takes a collection file only from the same folder, and only if one links to the other', async () => {
    const header = async (links: unknown, linksBack: unknown) => {
      const path = tempFile({ ...features[0], links });
      writeFileSync(
        join(dirname(path), 'collection.json'),
        JSON.stringify({ fiboa_version: '0.2.0', links: linksBack }),
      );
      return (await read(path)).header.fiboa;
    };
    expect(await header([{ rel: 'collection', href: 'collection.json' }], [])).toBeDefined();
    expect(await header([], [{ rel: 'item', href: './fields.geojson' }])).toBeDefined();
    expect(await header([], [])).toBeUndefined();
    expect(await header([{ rel: 'collection', href: '../x/collection.json' }], [])).toBeUndefined();
  });

  it.each([
    [pretty.slice(0, 300), /line \d+: the file ends in the middle/],
    ['{"type":"FeatureCollection",\n"features":[\n{} {}]}', /line 3: there is "{" where a comma should be/],
    ['{"type":"Topology"}', /its "type" is "Topology"/],
    [`// exported\n${pretty}`, /line 1 is not JSON: it has a comment/],
    [`${pretty}\n;`, /line \d+ is not JSON: it has ";"/],
    [`{"a":${'['.repeat(100_000)}`, /nests more than 64 deep/],
  ])('refuses a broken file (%#) with its cause', async (content, message) => {
    await expect(read(tempFile(content))).rejects.toThrow(message);
  });

  it('is cut into the same pieces wherever its chunks end', async () => {
    const properties = fc.dictionary(fc.constantFrom('features', 'a', '"features":['), fc.jsonValue({ maxDepth: 3 }));
    await fc.assert(
      fc.asyncProperty(
        fc.array(properties),
        fc.jsonValue({ maxDepth: 3 }),
        fc.integer({ min: 1, max: 40 }),
        async (items, extra, size) => {
          const text = JSON.stringify({ before: extra, features: items, after: extra }, null, size % 3);
          const chunks = async function* () {
            for (let at = 0; at < text.length; at += size) yield text.slice(at, at + size);
          };
          const pieces: unknown[] = [];
          for await (const batch of scanJson(chunks(), 'x'))
            pieces.push(...batch.map((piece) => JSON.parse(piece.text)));
          expect(JSON.stringify(pieces)).toBe(
            JSON.stringify([...items, { before: extra, features: [], after: extra }]),
          );
        },
      ),
    );
  });
});
