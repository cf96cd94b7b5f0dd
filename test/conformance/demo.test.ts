import { beforeAll, expect, it } from 'vitest';
import { writeDemo } from '../../src/demo/demo.js';
import { ingest } from '../../src/index.js';
import { tempFolder } from '../support/files.js';
import { python } from '../support/outside.js';
import { newData, select, startServer } from '../support/product.js';

let url: string;
let shapely;

beforeAll(async () => {
  const [data, files] = [newData(), writeDemo(tempFolder())];
  await ingest(files, { data });
  [{ url }, shapely] = await Promise.all([startServer(data, { limits: { workers: 1 } }), python('demo', ...files)]);
});

const ask = (query: string) => select(url, query.replaceAll('$W', 'geo:hasGeometry/geo:asWKT'));
const short = (field?: string) => field!.split('id/field/')[1]!;
const POTATOES = '?f fg:cropName "Potatoes" ; $W ?w .';
const FALLOW = '?n fg:cropName "Fallow" ; $W ?v .';
const least = (pattern: string) => `SELECT ?f (MIN(geof:metricDistance(?w, ?v)) AS ?d) { ${pattern} } GROUP BY ?f`;

it.each([
  ['toFallow', least(POTATOES + FALLOW)],
  ['toFallow', least(`${POTATOES} OPTIONAL { ${FALLOW} }`)],
  [
    'toFallow',
    `SELECT ?f (MIN(?km) * 1000 AS ?d) { ${POTATOES} ${FALLOW} BIND (geof:distance(?v, ?w, uom:kilometre) AS ?km) } GROUP BY ?f`,
  ],
  [
    'toFallow',
    `SELECT DISTINCT ?f ?d { { ${least(POTATOES + FALLOW)} } ?f $W ?w . ${FALLOW} FILTER (geof:metricDistance(?w, ?v) = ?d) }`,
  ],
  [
    'toFallow',
    `SELECT DISTINCT ?f ?d { ${POTATOES} ${FALLOW} BIND (geof:metricDistance(?w, ?v) AS ?d)
      FILTER NOT EXISTS { ?m fg:cropName "Fallow" ; $W ?u FILTER (?m != ?n && geof:metricDistance(?w, ?u) < ?d) } }`,
  ],
  ['toOtherCrop', least('?f fg:cropName "Winter wheat", ?c ; $W ?w . ?n fg:cropName ?k ; $W ?v FILTER (?c != ?k)')],
  ['toSameCrop', least('?f fg:cropName "Sugar beet" ; fg:hcat ?c ; $W ?w . ?n fg:hcat ?c ; $W ?v FILTER (?f != ?n)')],
])("the distances %s are Shapely's (%#)", async (name, query) => {
  const rows = await ask(query);
  expect(rows.map(({ f }) => short(f)).sort()).toEqual(Object.keys(shapely[name]).sort());
  for (const { f, d } of rows) expect(Number(d), f).toBeCloseTo(shapely[name][short(f)], 2);
});

it.each([
  ['?f ?c', POTATOES, 202 * 8],
  ['?c', POTATOES, 8],
  ['?k ?c', '?f fg:cropName ?k ; $W ?w FILTER (STRSTARTS(?k, "Pot"))', 8],
])('so are those to the nearest field of each crop, by %s', async (keys, origins, count) => {
  const rows = await ask(`SELECT ${keys} (MIN(geof:metricDistance(?w, ?v)) AS ?d) {
    ${origins} ?n fg:cropName ?c ; $W ?v FILTER (?n != ?f) } GROUP BY ${keys}`);
  expect(rows.length).toBe(count);
  for (const { f, c, d } of rows) {
    const distances = shapely.toEachCrop[c!];
    expect(Number(d), c).toBeCloseTo(f ? distances[short(f)] : Math.min(...Object.values<number>(distances)), 2);
  }
});

it('so are the fields that lie among wheat', async () => {
  const rows = await ask(`SELECT ?f { ?f fg:cropName "Winter wheat"
    FILTER NOT EXISTS { ?f geo:sfTouches ?n . ?n a fg:Field FILTER NOT EXISTS { ?n fg:cropName "Winter wheat" } } }`);
  expect([rows.map(({ f }) => short(f)).sort(), rows.length]).toEqual([shapely.amongWheat.sort(), 28]);
});

it.each(['?f geo:sfTouches+ ?n', '?n (^geo:sfTouches|rdfs:seeAlso)+ ?f', '?f geo:sfTouches/geo:sfTouches* ?n'])(
  'and the blocks that %s connects',
  async (path) => {
    const rows = await ask(`SELECT DISTINCT ?f ?n { ?f fg:cropName "Fallow" . ${path} . ?n a fg:Field }`);
    expect(rows.map(({ f, n }) => `${short(f)} ${short(n)}`).sort()).toEqual(shapely.blocks.sort());
  },
);

it('a potato field has no fallow within 200 m if the nearest is further', async () => {
  const rows = await ask(`SELECT ?f { ${POTATOES} BIND (geof:buffer(?w, 200, uom:metre) AS ?b)
    FILTER NOT EXISTS { ${FALLOW} FILTER (geof:sfIntersects(?b, ?v)) } }`);
  const far = Object.keys(shapely.toFallow).filter((name) => shapely.toFallow[name] > 200);
  expect([rows.map(({ f }) => short(f)).sort(), far.length]).toEqual([far.sort(), 96]);
});
