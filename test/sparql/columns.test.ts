import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { Parser } from 'n3';
import { beforeAll, describe, expect, it } from 'vitest';
import { removeCollection } from '../../src/index.js';
import { cursorOn } from '../../src/sparql/engines/columns/cursor.js';
import { feature, featureCollection, square, squares } from '../support/files.js';
import { cli, get, ingestContent, post, select, startServer } from '../support/product.js';

/** No store of every triple fits. */
const ALONE = { engine: 'embedded', storeBytes: 1, workers: 1 } as const;
const COUNT = 'SELECT (COUNT(*) AS ?n) { ?field a fg:Field }';
const count = async (url: string) => Number((await select(url, COUNT))[0]!.n);
const columnsIn = (data: string) =>
  readdirSync(join(data, 'cache/columns')).map((name) => join(data, 'cache/columns', name));

const FIELDS = featureCollection(
  Array.from({ length: 3000 }, (_, n) =>
    feature(`f${n}`, { 'crop:name': ['Wheat', 'Rye', 'Oats'][n % 3], rank: n }, square(n)),
  ),
);
const RANK = '<def/collection/fields#rank>';

let data: string;
let url: string;

beforeAll(async () => {
  ({ data } = await ingestContent(FIELDS));
  ({ url } = await startServer(data, { limits: ALONE }));
});

describe('with no store of every triple', () => {
  it('the server is ready, and totals a column', async () => {
    expect((await get(`${url}ready`)).status).toBe(200);
    const query = `SELECT ?crop (SUM(?rank) AS ?sum) { ?f fg:cropName ?crop ; ${RANK} ?rank } GROUP BY ?crop ORDER BY ?sum`;
    // 0 + 3 + … + 2997, and a thousand more for each further crop.
    expect(await select(url, query)).toEqual([
      { crop: 'Wheat', sum: '1498500' },
      { crop: 'Rye', sum: '1499500' },
      { crop: 'Oats', sum: '1500500' },
    ]);
  });

  it.each([
    ['with ties', '{ ?f fg:cropName ?crop } ORDER BY ?crop'],
    ['of groups', '{ ?f ?p ?o ; a fg:Field } GROUP BY ?f'],
  ])('pages of a result %s neither overlap nor leave anything out', async (_, rest) => {
    const pages = [0, 1, 2].map((page) => `SELECT ?f ${rest} LIMIT 1100 OFFSET ${1100 * page}`);
    const rows = (await Promise.all(pages.map((query) => select(url, query)))).flat();
    expect([rows.length, new Set(rows.map(({ f }) => f)).size]).toEqual([3000, 3000]);
  });

  it('a description and a construction have the triples of the documents', async () => {
    const triples = async (response: Response) =>
      new Parser()
        .parse(await response.text())
        .map(({ subject, predicate, object }) => [subject.id, predicate.id, object.id].join(' '));
    const dump = await triples(await get(`${url}dump/fields.nt`));
    const described = await triples(await post(url, `DESCRIBE ?f { ?f ${RANK} 7 }`, 'text/turtle'));
    expect(described.sort()).toEqual(dump.filter((line) => line.startsWith(`${url}id/field/fields/f7 `)).sort());
    const whole = await triples(
      await post(url, 'CONSTRUCT { ?s ?p ?o } { GRAPH <id/collection/fields> { ?s ?p ?o } }', 'text/turtle'),
    );
    expect(whole.sort()).toEqual(dump.sort());
  });

  it('a large result is streamed', async () => {
    const response = await post(url, 'SELECT * { ?g geo:asWKT ?wkt }');
    expect(response.headers.get('content-length')).toBeNull();
    expect((await response.json()).results.bindings).toHaveLength(3000);
  });

  it('a client that does not read keeps no worker, and gets its whole result later', async () => {
    const waiting = await post(
      url,
      `SELECT ?wkt { ?g geo:asWKT ?wkt . ?f ${RANK} ?rank FILTER (?rank < 60) }`,
      'text/csv',
    );
    expect(await count(url)).toBe(3000);
    expect((await waiting.text()).trim().split('\n')).toHaveLength(1 + 3000 * 60);
  });

  it('Oxigraph finishes what SQL cannot say, over the rows that are left', async () => {
    const query = `SELECT (COUNT(DISTINCT ?node) AS ?n) { ?f ${RANK} ?rank FILTER (?rank < 40) BIND (BNODE() AS ?node) }`;
    expect(await select(url, query)).toEqual([{ n: '40' }]);
  });

  it('a query that neither can answer is refused, with what to change', async () => {
    const response = await post(url, `SELECT (BNODE() AS ?node) { ?f ${RANK} ?a . ?h ${RANK} ?b }`);
    expect([response.status, await response.text()]).toEqual([
      422,
      expect.stringMatching(/blank nodes.*300,000 rows.*Narrow it/),
    ]);
  });

  it('a measure of many pairs has a value for each', async () => {
    const query = `SELECT (COUNT(?d) AS ?n) { ?f ${RANK} ?rank ; geo:hasGeometry/geo:asWKT ?a FILTER (?rank < 6)
      [] geo:asWKT ?b BIND (geof:distance(?a, ?b, uom:degree) AS ?d) }`;
    expect(await select(url, query)).toEqual([{ n: String(6 * 3000) }]);
  });

  it('one of more shapes than a table holds is refused', async () => {
    const response = await post(
      url,
      'SELECT (COUNT(*) AS ?n) { [] geo:asWKT ?a . [] geo:asWKT ?b FILTER (geof:maxY(?a) * RAND() > geof:metricArea(geof:union(?a, ?b))) }',
    );
    expect([response.status, await response.text()]).toEqual([
      422,
      expect.stringContaining('more than 1,000,000 rows'),
    ]);
  });

  it("a user's text stays text in SQL", async () => {
    for (const text of ["'); DROP TABLE rows; --", 'scan_1', '$1', '\\u0000', '\\"\\\\']) {
      const query = `SELECT ?text (COUNT(*) AS ?n) { ?f fg:cropName ?crop BIND (CONCAT(?crop, "${text}") AS ?text) FILTER (STRSTARTS(?text, "R")) } GROUP BY ?text`;
      expect(await select(url, query)).toEqual([{ text: `Rye${JSON.parse(`"${text}"`)}`, n: '1000' }]);
    }
  });
});

