import { describe, expect, it } from 'vitest';
import { summaryLines } from '../../src/cli/summary.js';
import { edit, type IngestOptions } from '../../src/index.js';
import { likenessOf } from '../../src/ingest/respelt-names.js';
import { filesWith } from '../support/crawl.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { ingestFile } from '../support/product.js';

const SECRET = 'SECRET';
const file = (name: string, properties: object, place = 0): string =>
  tempFile(featureCollection([feature('1', { crop: 'w', ...properties }, square(place))]), `${name}.geojson`);
const mappingOf = (columns: string): string => tempFile(`columns: { ${columns} }`, 'm.yaml');

async function ingested(path: string, options: Partial<IngestOptions>) {
  const { data, info, report } = await ingestFile(path, options);
  return { data, shown: info.columns.map(({ name }) => name), text: summaryLines(report).join('\n') };
}

async function without(how: 'hide' | 'erase'): Promise<string> {
  const { data } = await ingestFile(file('a', { farmer_full_name: SECRET }), { season: 2024 });
  await edit('a', { data, [how]: ['farmer_full_name'] });
  return data;
}

const holdsSecret = (data: string): boolean => filesWith(data, SECRET).length > 0;

it.each([
  ['Bewirtschafter_Straße', 'BEWIRTSCHAFTER_STRASSE', 'same'],
  ['farmer_full_name', 'Farmer Full Name', 'same'],
  ['Eigentümer', 'EIGENTUEMER', 'same'],
  ['Eigentümer', 'eigentumer', 'same'],
  ['propriétaire', 'Proprietaire', 'same'],
  ['farmer_full_name', 'FARMER_FUL', 'cut'],
  ['farmer_full_name', 'farmer_f_1', 'cut'],
  ['farmer_full_name', 'farmer_f10', 'cut'],
  ['farmer_full_name', 'farmer__10', 'cut'],
  ['farmer_ful', 'farmer_f_1', 'cut'],
  ['Eigentümer_Name', 'Eigentüme', 'cut'],
  ['Eigentümer_Name', 'EIGENTUEME', 'cut'],
  ['Eigentümer_Name', 'Eigentü_1', 'cut'],
  ['Hauptstraße', 'Hauptstra', 'cut'],
  ['Hauptstraße', 'Hauptstra\uFFFD', 'cut'],
  ['Владелец', 'Владе', 'cut'],
  ['Farmer of land', 'Farmer of', 'cut'],
  ['farmer_full_name', 'farmer', undefined],
  ['farmer_full_name', 'farmer_fu', undefined],
  ['farmer_full_name', 'farmer_age', undefined],
  ['area', 'area_e', undefined],
  ['name1', 'name2', undefined],
  ['%', '#', undefined],
])('the names %s and %s are: %s', (one, other, likeness) => {
  expect([likenessOf(one, other), likenessOf(other, one)]).toEqual([likeness, likeness]);
});

describe('an erased column', () => {
  it('is not stored when it is respelt, until both names are unhidden', async () => {
    const data = await without('erase');
    const next = file('a', { 'Farmer Full Name': SECRET });
    const { shown, text } = await ingested(next, { data });
    expect([shown, holdsSecret(data)]).toEqual([['crop'], false]);
    expect(text).toMatch(/Your source still has the values.\n.*--unhide .Farmer Full Name. --unhide farmer_full_name/);
    await edit('a', { data, unhide: ['Farmer Full Name', 'farmer_full_name'] });
    expect((await ingested(next, { data })).shown).toContain('Farmer Full Name');
  });

  it('is not stored when a mapping reads it, and takes no other column with it', async () => {
    const data = await without('erase');
    const mapping = mappingOf('kind: crop, holder: { template: "{farmer_full_name} {crop}" }');
    const { shown } = await ingested(file('a', { farmer_full_name: SECRET }), { data, mapping });
    expect([shown, holdsSecret(data)]).toEqual([['kind'], false]);
    expect((await edit('a', { data, erase: ['holder'] })).revised).toEqual([]);
  });

  it('is warned of when a mapping puts it into a column that is public already', async () => {
    const data = await without('erase');
    const mapping = mappingOf('crop: farmer_full_name');
    const { text } = await ingested(file('a', { farmer_full_name: 'x' }), { data, mapping });
    expect(text).toMatch(/WARNING: crop has the values of the erased column.*--erase crop/);
  });

  it('is kept hidden, and said to be in the data folder, if a guess at it is all that a file adds', async () => {
    const data = await without('erase');
    const { text } = await ingested(file('a', { farmer_ful: SECRET }), { data });
    expect([text.includes('data folder'), holdsSecret(data)]).toEqual([true, true]);
  });

  it('is hidden where it is a guess, and the summary says how to erase it', async () => {
    const data = await without('erase');
    const { shown, text } = await ingested(file('a', { farmer_f_1: SECRET }), { data, season: 2025 });
    expect([shown, holdsSecret(data)]).toEqual([['crop'], true]);
    expect(text).toContain('in the data folder. To delete them: fieldgraph edit a --erase farmer_f_1');
    await edit('a', { data, erase: ['farmer_f_1'] });
    expect(holdsSecret(data)).toBe(false);
  });
});

