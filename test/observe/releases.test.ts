import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { alterRelease, check, DataFolder, edit, ingest, removeDate, removeSeries } from '../../src/index.js';
import { dateSegment } from '../../src/rdf/lift/observations.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { cli, contentOf, KILLED, killedAt, newData } from '../support/product.js';

/** Each field is an id and the number of its square. */
async function release(data: string, fields: Record<string, number>, options: object = {}) {
  const features = Object.entries(fields).map(([id, n]) => feature(id, { owner: 'x' }, square(n)));
  return (await ingest([tempFile(featureCollection(features))], { data, collection: 'farm', ...options }))
    .collections[0]!;
}

/** As "id date value". */
function shown(data: string, name = 'rain', slug = 'farm') {
  const folder = new DataFolder(data);
  const { release, series } = folder.collections.get(slug)!;
  const lines = [...series.get(name)!.batches()]
    .flat()
    .map(({ fid, day, values }) => `${release.namesBetween(fid, fid)[0]!.identifier} ${dateSegment(day)} ${values}`);
  folder.close();
  return lines.sort();
}

async function observed() {
  const data = newData();
  const first = await release(data, { a: 0, b: 1, c: 2 });
  await observeRows(
    data,
    'farm',
    'rain',
    [
      ['a', 1],
      ['b', 2],
      ['c', 3],
    ],
    { time: '2025-05-01' },
  );
  return { data, first: first.release };
}

it('a new release shows a value only for the shape that it was measured on, and withdrawing it brings all back', async () => {
  const { data } = await observed();
  const second = await release(data, { a: 0, b: 7, z: 2, c: 8 });
  expect(second.carried).toEqual([{ name: 'rain', before: 3, after: 2, deleted: 0 }]);
  expect(shown(data)).toEqual(['a 2025-05-01 1', 'z 2025-05-01 3']);

  await observeRows(
    data,
    'farm',
    'rain',
    [
      ['a', 10],
      ['b', 20],
    ],
    { time: '2026-05-01' },
  );
  await alterRelease(data, 'farm', second.release, 'withdraw');
  expect(shown(data)).toEqual(['a 2025-05-01 1', 'a 2026-05-01 10', 'b 2025-05-01 2', 'c 2025-05-01 3']);
  await alterRelease(data, 'farm', second.release, 'restore');
  expect(shown(data)).toEqual(['a 2025-05-01 1', 'a 2026-05-01 10', 'b 2026-05-01 20', 'z 2025-05-01 3']);
  expect(check(data)).toMatchObject({ ok: true, notes: [] });
});