it('--explain shows the SQL, and --no-columns gives the same without it', async () => {
  const [columns, store] = [
    await cli('query', COUNT, '--data', data, '--explain'),
    await cli('query', COUNT, '--data', data, '--explain', '--no-columns'),
  ];
  expect([columns.stdout, store.stdout]).toEqual(Array(2).fill('n\n3000\n(1 row)\n'));
  expect(columns.stderr).toMatch(/Engine: DuckDB.*SELECT count\(\*\)/s);
  expect(store.stderr).toMatch(/^Engine: Oxigraph\.\nThe store got:/);
});

it('a query that needs the store has it loaded, and --explain says so', async () => {
  const query = `SELECT (COUNT(DISTINCT ?node) AS ?n) { ?f ${RANK} ?a . ?h ${RANK} ?b FILTER (?a < 101) BIND (BNODE() AS ?node) }`;
  const { stdout, stderr } = await cli('query', query, '--data', data, '--explain');
  expect(stdout).toBe(`n\n${101 * 3000}\n(1 row)\n`);
  expect(stderr).toMatch(/^Engine: Oxigraph\.\n- The columns cannot answer it, so the store was loaded/);
});

it('a page without ORDER BY is sorted, since DuckDB gives groups in another order each time', async () => {
  const query = 'SELECT ?crop { ?f fg:cropName ?crop } GROUP BY ?crop LIMIT 2 OFFSET 0';
  expect(JSON.stringify(await cli('query', '--data', data, '--explain', query))).toMatch(/ORDER BY .* LIMIT 2/);
});

it('the next query after an ingest gets the new release', async () => {
  const own = (await ingestContent(squares(3))).data;
  const { url } = await startServer(own);
  await ingestContent(squares(8), { data: own });
  expect(await count(url)).toBe(8);
  expect(columnsIn(own)).toHaveLength(1);
});

it("removing a collection deletes its columns, and keeps the others'", async () => {
  const own = (await ingestContent(squares(3), { collection: 'one' })).data;
  await ingestContent(squares(4), { data: own, collection: 'two' });
  const kept = columnsIn(own).filter((path) => path.includes('two@'));
  removeCollection(own, 'one');
  expect([kept.length, columnsIn(own)]).toEqual([1, kept]);
});

