import { folderOf, median, type Result, scaled, startFieldgraph } from './harness.js';
import { startPostgis } from './postgis.js';
import { ask, medianMs, showMs } from './spatial-client.js';

const ROUNDS = 3;
const LIMIT_SECONDS = 300;

const SPARQL = `SELECT ?a ?b {
  ?a geo:hasGeometry ?aGeometry . ?aGeometry geo:asWKT ?aWkt .
  ?b geo:hasGeometry ?bGeometry . ?bGeometry geo:asWKT ?bWkt .
  FILTER(STR(?a) < STR(?b) && geof:sfTouches(?aWkt, ?bWkt)) }`;
const SQL =
  'SELECT a.iri, b.iri FROM fields a JOIN fields b ON a.iri < b.iri AND ST_Touches(a.geometry, b.geometry);\n';

export async function* pairsBench(): AsyncGenerator<Result> {
  const fields = scaled(10_000);
  const { sparql } = await startFieldgraph(await folderOf(fields), ['--timeout', String(LIMIT_SECONDS)]);
  const { rows } = await ask(sparql, 'SELECT ?field ?wkt { ?field geo:hasGeometry/geo:asWKT ?wkt }');
  const psql = startPostgis();
  psql(`CREATE TABLE fields (iri text, geometry geometry);
    COPY fields FROM STDIN;\n${rows.map(({ field, wkt }) => `${field!.value}\t${wkt!.value}\n`).join('')}\\.
    CREATE INDEX ON fields USING gist (geometry);
    VACUUM ANALYZE fields;`);

  // The first round warms each server up.
  const ours = [];
  for (let round = 0; round <= ROUNDS; round++) ours.push(await ask(sparql, SPARQL, LIMIT_SECONDS * 1000));
  const times = psql(`\\timing on\n\\o /dev/null\n${SQL.repeat(ROUNDS + 1)}`).matchAll(/Time: ([\d.]+) ms/g);
  const [mine, theirs] = [medianMs(ours.slice(1)), median([...times].slice(1).map(([, ms]) => Number(ms)))];

  const pairs = ours[0]!.rows.map(({ a, b }) => `${a!.value}|${b!.value}`).sort();
  const expected = psql(SQL).trim().split('\n').sort();
  if (pairs.join() !== expected.join())
    throw new Error(`Fieldgraph's ${pairs.length} pairs are not PostGIS's ${expected.length}`);
  const version = psql('SELECT postgis_lib_version()').trim();
  yield {
    what: `Touching pairs among ${fields.toLocaleString('en')}, times PostGIS ${version}'s time`,
    detail: `${showMs(mine)}, ${showMs(theirs)}; ${pairs.length} pairs; ${showMs(ours[0]!.ms)} the first time`,
    value: mine / theirs,
    atMost: 5,
  };
}
