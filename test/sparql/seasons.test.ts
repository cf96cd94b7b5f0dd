import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { publish } from '../../src/http/publication.js';
import { DataFolder, ingest } from '../../src/index.js';
import { createIris } from '../../src/rdf/iris.js';
import { type Ask, open } from '../support/asking.js';
import { BASE } from '../support/engines.js';
import { squares, tempFile } from '../support/files.js';
import { runs } from '../support/mutations.js';
import { get, startServer } from '../support/product.js';
import {
  boxOf,
  cropOf,
  isThere,
  plotsIn,
  randomSeasonQuery,
  SEASON_QUERIES,
  SPLIT,
  season,
  seasonData,
  wktOf,
  YEARS,
} from '../support/season-queries.js';
import { literal } from '../support/spatial-queries.js';

function tally(keys: (string | undefined)[]) {
  const counts = new Map<string, number>();
  for (const key of keys) if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].map(([key, count]) => `${count} ${key}`).sort();
}

const PLOT = '<def/collection/plain#plot>';
const SHAPE = `?f ${PLOT} ?plot ; geo:hasGeometry/geo:asWKT ?w`;

describe('planted seasons', () => {
  const COUNT = 760;
  /** One of them twice, since it has been split. */
  const today = [...plotsIn(2024, COUNT), SPLIT];
  const grown = (n: number, year: number) => (isThere(n, year) ? cropOf(n, year)?.['crop:name'] : undefined);
  const sequences = (...firsts: number[]) =>
    tally(
      firsts.flatMap((first) =>
        today.map((n) => {
          const crops = [0, 1, 2].map((later) => grown(n, first + later));
          return crops.includes(undefined) ? undefined : crops.join(' ');
        }),
      ),
    );
  const sorted = (numbers: unknown[]) => numbers.map(String).sort();
  let ask: Ask;
  let data: string;
  beforeAll(async () => {
    data = await seasonData(COUNT);
    ask = await open(data);
  }, 60_000);

  const counted = (where: string) => `SELECT (COUNT(*) AS ?n) ?x ?y ?z { ${where} } GROUP BY ?x ?y ?z`;
  const GREW = '?a fg:grew/skos:prefLabel ?x . ?b fg:grew/skos:prefLabel ?y . ?c fg:grew/skos:prefLabel ?z';

  it('count the sequences of three given years in one pass over the fields', async () => {
    const { rows, sql } = await ask(
      counted(`?f fg:cultivation ?a, ?b, ?c . ?a fg:season 2022 . ?b fg:season 2023 . ?c fg:season 2024 . ${GREW}`),
    );
    expect(rows).toEqual(sequences(2022));
    expect(new Set(sql!.match(/scan_\d+/g)).size).toBe(1);
  });

  it.each([
    '?f fg:cultivation ?a, ?b, ?c . ?a fg:season ?i . ?b fg:season ?j . ?c fg:season ?k FILTER (?j = ?i + 1 && ?k = ?j + 1)',
    '?f fg:cultivation ?a . ?a fg:season ?i BIND (?i + 1 AS ?j) BIND (?i + 2 AS ?k) ?f fg:cultivation ?b, ?c . ?b fg:season ?j . ?c fg:season ?k .',
  ])('count the sequences of any three years in a row: %s', async (years) => {
    // Flax was grown only in the first year.
    const query = counted(`${years} ${GREW} FILTER (?x != "Flax")`);
    expect((await ask(query)).rows).toEqual(sequences(2021, 2022).filter((row) => !row.includes('Flax')));
  });

  it("name a past season's crops inside its graph, also those that are grown no more", async () => {
    const query = `SELECT (COUNT(*) AS ?n) ?x { GRAPH ${season(2021)} { ?f fg:crop/skos:prefLabel ?x } } GROUP BY ?x`;
    expect((await ask(query)).rows).toEqual(tally(plotsIn(2021, COUNT).map((n) => grown(n, 2021))));
  });

  it.each([
    ['a few fields', 5.00553, 52.003, false],
    ['most fields, as a set', 5.05553, 52.1, true],
  ])("find %s in a window by each season's own shapes", async (_, east, north, isSet) => {
    const answers = new Set<string>();
    for (const year of [2021, 2023]) {
      const within = `geof:sfWithin(?w, ${wktOf(4.9, 51.9, east + 0.002, north)})`;
      const { rows, steps } = await ask(`SELECT ?plot { GRAPH ${season(year)} { ${SHAPE} FILTER (${within}) } }`);
      const inside = plotsIn(year, COUNT).filter(
        (n) => boxOf(n, year)[2] <= east + 0.002 && boxOf(n, year)[3] <= north,
      );
      expect(rows).toEqual(sorted(inside));
      expect(steps[0]).toContain(`with ${inside.length} rows${isSet ? ', as a set' : ''}.`);
      answers.add(rows.join());
    }
    expect(answers.size).toBe(2);
  });

  it.each([
    `GRAPH ${season(2021)} { ${SHAPE} } BIND (DISTANCE AS ?d)`,
    `GRAPH ${season(2021)} { ${SHAPE} BIND (DISTANCE AS ?d) }`,
    `GRAPH ${season(2021)} { SELECT * { ${SHAPE} BIND (DISTANCE AS ?d) } ORDER BY ?d LIMIT 1 }`,
  ])("find the nearest field of a season through that season's index: %s", async (where) => {
    const gone = plotsIn(2021, COUNT).find((n) => n > 100 && !isThere(n, 2024))!;
    const [west, south] = boxOf(gone, 2021);
    const distance = `geof:metricDistance(?w, ${literal(`POINT (${west - 0.0001} ${south})`)})`;
    const { rows, steps } = await ask(`SELECT ?plot { ${where.replace('DISTANCE', distance)} } ORDER BY ?d LIMIT 1`);
    expect(rows).toEqual([String(gone)]);
    expect(steps[0]).toMatch(/^The index answered .* with \d rows/);
  });

  it('join the shapes of a past season with those of today', async () => {
    const past = `GRAPH ${season(2022)} { ?old ${PLOT} ?before ; geo:hasGeometry/geo:asWKT ?v }`;
    const { rows } = await ask(`SELECT ?before ?plot { ${past} ${SHAPE} FILTER (geof:sfIntersects(?v, ?w)) }`);
    expect(rows).toEqual(sorted(today.filter((n) => isThere(n, 2022)).map((n) => `${n} ${n}`)));
  });

  it('count a field once where FROM merges two seasons', async () => {
    const { rows } = await ask(
      `SELECT ?plot FROM ${season(2021)} FROM ${season(2022)} { ?f a fg:Field ; ${PLOT} ?plot }`,
    );
    expect(rows).toEqual(sorted([...new Set([...plotsIn(2021, COUNT), ...plotsIn(2022, COUNT)])]));
  });

  it.each([
    [`VALUES ?g { ${season(2021)} ${season(2024)} }`, [2021, 2024]],
    [`FILTER (?g IN (${season(2022)}, ${season(2023)}))`, [2022, 2023]],
    [`VALUES ?y { 2021 2023 } BIND (IRI(CONCAT("id/season/plain/", STR(?y))) AS ?g)`, [2021, 2023]],
    ['<id/collection/plain> fg:hasSeason ?g .', YEARS],
    ['?any fg:hasSeason ?g FILTER (!STRENDS(STR(?g), "2"))', [2021, 2023, 2024]],
    [`GRAPH ${season(2021)} { ?f a fg:Field } FILTER (CONTAINS(STR(?g), "id/season/"))`, []],
  ])('show GRAPH ?g the seasons that a query gives to ?g: %s', async (naming, years) => {
    const { rows } = await ask(`SELECT DISTINCT ?g { ${naming} GRAPH ?g { ?f a fg:Field } }`);
    expect(rows).toEqual(years.map((year) => `${BASE}id/season/plain/${year}`));
  });

  it('are given to the protocol as graphs, and one that is not there is refused with those that are', async () => {
    const { url } = await startServer(data, { limits: { workers: 1, preload: false } });
    const count = (parameter: string, year: number, where: string) => {
      const query = `SELECT (COUNT(*) AS ?n) { ${where} }`;
      return get(
        `${url}sparql?${new URLSearchParams({ query, [parameter]: `${url}id/season/plain/${year}` })}`,
        'text/csv',
      );
    };
    const expected = `n\r\n${plotsIn(2022, COUNT).length}\r\n`;
    expect(await (await count('default-graph-uri', 2022, '?f a fg:Field')).text()).toBe(expected);
    expect(await (await count('named-graph-uri', 2022, 'GRAPH ?g { ?f a fg:Field }')).text()).toBe(expected);
    const refused = await count('default-graph-uri', 2019, '?f a fg:Field');
    expect(refused.status).toBe(400);
    expect(await refused.text()).toContain(`There are ${YEARS.map((year) => season(year)).join(', ')}.`);
    await expect(ask(`SELECT * { GRAPH ${season(2022, 'plane')} { ?s ?p ?o } }`)).rejects.toThrow(/There is no season/);
  });
});