it('a new column of personal data is hidden only while a withheld one is missing', async () => {
  const data = await without('hide');
  const [email, other] = ['a@example.org', { farmer_full_name: 'x' }];
  expect((await ingested(file('a', { ...other, email }), { data })).shown).toEqual(['crop', 'email']);
  const { shown, text } = await ingested(file('a', { email, contact: email, soil: 'clay' }), { data });
  expect(shown).toEqual(['crop', 'email', 'soil']);
  expect(text).toContain('contact is new and looks like personal data');
});

it('a column is "hidden, as before" only from its second ingest on', async () => {
  const data = await without('hide');
  expect((await ingested(file('a', { farmer_ful: 'x' }), { data })).text).not.toContain('as before');
  expect((await ingested(file('a', { farmer_ful: 'y' }), { data })).text).toContain('Hidden, as before: farmer_ful');
});

it('rejected rows do not keep an erased column under another name', async () => {
  const data = await without('erase');
  const rows = [feature('1', { crop: 'b' }), feature('2', { farmer_ful: SECRET }, null)];
  const { report } = await ingestFile(tempFile(featureCollection(rows), 'a.geojson'), { data });
  expect([report.rejected, holdsSecret(data)]).toEqual([1, false]);
});

describe('a new collection', () => {
  it('is refused if it has a withheld column under another name', async () => {
    const data = await without('hide');
    for (const row of [{ farmer_ful: 'x' }, { 'Farmer Full Name': 'x' }, { email: 'a@example.org' }])
      await expect(ingestFile(file('a_2025', row, 1), { data })).rejects.toThrow('use --collection a.');
  });

  it('is refused if it has the columns of a mapping under other names', async () => {
    const { data } = await ingestFile(file('a', { crop_of_year: 'w' }), { mapping: mappingOf('kind: crop_of_year') });
    const next = file('a_2025', { crop_of_ye: 'w', farmer: 'x' }, 1);
    await expect(ingestFile(next, { data })).rejects.toThrow('use --collection a.');
  });
});

it('edit suggests no unlike column, and says that a mapping has left one out', async () => {
  const { data } = await ingestFile(file('a', { CVR: 'x' }), { mapping: mappingOf('block: crop') });
  await expect(edit('a', { data, erase: ['CVR'] })).rejects.toThrow(
    'a has no column "CVR". A column that a mapping leaves out is not stored.',
  );
  await expect(edit('a', { data, erase: ['blok'] })).rejects.toThrow('Did you mean "block"?');
});

it('the summary names what earlier releases still publish', async () => {
  const { data } = await ingestFile(file('a', { farmer: 'x' }), { season: 2024 });
  const { text } = await ingested(file('a', { farmer: 'y' }), { data, season: 2025, mapping: mappingOf('kind: crop') });
  expect(text).toMatch(/still public in earlier ones: farmer\n.*edit a --hide/);
  await edit('a', { data, hide: ['farmer'] });
  expect((await ingested(file('a', { crop: 'b' }), { data, season: 2026 })).text).not.toContain('still public');
});

it("a new collection with another's shapes is refused, or warned of if it is named", async () => {
  const row = { farmer: 'x' };
  const { data } = await ingestFile(file('parcels', row), { mapping: mappingOf('kind: crop') });
  await expect(ingestFile(file('download', row), { data })).rejects.toThrow('has the same fields as parcels');
  const nudged = square();
  nudged.coordinates[0] = nudged.coordinates[0].map(([x, y]) => [x + 2e-7, y]);
  const moved = tempFile(featureCollection([feature('1', { crop: 'w', ...row }, nudged)]));
  await expect(ingestFile(moved, { data })).rejects.toThrow('has the same fields as parcels');
  expect((await ingested(file('download', row), { data, collection: 'parcel' })).text).toMatch(
    /WARNING: parcel .* same fields as parcels/,
  );
  expect((await ingested(file('other', row, 1), { data })).text).not.toContain('same fields');
});

it('edit warns of a like name in another release', async () => {
  const { data } = await ingestFile(file('a', { farmer_full_name: 'x' }));
  await ingestFile(file('a', { farmer_ful: 'x' }), { data });
  const { warnings } = await edit('a', { data, erase: ['farmer_full_name'] });
  expect(warnings).toEqual([expect.stringContaining('--erase farmer_ful')]);
});
