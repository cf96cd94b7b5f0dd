import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempFile, tempFolder } from '../support/files.js';
import { zip } from '../support/formats.js';
import { ingestFile, newData } from '../support/product.js';
import { csvOf, readContent, readPath } from '../support/sources.js';

const part = (id: string, columns = {}) => csvOf({ id: [id], ...columns });

it('folders give columns, each with one type over all of them', async () => {
  const archive = zip({
    'year=2023/crop=011/name=Ma%C3%AFs%2Fgrain/0.csv': part('a'),
    'year=2024/crop=20/name=__HIVE_DEFAULT_PARTITION__/0.csv': part('b'),
    'year=2024/crop=30/name=NULL/0.csv': part('c', { year: ['1999'] }),
  });
  expect((await readContent(archive, 'x.zip')).properties).toEqual([
    { id: 'a', year: 2023, crop: '011', name: 'Maïs/grain' },
    { id: 'b', year: 2024, crop: '20' },
    { id: 'c', year: 1999, crop: '30' },
  ]);
  const mapping = tempFile(
    'filter: [{ column: year, is: 2023 }]\ncolumns: { id: id, crop:code: crop, name: name }',
    'm.yaml',
  );
  expect(
    (await ingestFile(tempFile(archive), { mapping })).fields.map(({ properties }) => properties['crop:code']),
  ).toEqual(['011']);
});

it('a renamed partition is new input', async () => {
  const [folder, data] = [tempFolder(), newData()];
  mkdirSync(join(folder, 'year=2023'));
  writeFileSync(join(folder, 'year=2023', '0.csv'), part('a'));
  await ingestFile(folder, { data });
  renameSync(join(folder, 'year=2023'), join(folder, 'year=2024'));
  expect((await ingestFile(folder, { data })).fields[0]!.properties).toEqual({ year: 2024 });
});

it('one partition, or one file of it, has the columns too', async () => {
  const folder = join(tempFolder(), 'year=2023', 'crop=rye');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, '0.csv'), part('a'));
  for (const path of [folder, join(folder, '0.csv')])
    expect((await readPath(path)).properties).toEqual([{ id: 'a', year: 2023, crop: 'rye' }]);
});