describe('the columns and a store of every triple', () => {
  let [columns, store]: Ask[] = [];
  let data: string;
  beforeAll(async () => {
    data = await seasonData(32, YEARS, true);
    [columns, store] = [await open(data), await open(data, { columns: false })];
  }, 60_000);

  it.each(SEASON_QUERIES)('agree on %s', async (query) => {
    const [ours, theirs] = [await columns!(query), await store!(query, { useIndex: false })];
    expect(ours.rows).toEqual(theirs.rows);
    expect((await store!(query)).rows).toEqual(theirs.rows);
    expect(ours.rows).not.toEqual([]);
    expect(ours.steps.join()).not.toContain('The columns cannot');
  });

  it('agree on descriptions', async () => {
    const query = 'DESCRIBE <id/field/plain/5b> <id/field/plain/2#2022>';
    const subjects = async (ask: Ask) => (await ask(query)).rows.map((line) => line.replace(/ ".*/, '')).sort();
    expect(await subjects(columns!)).toEqual(await subjects(store!));
  });

  it.each([
    [
      `SELECT ?f (isBLANK(BNODE()) AS ?b) { VALUES ?g { ${season(2021)} ${season(2022)} } GRAPH ?g { ?f fg:crop/skos:prefLabel "Flax" } }`,
      {},
    ],
    [
      `SELECT ?f ?type { GRAPH ${season(2021)} { ?f fg:cropName "Flax" } ?f fg:cultivation/rdf:type ?type }`,
      { infer: false },
    ],
    [`CONSTRUCT { ?f a ?type } FROM ${season(2021)} { ?f a ?type }`, {}],
  ])('agree where Oxigraph finishes, without inferences, and on graphs: %s', async (query, options) => {
    const { rows } = await columns!(query, options);
    expect(rows).toEqual((await store!(query, options)).rows);
    expect(rows.length).toBeGreaterThan(1);
  });

  it('agree on random joins', { timeout: 600_000 }, async () => {
    for (let seed = 1; seed <= runs(60); seed++) {
      const query = randomSeasonQuery(seed);
      expect((await columns!(query)).rows, query).toEqual((await store!(query)).rows);
    }
  });

  it('answer what ignores time as if there were only the last season', async () => {
    const five = await seasonData(32, [2020, ...YEARS], true);
    const [one, ...ofFive] = [
      await open(await seasonData(32, [2024], true)),
      await open(five),
      await open(five, { columns: false }),
    ];
    const askers = [one, columns!, store!, ...ofFive];
    for (const ask of askers.slice(1)) await ask(`SELECT * { GRAPH ${season(2021)} { ?s ?p ?o } }`);
    for (const query of [
      'SELECT ?g { GRAPH ?g {} }',
      'SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?f a fg:Field, geo:Feature } } GROUP BY ?g',
      'SELECT ?name (COUNT(*) AS ?n) { ?f fg:crop/skos:prefLabel ?name } GROUP BY ?name',
      'SELECT (COUNT(*) AS ?n) { ?g geo:asWKT ?w }',
      'SELECT ?class (COUNT(*) AS ?n) { ?f a fg:Field, ?class } GROUP BY ?class',
      'SELECT ?code { ?c a skos:Concept ; skos:inScheme <id/concept/plain-crops> ; skos:notation ?code }',
      'SELECT (COUNT(*) AS ?n) (ROUND(SUM(?m2)) AS ?area) { ?f geo:hasMetricArea ?m2 }',
      'SELECT ?id { ?f a fg:Field ; dct:identifier ?id FILTER NOT EXISTS { ?f fg:crop [] } }',
      `SELECT ?a ?b { ?f ${PLOT} ?a ; geo:sfTouches [ ${PLOT} ?b ] }`,
      `SELECT ?plot { ${SHAPE} FILTER (geof:metricDistance(?w, ${literal('POINT (5.004 52.002)')}) < 200) }`,
    ]) {
      const [expected, ...others] = await Promise.all(askers.map(async (ask) => (await ask(query)).rows));
      expect(others, query).toEqual([expected, expected, expected, expected]);
      expect(expected, query).not.toEqual([]);
    }
  });

  it('follow fg:hasSeason in a namespace that the publisher has chosen', async () => {
    const ask = await open(data, {}, 'https://example.org/terms#');
    const { rows } = await ask(
      'SELECT DISTINCT ?g { <id/collection/hill> fg:hasSeason ?g GRAPH ?g { ?f a fg:Field } }',
    );
    expect(rows).toEqual([2023, 2025].map((year) => `${BASE}id/season/hill/${year}`));
  });

  it('have columns that an ingest writes and prunes, and that a server makes again', async () => {
    const own = await seasonData(8, [2023, 2024]);
    const folder = join(own, 'cache', 'columns');
    // Two seasons, their cultivations, and the split.
    const names = readdirSync(folder);
    expect(names).toHaveLength(4);
    rmSync(folder, { recursive: true });
    const ask = await open(own);
    expect((await ask('SELECT ?old { <id/field/plain/5b> dct:replaces ?old }')).rows).toEqual([
      `${BASE}id/field/plain/5`,
    ]);
    expect(readdirSync(folder)).toEqual(names);
    await ingest([tempFile(squares(3))], { data: own, collection: 'plain', season: 2024 });
    expect(readdirSync(folder).filter((name) => names.includes(name))).toHaveLength(1);
  });

  it('refuse a whole season where neither holds it', async () => {
    const folder = new DataFolder(data);
    const { bytes } = publish(folder, createIris(BASE), false).plan;
    folder.close();
    const ask = await open(data, { columns: false, storeBytes: bytes + 1000 });
    expect((await ask('SELECT DISTINCT ?y { ?f fg:cultivation/fg:season ?y }')).rows).toHaveLength(5);
    await expect(ask(`SELECT * FROM ${season(2023)} { ?s ?p ?o }`)).rejects.toThrow(
      /cannot answer the query over whole seasons/,
    );
  });
});
