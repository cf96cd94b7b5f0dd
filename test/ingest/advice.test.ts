import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fittingMapping } from '../../src/mapping/fit.js';
import { loadMapping, shippedMappings } from '../../src/mapping/load.js';
import { packageFile } from '../../src/package.js';
import { box, feature, featureCollection, polygon, tempFile } from '../support/files.js';
import { BIN, cli, ingestFile, newData } from '../support/product.js';

/** Made-up rows, from this corner eastwards. */
const file = (rows: object[], [x, y]: [number, number], name?: string) =>
  tempFile(
    featureCollection(
      rows.map((row, n) => feature(undefined, row, polygon(box(x + n / 100, y, x + n / 100 + 0.002, y + 0.002)))),
    ),
    name,
  );
const adviceFor = async (path: string, options = {}) => (await ingestFile(path, options)).report.advice.join('\n');

const LAND_USE = ['Maize', 'Barley', 'Maize'].map((crop, n) => ({
  localId: `a${n}`,
  specificLandUse_title: crop,
  hilucsLandUse_href: 'http://inspire.ec.europa.eu/codelist/HILUCSValue/1_1_Agriculture',
  observationDate: '2024-12-31',
}));
const IRELAND: [number, number] = [-8, 53];

describe('without a mapping', () => {
  it('ingest and inspect name the shipped one that fits, in a command that runs', async () => {
    const path = file(LAND_USE, IRELAND, "farmer's $fields (1).geojson");
    expect((await cli('inspect', path)).stdout).toContain('--mapping ie');
    const { stdout } = await cli('ingest', path, '--data', newData());
    const [, command] = /^ {2}fieldgraph (ingest .*--mapping ie.*)$/m.exec(stdout)!;
    expect(String(execSync(`"${process.execPath}" "${BIN}" ${command}`))).toContain('Collection ie: 3 fields');
  });

  it('serve names it too', async () => {
    const server = spawn(process.execPath, [BIN, 'serve', file(LAND_USE, IRELAND), '--data', newData(), '--port', '0']);
    let printed = '';
    for await (const chunk of server.stdout) {
      printed += chunk;
      if (printed.includes('Catalogues ask')) break;
    }
    server.kill();
    await once(server, 'exit');
    expect(printed).toContain('--mapping ie');
  });

  it('the same schema in another country gets its crop column named instead', async () => {
    const advice = await adviceFor(file(LAND_USE, [5, 50.3]));
    expect(advice).toMatch(
      /^The crop seems to be in "specificLandUse_title".*\n.*--draft-mapping --output mapping.yaml\n/,
    );
  });

  it("a mapping fits up to its country's border, and not in a neighbour's part of its box", () => {
    const columns = ['id_parcel', 'code_cultu', 'surf_parc', 'code_group', 'culture_d1', 'culture_d2'];
    const at = (x: number, y: number) => fittingMapping(columns, [[x, y, x + 0.002, y + 0.002]], [])?.name;
    // Reims, Givet and Strasbourg; then Namur and Freiburg.
    expect([at(4.03, 49.26), at(4.83, 50.14), at(7.79, 48.57)]).toEqual(['fr', 'fr', 'fr']);
    expect([at(4.87, 50.47), at(7.85, 48)]).toEqual([undefined, undefined]);
  });

  it("EuroCrops' copy of a source does not get the agency's mapping, which has another licence", async () => {
    const rows = LAND_USE.map((row) => ({ ...row, EC_hcat_c: '3301010600' }));
    expect(await adviceFor(file(rows, IRELAND))).not.toContain('--mapping ie');
  });

  it('a year is asked for where the mapping needs one and the name has none', async () => {
    const rows = [{ Journalnr: '1', Marknr: '1', Afgkode: 1, Afgroede: 'Vårbyg', IMK_areal: 2.8, Markblok: '1' }];
    expect(await adviceFor(file(rows, [9, 56]))).toMatch(
      /--mapping dk --variant 20\d\d.*\n.*one of .*2024, 2025, 2026/,
    );
    expect(await adviceFor(file(rows, [9, 56], 'Marker_2025.geojson'))).not.toContain('--variant');
  });

  it('there is no advice for a source that has no crop, or colours the map already', async () => {
    expect(await adviceFor(file([{ area: 1, id: 1, type: 'x' }], [77, 20]))).toBe('');
    expect(await adviceFor(file([{ 'crop:code': '1', crop: 'Wheat' }], IRELAND))).toBe('');
  });
});

it('with a mapping there is no advice', async () => {
  expect(await adviceFor(file(LAND_USE, IRELAND), { mapping: 'ie' })).toBe('');
});

it('a shipped mapping is named only where the source has all the columns that it reads', async () => {
  const marks = JSON.parse(readFileSync(packageFile('mappings/sources.json'), 'utf8'));
  expect(Object.keys(marks).sort()).toEqual(shippedMappings().sort());
  for (const name of shippedMappings()) {
    const { columns, filter } = await loadMapping(name, name === 'dk' ? '2026' : undefined, []);
    const read = [
      ...filter.map(({ column }) => column),
      ...columns.flatMap(({ from, template }) => from ?? template?.match(/(?<=\{)[^}:]+/g) ?? []),
    ];
    expect(marks[name].columns, name).toEqual(expect.arrayContaining(read));
  }
});