it.each([
  ['missing', (file: string) => rmSync(file)],
  ['cut short', (file: string) => writeFileSync(file, readFileSync(file).subarray(0, 20_000))],
  ['no database', (file: string) => writeFileSync(file, 'text')],
])('columns that are %s are made again', async (_, spoil) => {
  const own = (await ingestContent(squares(5))).data;
  const [file] = columnsIn(own);
  spoil(file!);
  expect(await count((await startServer(own, { limits: ALONE })).url)).toBe(5);
  expect(existsSync(file!) && statSync(file!).size).toBeGreaterThan(20_000);
});

it('columns that a query finds damaged are made again, and give no wrong answer meanwhile', async () => {
  const own = (await ingestContent(FIELDS)).data;
  const [file] = columnsIn(own);
  const bytes = readFileSync(file!);
  // DuckDB writes what it reads first at the end of the file.
  const blocks = Array.from(
    { length: Math.floor(bytes.length / 2 ** 14) },
    (_, block) => 3 * 2 ** 12 + block * 2 ** 14,
  );
  const text = blocks.find(
    (start) => /[\da-f]{24}|Wheat/.test(bytes.toString('latin1', start, start + 2 ** 14)) && start > 2 ** 15,
  );
  writeFileSync(file!, bytes.fill(7, (text ?? blocks[2]!) + 100, (text ?? blocks[2]!) + 200));
  const { url } = await startServer(own, { limits: ALONE });
  const query = 'SELECT (COUNT(DISTINCT STR(?o)) > 0 AS ?any) { ?f a fg:Field ; ?p ?o }';
  expect([200, 503]).toContain((await post(url, query)).status);
  await expect.poll(() => select(url, query).catch(String), { timeout: 60_000 }).toEqual([{ any: 'true' }]);
  expect(readFileSync(file!).equals(bytes)).toBe(false);
});

it('a SELECT that fails after its first rows is an error, and not a shorter result', async () => {
  const instance = await DuckDBInstance.create(':memory:');
  const next = cursorOn(await instance.connect());
  const read = async () => {
    let reply = await next({
      select: "SELECT CASE WHEN i > 500000 THEN error('broken') ELSE i END FROM range(900000) t(i)",
    });
    expect(reply).toMatchObject({ done: false });
    while ('done' in reply && !reply.done) reply = await next({});
  };
  await expect(read()).rejects.toThrow('broken');
  instance.closeSync();
});

it('columns hold odd, long and many values as the documents have them', async () => {
  const odd = ['', ' ', '"', '""a', 'a\r\nb\r', '\x01\x02', 'NULL', '\\N', '\ufeffa', 'x'.repeat(3_000_000)];
  const wide = Object.fromEntries(Array.from({ length: 600 }, (_, n) => [`c${n}`, n]));
  const numbers = [1e-320, 1.7e308, 2 ** 53 + 2, -0.5];
  const fields = odd.map((text, n) => feature(`f${n}`, { text, number: numbers[n], ...(n === 9 && wide) }, square(n)));
  const file = JSON.stringify(featureCollection(fields)).replace('"c1":1,', '"c1":123456789012345678901234567890,');
  const { url } = await startServer((await ingestContent(file)).data, { limits: ALONE });
  const lines = async (response: Response) =>
    new Parser()
      .parse(await response.text())
      .map(({ subject, predicate, object }) => [subject.id, predicate.id, object.id].join(' '))
      .sort();
  const all = 'CONSTRUCT { ?s ?p ?o } { GRAPH <id/collection/fields> { ?s ?p ?o } }';
  expect(await lines(await post(url, all, 'text/turtle'))).toEqual(await lines(await get(`${url}dump/fields.nt`)));
});

it.each([
  ['a few', `${RANK} 7`, 1],
  ['many', 'a fg:Field', 3000],
])('any predicate of %s fields gives each of their triples once', async (_, pattern, fields) => {
  const rows = await select(url, `SELECT ?p (COUNT(*) AS ?n) { ?f ${pattern} ; ?p ?o } GROUP BY ?p ORDER BY DESC(?n)`);
  // Two types, and ten other properties.
  expect(rows.map(({ n }) => Number(n) / fields)).toEqual([2, ...Array(10).fill(1)]);
});
