import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { alterRelease, changeRelease, check } from '../../src/index.js';
import { feature, tempFile } from '../support/files.js';
import { cli, newData } from '../support/product.js';
import { ingestYear, landIn, plot } from '../support/years.js';

const LAND = { identity: 'land' } as const;

describe('by land', () => {
  it('a URI stays through renumbering, ends at a split or a merge, and comes back after a gap', async () => {
    const data = newData();
    const at = (id: string, west: number, east: number) => plot(id, west, east);
    await ingestYear(
      data,
      2022,
      [at('1', 0, 100), at('2', 100, 200), at('3', 200, 300), at('4', 300, 400), at('5', 400, 500)],
      LAND,
    );
    const second = await ingestYear(data, 2023, [
      at('2', 0.03, 100.03),
      at('1', 100, 160),
      at('6', 160, 200),
      at('3', 200, 400),
      at('5', 900, 1000),
    ]);
    expect(second).toMatchObject({
      remembered: 'land',
      lineage: { kept: 1, renumbered: 1, returned: 0, new: 4, retired: 4, split: 1, merged: 2 },
    });
    const { uris, successions } = landIn(data);
    const suffixed = (id: string) => expect.stringMatching(`^${id}~\\w{8}$`);
    expect(uris).toEqual({ 2: '1', 1: suffixed('1'), 6: '6', 3: suffixed('3'), 5: suffixed('5') });
    expect(successions).toEqual([`2 split ${uris[1]}`, '2 split 6', `3 merged ${uris[3]}`, `4 merged ${uris[3]}`]);

    const third = await ingestYear(data, 2024, [at('a', 400, 500), at('b', 100, 200)]);
    expect(third.lineage).toMatchObject({ kept: 0, returned: 2, new: 0, retired: 5, merged: 2 });
    expect(landIn(data).uris).toEqual({ a: '5', b: '2' });
    expect(landIn(data).successions.filter((line) => /^2 | 2$/.test(line))).toEqual([
      `${uris[1]} merged 2`,
      '6 merged 2',
    ]);
  });

  it('a border that moves is neither a split nor a merge, but a field that its neighbour swallows is merged', async () => {
    const data = newData();
    await ingestYear(
      data,
      2023,
      [plot('a', 0, 100), plot('b', 100, 200), plot('big', 300, 800), plot('bit', 800, 820)],
      LAND,
    );
    const { lineage } = await ingestYear(data, 2024, [plot('c', 0, 130), plot('d', 130, 200), plot('e', 300, 820)]);
    expect(lineage).toMatchObject({ kept: 1, retired: 3, split: 0, merged: 1 });
    expect(landIn(data).successions).toEqual(['a reshaped c', 'b reshaped c', 'b reshaped d', 'bit merged big']);
  });

  it('a field that creeps keeps its URI only while it covers most of its first land', async () => {
    const data = newData();
    for (let year = 0; year < 8; year++) await ingestYear(data, undefined, [plot('x', 9 * year, 100 + 9 * year)], LAND);
    const uris = landIn(data).allUris.map(({ x }) => x);
    expect(uris).toEqual([...Array(6).fill('x'), uris[6], uris[6]]);
    expect(uris[6]).not.toBe('x');
  });

  it('keeps a strip that is redrawn by 30 cm, a point, and each of several fields with one shape', async () => {
    const data = newData();
    const point = (id: string, east: number) => feature(id, {}, { type: 'Point', coordinates: [east, 1] });
    const pile = (ids: string[], shift = 0) => ids.map((id) => plot(id, 500 + shift, 600 + shift));
    const many = Array.from({ length: 60 }, (_, i) => plot(`m${i}`, 700, 800));
    await ingestYear(
      data,
      2023,
      [plot('strip', 0, 2), point('p', 21), point('q', 22), ...pile(['a', 'b', 'c']), ...many],
      LAND,
    );
    await ingestYear(data, 2024, [
      plot('s', 0.3, 2.3),
      point('r', 21.000001),
      point('q', 22.01),
      ...pile(['c', 'z', 'a'], 1),
      ...many,
    ]);
    expect(landIn(data).uris).toMatchObject({ s: 'strip', r: 'p', a: 'a', c: 'c', z: 'b', m0: 'm0', m59: 'm59' });
    expect(landIn(data).uris.q).not.toBe('q');
  });

  it('is the default for rows without an id, beside rows that go by theirs', async () => {
    const data = newData();
    await ingestYear(data, undefined, [plot(undefined, 0, 100), plot('old', 100, 200)]);
    const { old: _, ...first } = landIn(data).uris;
    await ingestYear(data, undefined, [plot(undefined, 0.03, 100.03), plot('new', 100, 200)]);
    expect(landIn(data).uris).toEqual({ ...first, new: 'new' });
  });

  it('never gives out the URI of a deleted release again', async () => {
    const data = newData();
    await ingestYear(data, 2024, [plot('1', 0, 100)], LAND);
    const past = await ingestYear(data, 2020, [plot('7', 500, 600)]);
    await alterRelease(data, 'fields', past.release, 'delete');
    await ingestYear(data, 2025, [plot('7', 900, 1000)]);
    expect(landIn(data).uris[7]).toMatch(/^7~/);
  });

  it('takes over the URIs as they stand after ids have moved', async () => {
    const data = newData();
    await ingestYear(data, undefined, [plot('1', 0, 100), plot('2', 700, 800)]);
    await ingestYear(data, undefined, [plot('2', 0, 100), plot('1', 700, 800)]);
    await ingestYear(data, undefined, [plot('a', 1, 101), plot('b', 701, 801)], LAND);
    expect(landIn(data).uris).toEqual({ a: '2', b: '1' });
  });

  it('mends a renumbering that was published by id and withdrawn', async () => {
    const data = newData();
    await ingestYear(data, undefined, [plot('1', 0, 100), plot('2', 200, 300)], LAND);
    const second = [plot('3', 1, 101), plot('1', 700, 800), plot('2', 900, 1000)];
    const wrong = await ingestYear(data, undefined, second, { identity: 'id' });
    await alterRelease(data, 'fields', wrong.release, 'withdraw');
    await ingestYear(data, undefined, second, LAND);
    expect(landIn(data).uris).toEqual({ 3: '1', 1: expect.stringMatching(/^1~/), 2: expect.stringMatching(/^2~/) });
  });

  it('lets two ingests run at once', async () => {
    const data = newData();
    await ingestYear(data, 2022, [plot('1', 0, 100, 'a')], LAND);
    await Promise.all([2023, 2024].map((year) => ingestYear(data, year, [plot(String(year), 0, 100, `c${year}`)])));
    expect(landIn(data).rotations).toEqual({ 2024: ['2022 a 1', '2023 c2023 1', '2024 c2024 1'] });
    expect(check(data)).toMatchObject({ ok: true, notes: [] });
  });
});

