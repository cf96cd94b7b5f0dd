import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { validate } from '../../src/index.js';
import { loadMapping, shippedMappings } from '../../src/mapping/load.js';
import { mappingSchema } from '../../src/mapping/schema.js';
import { packageFile } from '../../src/package.js';
import { feature, featureCollection, square, tempFile } from '../support/files.js';
import { cli, ingestFile, newData, select, startServer } from '../support/product.js';
import { checkLinkedData } from '../support/rdf.js';

const source = (...rows: object[]) =>
  tempFile(featureCollection(rows.map((row, n) => feature(undefined, row, square(n)))));

function mappingFile(yaml: string | Buffer, lookup?: string | Buffer) {
  const path = tempFile(yaml, 'mapping.yaml');
  if (lookup) writeFileSync(join(dirname(path), 'crops.csv'), lookup);
  return path;
}

const mapped = (yaml: string, ...rows: object[]) => ingestFile(source(...rows), { mapping: mappingFile(yaml) });

describe('a mapping', () => {
  it('for Thuringia does what its converter does, on made-up rows', async () => {
    const row = {
      ...{
        BEZUGSJAHR: '2024',
        FBI: 'DETHLIAL51254P01',
        FBI_KURZ: 'AL51254P01',
        FB_FLAECHE: 0.76,
        FBI_VJ: 'DETHLIAL51254P01 , DETHLIAL51254P02',
      },
      ...{
        FB_FL_VJ: 1.5,
        TK10: 51254,
        AFO: 'J',
        LF: 'LF',
        BNK: 'AL',
        KOND_LE: null,
        AENDERUNG: 'Unveraendert',
        GEO_UPDAT: '01.02.2024',
        SECRET: 'x',
      },
    };
    const path = source(row, { ...row, LF: 'FF' }, { ...row, FBI_KURZ: 'B', AENDERUNG: 'Neu' });
    const { report, fields, info } = await ingestFile(path, { mapping: 'de_th' });
    expect(report).toMatchObject({
      read: 3,
      published: 2,
      filtered: 1,
      checks: [],
      notes: [],
      collections: [{ slug: 'de_th' }],
    });
    expect(info.about).toMatchObject({ license: { name: 'DL-DE-BY-2.0' }, attribution: '© GDI-Th' });
    expect(fields[1]!.properties).not.toHaveProperty('change');
    expect([fields[0]!.id, fields[0]!.properties]).toEqual([
      'AL51254P01',
      {
        ...{ flik: 'DETHLIAL51254P01', 'metrics:area': 7600, 'determination:datetime': '2024-02-01T00:00:00Z' },
        ...{
          'admin:country_code': 'DE',
          'admin:subdivision_code': 'TH',
          valid_year: 2024,
          flik_last_year: ['DETHLIAL51254P01', 'DETHLIAL51254P02'],
        },
        ...{ area_last_year: 1.5, tk10: '51254', bnk: 'AL', afo: true, kond_le: false, change: false },
      },
    ]);
    const { findings } = await validate(source({ ...row, FBI_VJ: 'short', TK10: null }), {
      data: newData(),
      mapping: 'de_th',
    });
    expect(findings.map(({ message }) => message)).toEqual([
      '"tk10" is missing',
      expect.stringContaining('"flik_last_year" has an item that does not match'),
    ]);
  });

  it.each([
    ['{ template: "{a}_{B:3}" }', { a: 'x', b: 7 }, 'x_007'],
    ['{ from: a, pad: 4 }', { a: 12 }, '0012'],
    ['{ from: a, extract: "Nr\\\\. (\\\\d+)", type: int32 }', { a: 'Schlag Nr. 12b' }, 12],
    ['{ from: [a, b], nulls: ["*", -9] }', { a: ' * ', b: 'second' }, 'second'],
    ['{ from: a, unit: acre }', { a: '2' }, 8093.7128448],
    ['{ from: a, decimal: "," }', { a: '1.234,5' }, 1234.5],
    ['{ from: a, date: "MM/DD/YYYY hh:mm" }', { a: '1/2/2024 9:05' }, '2024-01-02T09:05:00Z'],
    ['{ from: a, date: YYYYMMDD, type: date }', { a: 20_240_102 }, '2024-01-02'],
    ['{ from: a, map: { 007: bond, 7: seven } }', { a: '007' }, 'bond'],
    ['{ value: 007 }', { a: 1 }, '007'],
  ])('with the rule %s makes %j into %j', async (rule, row, expected) => {
    expect((await mapped(`columns:\n  x: ${rule}`, row)).fields[0]!.properties).toEqual({ x: expected });
  });

  it('reports each value that it cannot convert', async () => {
    const { fields, report } = await mapped(
      'columns:\n  day: { from: a, date: DD.MM.YYYY }\n  kind: { from: b, map: { x: y } }',
      { a: '31.02.2024', b: 'z' },
    );
    expect(fields[0]!.properties).toEqual({ 'source:day': '31.02.2024' });
    expect(report.notes.map(({ message }) => message).join()).toMatch(
      /"day" is not a date like DD.MM.YYYY.*"kind" is not in its "map", so there is none/,
    );
  });

  it('filters by range, pattern and presence', async () => {
    const yaml =
      'filter:\n- { column: n, min: 2, max: 4 }\n- { column: s, matches: "^a" }\n- { column: gone, present: false }\ncolumns: { id: n }';
    const { fields } = await mapped(
      yaml,
      { n: 1, s: 'a' },
      { n: 2, s: 'a' },
      { n: 3, s: 'b' },
      { n: 4, s: 'a', gone: 1 },
      { s: 'a' },
    );
    expect(fields.map(({ id }) => id)).toEqual(['2']);
  });

  it("takes its variant from the file's name, or asks for it", async () => {
    const mapping = mappingFile(
      'title: Year {variant}\ncolumns: { id: a, old: a }\nvariants:\n  2023:\n  2024:\n    columns: { id: b, old: null }',
    );
    const content = feature(undefined, { a: 'A', b: 'B' });
    const { fields, info } = await ingestFile(tempFile(content, 'marker_2024.json'), { mapping });
    expect([fields[0]!.id, fields[0]!.properties, info.about.title]).toEqual(['B', {}, 'Year 2024']);
    await expect(ingestFile(tempFile(content), { mapping })).rejects.toThrow(
      'has the variants 2023, 2024. Choose one with --variant',
    );
    expect((await ingestFile(tempFile(content), { mapping, variant: '2023' })).fields[0]!.id).toBe('A');
  });

  it('turns values into labels, concepts and links that can all be looked up', async () => {
    const yaml = `collection: x
columns:
  id: n
  crop:code: n
  crop:name: { from: name, language: de }
  label: { from: name, property: rdfs:label, language: de }
  aid: { from: aid, split: ";", scheme: aid }
  soil: { from: soil, iri: "https://example.org/soil/{value}", property: "https://example.org/def#soil" }`;
    const { url } = await startServer(
      (await mapped(yaml, { n: 1, name: 'Süd', aid: 'a/1; b; b', soil: 'loam <2>' })).data,
    );
    const query = `SELECT (LANG(?label) AS ?language) (LANG(?crop) AS ?named) ?soil ?code
      { ?f rdfs:label ?label ; fg:crop/skos:prefLabel ?crop ; <https://example.org/def#soil> ?soil ; <def/collection/x#aid>/skos:notation ?code } ORDER BY ?code`;
    expect(await select(url, query)).toEqual(
      ['a/1', 'b'].map((code) => ({
        language: 'de',
        named: 'de',
        soil: 'https://example.org/soil/loam%20%3C2%3E',
        code,
      })),
    );
    expect(await checkLinkedData(url, expect)).toHaveLength(1);
  });
});

