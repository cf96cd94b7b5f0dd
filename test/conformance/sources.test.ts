import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { geodesicDistance } from '../../src/geo/measure.js';
import { ringsOf } from '../../src/geo/shape.js';
import { inspect, validate } from '../../src/index.js';
import { draftMapping } from '../../src/mapping/draft/write.js';
import { tempFile, tempFolder } from '../support/files.js';
import { outside, outsideFiles, python } from '../support/outside.js';
import { contentOf, exported, ingestFile, newData, output } from '../support/product.js';

const SOURCES = readdirSync(outside('data/sources'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** The features of a source in CRS84, by bsdtar and the system's own GDAL. */
async function reference(source: string, encoding: string) {
  const folder = tempFolder();
  for (const name of readdirSync(source)) {
    if (/\.(zip|rar|001)$/.test(name))
      await output('bsdtar', ['-xf', join(source, name), '-C', folder], { env: { ...process.env, LC_ALL: 'C.UTF-8' } });
    else await output('cp', [join(source, name), folder]);
  }
  const datasets = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.(shp|gpkg|gml|gdb|parquet)$/.test(name),
  );
  const features: any[] = [];
  for (const name of datasets) {
    let args = [join(folder, name), ...(name.endsWith('.shp') ? ['-oo', `ENCODING=${encoding}`] : [])];
    if (name.endsWith('.parquet')) args = [tempFile(await python('parquet_geojson', args[0]!)), '-s_srs', 'EPSG:3035'];
    const lines = await output('ogr2ogr', [
      '-f',
      'GeoJSONSeq',
      '-lco',
      'COORDINATE_PRECISION=9',
      '-t_srs',
      'OGC:CRS84',
      '-dim',
      'XY',
      '/vsistdout/',
      ...args,
    ]);
    features.push(
      ...lines
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line.replace('\x1e', ''))),
    );
  }
  return features;
}

const texts = (rows: object[]) =>
  new Set(rows.flatMap(Object.values).filter((value) => typeof value === 'string' && /\P{ASCII}/u.test(value)));

it('there are 23 real sources', () => {
  expect(SOURCES).toHaveLength(23);
});

describe.concurrent.each(SOURCES)('the real source %s', (name) => {
  const source = outside(`data/sources/${name}`);

  it('ingests whole, with its text, within 0.1 m of ogr2ogr, and again from its exports', async ({ expect }) => {
    const expected = await reference(source, ['de_bb', 'dk'].includes(name) ? 'CP1252' : 'UTF-8');
    const { report, fields, data, collections } = await ingestFile(source);
    expect([report.read, report.published]).toEqual([expected.length, expected.length]);
    expect(texts(fields.map(({ properties }) => properties))).toEqual(
      texts(expected.map(({ properties }) => properties)),
    );

    const cell = (x: number, y: number) => `${Math.round(x * 1e4)} ${Math.round(y * 1e4)}`;
    const vertices = new Map<string, number[][]>();
    for (const ring of fields.flatMap(({ shape }) => ringsOf(shape))) {
      for (let i = 0; i < ring.length; i += 2)
        vertices.set(cell(ring[i]!, ring[i + 1]!), [
          ...(vertices.get(cell(ring[i]!, ring[i + 1]!)) ?? []),
          ring.slice(i, i + 2),
        ]);
    }
    let furthest = 0;
    for (const [x, y] of expected.flatMap(({ geometry }) =>
      geometry.coordinates.flat(geometry.type === 'Polygon' ? 1 : 2),
    )) {
      const near = [-2e-6, 2e-6].flatMap((dx) =>
        [-2e-6, 2e-6].flatMap((dy) => vertices.get(cell(x + dx, y + dy)) ?? []),
      );
      const [closest] = near.sort((a, b) => Math.hypot(a[0]! - x, a[1]! - y) - Math.hypot(b[0]! - x, b[1]! - y));
      furthest = Math.max(furthest, closest ? geodesicDistance(x, y, closest[0]!, closest[1]!) : Infinity);
    }
    expect(furthest).toBeLessThan(0.1);

    for (const name of ['out.parquet', 'out.geojson']) {
      const again = await ingestFile(await exported(data, Object.keys(collections), name));
      expect(contentOf(again.data), name).toEqual(contentOf(data));
    }
  });

  it('has a draft mapping that runs unedited', async ({ expect }) => {
    const inspection = await inspect(source, { data: newData() });
    const draft = draftMapping({ name: inspection.name, ...inspection.contents!, settings: {}, needsCrs: false });
    const { report, info } = await ingestFile(source, { mapping: tempFile(draft, 'draft.yaml') });
    const { rows, key } = inspection.contents!;
    expect(info.crops.length > 0).toBe(/^ {2}crop:code/m.test(draft));
    expect(report.published).toBe(rows);
    expect(
      report.notes.filter(
        ({ message }) => (key ? /repeats|is not/ : /is not/).test(message) && !message.includes('UTF-8'),
      ),
    ).toEqual([]);
  });
});

