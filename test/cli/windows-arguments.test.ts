import { mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { completeArguments, expandWildcards } from '../../src/cli/windows-arguments.js';
import { tempFolder } from '../support/files.js';

const folder = tempFolder();
mkdirSync(join(folder, '[2024]'));
for (const name of ['b.shp', 'A.SHP', 'a.shp.xml', 'c+shp', '.d.shp', 'e.xlsx', '~$e.xlsx', '[2024]/f.shp'])
  writeFileSync(join(folder, name), '');

test.each([
  ['*.shp', ['A.SHP', 'b.shp']],
  ['?.shp*', ['A.SHP', 'a.shp.xml', 'b.shp']],
  ['*.xlsx', ['e.xlsx']],
  ['.*', ['.d.shp']],
  ['*/f.shp', [join('[2024]', 'f.shp')]],
  ['[2024]/*', [join('[2024]', 'f.shp')]],
  ['*.gpkg', ['*.gpkg']],
])('%s gives %j', (pattern, names) => {
  expect(expandWildcards(join(folder, pattern)).map((path) => relative(folder, path))).toEqual(names);
});

function sourcesOf(...args: string[]) {
  let given: string[] = [];
  new Command()
    .argument('[source...]')
    .option('--data <dir>')
    .hook('preAction', completeArguments)
    .action((sources) => {
      given = sources;
    })
    .parse(args, { from: 'user' });
  return given;
}

test('a command gets the matching files, and its URLs as they are', () => {
  const url = 'https://example.org/query?where="a"=1&outFields=*';
  expect(sourcesOf(join(folder, '*.xlsx'), url)).toEqual([join(folder, 'e.xlsx'), url]);
});

test('a path whose closing quote was taken for a part of it is refused', () => {
  expect(() => sourcesOf('--data', 'D:\\Field data" --strict')).toThrow('Leave out the \\ before the closing quote');
});