describe('by id', () => {
  it('reports an id that has left its land, if only for the next field, and --strict refuses it', async () => {
    const data = newData();
    await ingestYear(data, undefined, [plot('far', 0, 100), plot('next', 100, 200), plot('grown', 400, 500)]);
    const moved = [plot('far', 700, 800), plot('next', 200, 300), plot('grown', 450, 650)];
    await expect(ingestYear(data, undefined, moved, { strict: true })).rejects.toThrow(
      /2 of the ids .* far, next.*--identity land/,
    );
    expect(landIn(data).allUris).toHaveLength(1);
    expect((await ingestYear(data, undefined, moved)).moved).toEqual({ rows: 2, examples: ['far', 'next'] });
  });
});

describe('seasons', () => {
  it('give a field the crop whose fields covered most of it, and none for a sliver', async () => {
    const data = newData();
    await ingestYear(
      data,
      2023,
      [plot('1', 0, 30, 'maize'), plot('2', 30, 70, 'wheat'), plot('3', 70, 102, 'maize')],
      LAND,
    );
    await ingestYear(data, 2024, [plot('all', 0, 100, 'beet'), plot('new', 100, 200, 'oats'), plot('bare', 300, 400)]);
    expect(landIn(data).rotations).toEqual({ all: ['2023 maize 0.6', '2024 beet 1'], new: ['2024 oats 1'], bare: [] });
  });

  it('are corrected by the same season again, and follow a withdrawal', async () => {
    const data = newData();
    await ingestYear(data, 2023, [plot('1', 0, 100, 'typo')], LAND);
    const current = await ingestYear(data, 2024, [plot('1', 0, 50, 'b'), plot('2', 50, 100, 'c')]);
    const corrected = await ingestYear(data, 2023, [plot('1', 0, 100, 'a')]);
    expect(corrected).toMatchObject({ current: false, corrects: expect.any(String) });
    expect(await ingestYear(data, 2023, [plot('1', 0, 100, 'a')])).toMatchObject({
      release: corrected.release,
      season: 2023,
    });
    expect((await cli('list', '--data', data)).stdout).toMatch(
      /2024\)\n.*\(season 2023\)\n.*\(season 2023, earlier release\)/,
    );
    expect(await ingestYear(data, 2023, [plot('1', 0, 100, 'a')], { strict: true })).toMatchObject({ kept: true });
    expect(landIn(data).rotations).toEqual({ 1: ['2023 a 1', '2024 b 1'], 2: ['2023 a 1', '2024 c 1'] });
    expect(changeRelease(data, 'fields', current.release, 'withdraw').current).toBe(corrected.release);
    expect(landIn(data)).toMatchObject({ rotations: { 1: ['2023 a 1'] }, successions: [] });
  });

  it.each([
    ['season: 2021', {}, 2021],
    ['season: "2021"', {}, 2021],
    ['season: 2021', { season: 2022 }, 2022],
    ['season: "{variant}"', { variant: '2019' }, 2019],
    ['season: determination:datetime', {}, 2018],
  ])('come from the mapping: %s with %j', async (line, options, season) => {
    const mapping = tempFile(`${line}\ncolumns:\n  determination:datetime: { value: 2018-05-01 }\n`, 'm.yaml');
    expect((await ingestYear(newData(), undefined, [plot('1', 0, 100)], { mapping, ...options })).season).toBe(season);
  });

  it.each([24, 2023.5, 20240])('cannot be %s', (season) =>
    expect(ingestYear(newData(), season, [plot('1', 0, 100)])).rejects.toThrow('cannot be a season'),
  );

  // Cuts at multiples of 100 m, at most three apart, make fields either the same land or clearly not.
  const year = fc
    .array(fc.record({ width: fc.integer({ min: 1, max: 3 }), crop: fc.constantFrom('a', 'b', 'c', '') }), {
      minLength: 3,
      maxLength: 6,
    })
    .map((cells) => {
      const westOf = (i: number) => cells.slice(0, i).reduce((sum, { width }) => sum + width, 0);
      const all = cells.map(({ crop }, i) => ({
        id: String(i),
        west: westOf(i),
        east: westOf(i + 1),
        crop: i === 0 ? 'a' : crop,
      }));
      return all.filter(({ crop }) => crop);
    });

  it('in any order give each piece of land one URI, and the rotations that arithmetic does', () =>
    fc.assert(
      fc.asyncProperty(
        fc.tuple(year, year, year),
        fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
        async (years, order) => {
          const data = newData();
          for (const i of order)
            await ingestYear(
              data,
              2020 + i,
              years[i]!.map(({ id, west, east, crop }) => plot(id, 100 * west, 100 * east, crop)),
              LAND,
            );
          const { allUris, rotations } = landIn(data);
          const named = years.flatMap((fields, i) =>
            fields.map(({ id, west, east }) => [allUris[i]![id], `${west}-${east}`]),
          );
          const distinct = (part: (pair: unknown[]) => unknown) => new Set(named.map(part)).size;
          expect([distinct(([uri]) => uri), distinct(([, land]) => land)]).toEqual(Array(2).fill(distinct(String)));
          for (const field of years[2]) {
            const expected = years.flatMap((fields, i) => {
              const cover = (crop: string) =>
                fields
                  .filter((other) => other.crop === crop)
                  .reduce(
                    (sum, { west, east }) => sum + Math.max(0, Math.min(east, field.east) - Math.max(west, field.west)),
                    0,
                  );
              const [crop] = ['a', 'b', 'c'].sort((a, b) => cover(b) - cover(a));
              const share = Number((cover(crop!) / (field.east - field.west)).toFixed(4));
              return share > 0 ? `${2020 + i} ${crop} ${share}` : [];
            });
            expect(rotations[field.id]).toEqual(expected);
          }
        },
      ),
      { seed: 16, numRuns: 8 },
    ));
});
