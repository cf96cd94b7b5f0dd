import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { check, edit } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { filesWith } from '../support/crawl.js';
import { KILLED, killedAt, newData, stored } from '../support/product.js';

const ARGUMENTS = ['edit', 'farm', '--erase', 'crop:name', '--hide', 'big', '--rename', 'new'];
const [OLD, AMENDED, RENAMED] = [
  [1, 'farm', true],
  [2, 'farm', false],
  [2, 'new', false],
];

/** `FIELDGRAPH_TEST_KILLS=80` kills it before each of its first 80 changes to a file too. */
const EVERY = Array.from({ length: Number(process.env.FIELDGRAPH_TEST_KILLS ?? 0) }, (_, i) => [`${i + 1}`, undefined]);

it.each([
  ['renameSync .*/catalogue.json$', OLD],
  ['renameSync .*/catalogue.spare.json$', AMENDED],
  ['renameSync .*/releases/new/', AMENDED],
  ['rmSync .*/releases/farm/.*-\\w{8}.gpkg', RENAMED],
  ...EVERY,
] as [string, unknown][])(
  'an edit of a format-1 folder that is killed at %s leaves it whole, and is finished by the next',
  async (point, expected) => {
    const data = newData();
    cpSync(packageFile('test/fixtures/format-1'), data, { recursive: true });
    expect(filesWith(data, 'Gerste')).not.toEqual([]);
    const { code } = await killedAt(point, ...ARGUMENTS, '--data', data);
    if (expected) expect(code).toBe(KILLED);
    expect(check(data).problems).toEqual([]);
    const [slug, { fields }] = Object.entries(stored(data))[0]!;
    const { format } = JSON.parse(readFileSync(join(data, 'catalogue.json'), 'utf8'));
    expect(expected ? [expected] : [OLD, AMENDED, RENAMED]).toContainEqual([
      format,
      slug,
      'big' in fields[0]!.properties,
    ]);
    expect('crop:name' in fields[0]!.properties).toBe(format === 1);

    await edit('farm', { data, erase: ['crop:name'], hide: ['big'], rename: 'new' });
    expect([filesWith(data, 'Gerste'), filesWith(data, 'Hafer')]).toEqual([[], []]);
    expect(check(data)).toMatchObject({ ok: true, notes: [] });
    await edit('new', { data, unhide: ['big'] });
    expect(stored(data).new!.fields[0]!.properties.big).toBe(9007199254740993n);
  },
);

it('reading a folder of format 1 leaves it so', () => {
  const [data, fixture] = [newData(), packageFile('test/fixtures/format-1')];
  cpSync(fixture, data, { recursive: true });
  expect([check(data).ok, stored(data).farm!.fields.length]).toEqual([true, 2]);
  expect(readFileSync(join(data, 'catalogue.json'))).toEqual(readFileSync(join(fixture, 'catalogue.json')));
});