/** How many rows a mapping keeps, and the values of one of them, as the system's GDAL reads the source. */
const SAMPLES: Record<string, [number, object]> = {
  ai4sf: [200, { 'admin:country_code': 'KH', tile: 4 }],
  at_block: [100, { id: '107721939', 'metrics:area': 1225.36, block_type: 'HEIM' }],
  bg: [100, { id: '00151-494', 'crop:name': 'Arable Land', 'metrics:area': 1512160.28 }],
  br_ba_lem: [100, { id: '0', 'crop:code': 'Cerrado', cover_2019_10: 'Cerrado' }],
  ec_ro: [19, { 'crop:code': 'A', 'crop:name': 'Terenuri arabile', 'hcat:code': 3301000000 }],
  hr: [100, { slope: 6.6, elevation: 185.4, 'crop:code': '310' }],
  india_10k: [100, { sample: 19, 'admin:country_code': 'IN' }],
  it_1: [100, { id: '945', 'crop:code': '1095', 'metrics:area': 1033.8627 }],
  jecam: [100, { 'crop:name': 'Maize', site: 'Koumbia', season_start: '2015-05-01' }],
  nl_block: [2, { drawn_from: 'luchtfoto' }],
};

it.concurrent.for(SOURCES)('the result of the shipped mapping %s is valid', async (mapping, { expect }) => {
  const [source, variant] = [outside(`data/sources/${mapping}`), mapping === 'dk' ? '2026' : undefined];
  const { findings, version } = await validate(source, { data: newData(), mapping, variant });
  expect([
    version,
    findings.filter(
      ({ message }) => !/stated area differs|the id is missing|read as one|shift from the datum/.test(message),
    ),
  ]).toEqual(['fiboa 0.3', []]);
  if (!SAMPLES[mapping]) return;
  const [published, values] = SAMPLES[mapping];
  const { report, fields } = await ingestFile(source, { mapping });
  expect(report.published).toBe(published);
  expect(fields.map(({ id, properties }) => ({ id, ...properties }))).toContainEqual(expect.objectContaining(values));
  expect(report.collections[0]!.about.license).toBeDefined();
  expect(report.collections[0]!.columns.filter(({ name, personal }) => personal || name.startsWith('source:'))).toEqual(
    [],
  );
});

describe("fiboa's own cases", () => {
  // The first two declare no version, and no collection links to them. The Danish ids repeat.
  const INVALID = /-invalid\.|(flik-extension\/v0\.1|inspire-extension\/v0\.2)\.0\/examples\/geojson|dk_2024/;

  it.each(outsideFiles('data/fiboa', /^(?!.*(schema\/|collection\.json)).*\.(json|parquet)$/))(
    '%s gets the right verdict',
    async (name, path) => {
      const { valid, findings } = await validate(path, {
        data: newData(),
        fiboa: name.includes('fiboa-') && name.startsWith('cli-cases'),
      });
      expect(valid, JSON.stringify(findings)).toBe(!INVALID.test(name));
    },
  );
});

describe("FlatGeobuf's own polygon files", () => {
  it("GeoServer's file of version 2 has the 48 contiguous states and the capital", async () => {
    const { fields } = await ingestFile(outside('data/formats/flatgeobuf/test/data/topp_states.fgb'), { strict: true });
    const illinois = fields.find(({ properties }) => properties.STATE_NAME === 'Illinois')!;
    const stated = Number(illinois.properties.LAND_KM) + Number(illinois.properties.WATER_KM);
    expect([fields.length, illinois.area! / 1e6 / stated]).toEqual([49, expect.closeTo(1, 2)]);
  });

  it.each([
    'countries.fgb',
    'countries_nocrs.fgb',
    'countries.geojson',
    'poly00.fgb',
    'poly01.fgb',
    'mp_overlapping.fgb',
    'unknown_feature_count.fgb',
  ])('%s has the rows and the extent that the system GDAL finds', async (name) => {
    const path = outside(`data/formats/flatgeobuf/test/data/${name}`);
    const converted = join(tempFolder(), 'reference.geojson');
    await output('ogr2ogr', [...(name.startsWith('poly') ? ['-t_srs', 'OGC:CRS84'] : []), converted, path]);
    const { features } = JSON.parse(readFileSync(converted, 'utf8'));
    const latitudes = features
      .flatMap(({ geometry }) => geometry.coordinates.flat(geometry.type === 'Polygon' ? 1 : 2))
      .map(([, y]) => y);
    const { report, info } = await ingestFile(path, { strict: true });
    expect([report.published, info.extent[1], info.extent[3]]).toEqual([
      features.length,
      expect.closeTo(Math.min(...latitudes), 5),
      expect.closeTo(Math.max(...latitudes), 5),
    ]);
  });
});