describe('a mapping and its look-up table, as people save them', () => {
  const yaml =
    'title: Vårbyg\ncolumns:\n  crop:name: { from: code, lookup: { file: crops.csv, key: code, value: name } }\n';
  const name = async (mapping: string) =>
    (await ingestFile(source({ code: '01' }), { mapping })).fields[0]!.properties['crop:name'];

  it.each([
    ['plainly', yaml, 'code,name\n01,"Vår, byg"\n'],
    ['on Windows', `\ufeff${yaml.replaceAll('\n', '\r\n')}`, '\ufeffCrop codes;\r\n;\r\nCODE;Name\r\n1;Vår, byg\r\n'],
    ['with numbers as decimals', yaml, 'code,name\n1.0,"Vår, byg"\n'],
    ['as UTF-16', Buffer.from(`\ufeff${yaml}`, 'utf16le'), Buffer.from('\ufeffname\tcode\rVår, byg\t01\r', 'utf16le')],
  ])('give the same when saved %s', async (_, mapping, lookup) => {
    expect(await name(mappingFile(mapping, lookup))).toBe('Vår, byg');
  });

  it('name the cause when that is ambiguous', async () => {
    await expect(name(mappingFile(Buffer.from(yaml, 'latin1')))).rejects.toThrow(
      /line 1: the text is not UTF-8. Save it as UTF-8/,
    );
    await expect(name(mappingFile(yaml, Buffer.from('code,name\n01,Vår', 'latin1')))).rejects.toThrow(
      /line 3: crops.csv, line 2.*encoding: windows-1252/,
    );
    await expect(name(mappingFile(yaml, 'code,name\n01,a\n01,b'))).rejects.toThrow(
      /crops.csv, line 3: "01" stands twice/,
    );
  });
});

