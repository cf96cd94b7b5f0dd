import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { portableName } from '../../src/file-names.js';
import { removeCollection } from '../../src/store/changes.js';
import { check } from '../../src/store/check.js';
import { squares, tempFolder } from '../support/files.js';
import { ingestContent } from '../support/product.js';

test.each([
  ['con', 'con~'],
  ['NUL.tar.gz', 'NUL~.tar.gz'],
  ['com1 .csv', 'com1~ .csv'],
  ['contract.shp', 'contract.shp'],
  ['com10', 'com10'],
  ['12:30?.csv', '12_30_.csv'],
  ['..\\up', '.._up'],
  ['end.', 'end_'],
  ['Łąka 1.kml', 'Łąka 1.kml'],
])('the file %s is called %s', (name, portable) => {
  expect(portableName(name)).toBe(portable);
});

test('a portable name is its own portable name', () => {
  const names = fc.array(fc.constantFrom('con', 'lpt1', '.', ' ', ':', '\\', '~', 'a')).map((parts) => parts.join(''));
  fc.assert(fc.property(names, (name) => portableName(portableName(name)) === portableName(name)));
});

test('a data folder may have what a URI escapes in its name', async () => {
  const { fields } = await ingestContent(squares(2), { data: join(tempFolder(), '50%25 #1 &mode=ro ü') });
  expect(fields.map(({ id }) => id)).toEqual(['1', '2']);
});

test("a collection whose folder has a device's name from an earlier version goes on in it", async () => {
  const { data } = await ingestContent(squares(2), { collection: 'aux' });
  const catalogue = join(data, 'catalogue.json');
  renameSync(join(data, 'releases/aux~'), join(data, 'releases/aux'));
  writeFileSync(catalogue, readFileSync(catalogue, 'utf8').replaceAll('aux~', 'aux'));
  expect((await ingestContent(squares(3), { data, collection: 'aux' })).fields).toHaveLength(3);
  expect(check(data)).toMatchObject({ ok: true, files: 3, notes: [] });
  removeCollection(data, 'aux');
  expect(readdirSync(join(data, 'releases'))).toEqual([]);
});