it('after any releases, a field has the value of its own square, and has it if no other has had that square', async () => {
  const releases = fc.array(fc.dictionary(fc.constantFrom(...'abcd'), fc.integer({ min: 0, max: 4 }), { minKeys: 1 }), {
    minLength: 3,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(releases, fc.constantFrom('id', 'land'), async (all, identity) => {
      const data = newData();
      await release(data, { a: 0, b: 1, c: 2, d: 3 }, { identity });
      await observeRows(
        data,
        'farm',
        'rain',
        [...'abcd'].map((id, n) => [id, n]),
      );
      const shared = new Set<number>();
      for (const fields of all) {
        await release(data, fields, { identity });
        const entries = Object.entries(fields).filter(([, n]) => n < 4);
        for (const [id, n] of entries) if (entries.some(([other, m]) => other !== id && m === n)) shared.add(n);
        const alone = entries.filter(([, n]) => !shared.has(n));
        const [most, least] = [entries, alone].map((some) => some.map(([id, n]) => `${id} undated ${n}`));
        expect(most).toEqual(expect.arrayContaining(shown(data)));
        expect(shown(data)).toEqual(expect.arrayContaining(least!));
      }
    }),
    { numRuns: 6, seed: Number(process.env.FIELDGRAPH_TEST_SEED ?? 17) },
  );
});

it('a field does not get the value of another that had its shape, and has gone', async () => {
  const data = newData();
  await release(data, { a: 0, twin: 0 });
  await observeRows(data, 'farm', 'rain', [['a', 9]]);
  for (const fields of [{ twin: 0 }, { renamed: 0 }]) {
    await release(data, fields);
    expect(shown(data)).toEqual([]);
  }
  await release(data, { a: 0 });
  expect(shown(data)).toEqual(['a undated 9']);
});

it('a past season, a hidden column and a new slug leave the series as it is', async () => {
  const { data } = await observed();
  const before = shown(data);
  await edit('farm', { data, season: 2025 });
  await release(data, { a: 5, b: 0 }, { season: 2020 });
  await edit('farm', { data, hide: ['owner'] });
  await edit('farm', { data, rename: 'estate' });
  expect(shown(data, 'rain', 'estate')).toEqual(before);
  expect(check(data)).toMatchObject({ ok: true, notes: [] });
});

it('deleting a release deletes the values of the shapes that only it had', async () => {
  const { data, first } = await observed();
  await release(data, { a: 0 });
  expect((await cli('list', '--data', data)).stdout).toMatch(
    /farm +rain +1 +value; 2025-05-01; 2 shapes of other releases kept aside/,
  );
  expect((await cli('remove', 'farm', '--release', first, '--data', data)).stdout).toContain(
    'The values of rain for 2 shapes that only this release had are deleted too.',
  );
  await release(data, { a: 0, b: 1, c: 2 });
  expect(shown(data)).toEqual(['a 2025-05-01 1']);
});

it('observing a day again replaces its values, clears those that are now empty, and keeps the rest', async () => {
  const { data } = await observed();
  const report = await observeRows(data, 'farm', 'rain', [
    ['a', 5, '2025-05-01'],
    ['b', '', '2025-05-01'],
    ['b', 6, '2025-04-01'],
  ]);
  expect(report).toMatchObject({ added: 2, replaced: 1, cleared: 1, series: { dates: ['2025-04-01', '2025-05-01'] } });
  expect(shown(data)).toEqual(['a 2025-05-01 5', 'b 2025-04-01 6', 'c 2025-05-01 3']);
});

it('one date can be removed, also from the shapes that are kept aside, and the last takes the series with it', async () => {
  const { data } = await observed();
  await observeRows(data, 'farm', 'rain', [
    ['a', 4, '2025-04-01'],
    ['b', 5, '2025-06-01'],
  ]);
  const second = await release(data, { a: 0 });
  const { stdout } = await cli('remove', 'farm', '--observed', 'rain', '--time', '1.5.2025', '--data', data);
  expect(stdout).toBe('Removed 2025-05-01 of the series rain from farm.\n');
  await alterRelease(data, 'farm', second.release, 'withdraw');
  expect(shown(data)).toEqual(['a 2025-04-01 4', 'b 2025-06-01 5']);

  await expect(removeDate(data, 'farm', 'rain', '2025-05')).rejects.toThrow(
    'no values for 2025-05-01. Its dates run from 2025-04-01',
  );
  expect((await cli('remove', 'farm', '--time', '2025-04', '--data', data)).code).toBe(2);
  for (const month of ['2025-04', '2025-06']) await removeDate(data, 'farm', 'rain', month);
  expect(() => removeSeries(data, 'farm', 'rain')).toThrow('It has none');
});

it('two series at once both arrive', async () => {
  const { data } = await observed();
  await Promise.all(['clay', 'sand'].map((name, n) => observeRows(data, 'farm', name, [['a', n]])));
  expect([shown(data, 'clay'), shown(data, 'sand')]).toEqual([['a undated 0'], ['a undated 1']]);
});

it.each([
  ['rain', {}, /has dates, and these values have none/],
  ['rain', { time: '2025-06-01', classes: true }, /has numbers/],
  ['Rain', {}, /rain is taken by the series rain/],
  ['area', {}, /OPeNDAP and the exports use that name/],
  ['sun_global', {}, /OPeNDAP and the exports use that name/],
  ['Aux', {}, /Windows allows no such folder/],
  ['../x', {}, /cannot name a series/],
  ['wind', { time: '01/02/2025' }, /could be swapped/],
  ['wind', { stat: ['max'] }, /--stat is for rasters/],
  ['wind', { signal: AbortSignal.abort() }, /abort/],
])('%s with %j is refused, and changes nothing', async (name, options, message) => {
  const { data } = await observed();
  const before = contentOf(data);
  await expect(observeRows(data, 'farm', name, [['a', 1]], options)).rejects.toThrow(message);
  expect(contentOf(data)).toEqual(before);
});

it('check finds a changed series, nothing copies the damage, and remove deletes it', async () => {
  const { data } = await observed();
  const folder = join(data, 'releases/farm');
  const files = () => readdirSync(folder).filter((name) => name.endsWith('.series'));
  appendFileSync(join(folder, files()[0]!), 'x');
  expect(check(data).problems).toEqual([expect.stringMatching(/\.series has \d+ bytes/)]);
  await expect(release(data, { a: 0 })).rejects.toThrow(/\.series.*remove farm --observed rain/);
  await expect(observeRows(data, 'farm', 'rain', [['a', 1, '2025-06-01']])).rejects.toThrow(/\.series/);

  expect(() => removeSeries(data, 'farm', 'snow')).toThrow('farm has no series "snow". It has rain.');
  expect((await cli('remove', 'farm', '--observed', 'rain', '--data', data)).stdout).toBe(
    'Removed the series rain from farm.\n',
  );
  expect([files(), check(data).ok]).toEqual([[], true]);
});

it.each([
  ['renameSync .*\\.series$', 1],
  ['renameSync .*/catalogue.json$', 1],
  ['rmSync .*/releases/farm/.*\\.series', 9],
])('an observe that is killed at %s leaves a whole series, and the next one clears up', async (point, value) => {
  const { data } = await observed();
  const options = ['--name', 'rain', '--time', '2025-05-01', '--data', data];
  const { code } = await killedAt(point, 'observe', 'farm', tempFile('id,rain\na,9\n', 'rain.csv'), ...options);
  expect(code).toBe(KILLED);
  expect([check(data).problems, shown(data)[0]]).toEqual([[], `a 2025-05-01 ${value}`]);
  await observeRows(data, 'farm', 'rain', [['a', 7, '2025-05-01']]);
  expect(readdirSync(join(data, 'releases/farm')).filter((name) => name.endsWith('.series'))).toHaveLength(1);
});