it.each([
  [
    'columns:\n  id: FBI\n  x:\n    unit: ha\n    from: FLAECHE',
    /line 5: the source has no column "FLAECHE". Did you mean "FB_FLAECHE"\?/,
  ],
  ['columns:\n  id: { template: "{FBJ}" }', /line 2: the source has no column "FBJ". Did you mean "FBI"/],
  ['filter:\n  - column: FBX\n    is: 1\ncolumns: { id: FBI }', /line 2: the source has no column "FBX"/],
  ['title: x\ncolums:\n  id: FBI', /line 2: there is no key "colums" here. Did you mean "columns"/],
  ['columns:\n  x:\n    form: FBI', /line 3: there is no key "form"/],
  ['columns:\n  x:\n    from: FBI\n    unit: hectares', /line 4: "unit" must be one of m2, ha/],
  ['columns:\n  x:\n    from: FBI\n    extract: "("', /line 4: "extract" is not a valid regular expression/],
  ['columns:\n  x: { unit: ha }', /line 2: "x" needs exactly one of/],
  ['columns:\n  x: { from: FBI, property: geo:asWKT }', /line 2: Fieldgraph writes geo:asWKT itself/],
  ['columns:\n  x: FBI\n  x: FBI', /line 3: this is not valid YAML/],
  ['columns:\n  x: !!js/function "() => 1"', /line 2: the source has no column/],
  ['title: x', /has no "columns"/],
])('the mistake in %j is named with its line', async (yaml, message) => {
  await expect(mapped(yaml, { FBI: 'a', FB_FLAECHE: 1 })).rejects.toThrow(message);
});

it('the shipped mappings load, and the JSON Schema for editors is current', async () => {
  expect(shippedMappings().length).toBeGreaterThan(10);
  for (const name of shippedMappings()) expect((await loadMapping(name, undefined, ['2024'])).collection).toBe(name);
  const schema = z.toJSONSchema(mappingSchema, { target: 'draft-7' });
  if (process.env.FIELDGRAPH_WRITE_SCHEMA)
    writeFileSync(packageFile('mappings/schema.json'), `${JSON.stringify(schema, null, 2)}\n`);
  expect(
    JSON.parse(readFileSync(packageFile('mappings/schema.json'), 'utf8')),
    'set FIELDGRAPH_WRITE_SCHEMA=1 to write it',
  ).toEqual(schema);
});

it('inspect points out personal data, and its draft finds the id and the unit, leaves that data out, and runs', async () => {
  const path = source(
    ...[1, 2, 3].map((n) => ({
      'Block: nr': n % 2,
      'Schlag #': n > 2 ? 'b' : 'a',
      Schlagnr: n > 2 ? 2 : 1,
      Größe: 1.89,
      Owner: `P${n}`,
      kontakt: `p${n}@example.org`,
      category: 'x\ny',
    })),
  );
  expect((await cli('inspect', path)).stdout).toMatch(
    /Größe +area in acre[\s\S]*personal data[\s\S]*Owner: a person[\s\S]*kontakt: e-mail/,
  );
  expect((await cli('ingest', path, '--data', newData())).stdout).toMatch(/Owner .*PERSONAL DATA/);
  const { fields } = await ingestFile(path, {
    mapping: mappingFile((await cli('inspect', path, '--draft-mapping')).stdout),
  });
  expect(fields.map(({ id }) => id)).toEqual(['0_1', '1_1', '1_2']);
  expect(fields[0]!.properties).toEqual({
    block_nr: 0,
    schlag: 'a',
    schlagnr: 1,
    'metrics:area': expect.closeTo(7648.6, 0),
    source_category: 'x\ny',
  });
});
