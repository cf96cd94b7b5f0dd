import { parse } from 'csv-parse/sync';
import { type Result, run } from '../harness.js';
import { type Psql, startPostgis } from '../postgis.js';
import { type Answer, type Answers, checked, measured, shown } from './answers.js';
import type { Region } from './places.js';

/** The fields come from the release, and so lie along its Hilbert curve, as CLUSTER would put them. */
async function load(psql: Psql, release: string, regions: Region[]): Promise<void> {
  const target = `PG:host=${psql('SHOW unix_socket_directories').trim()} user=bench dbname=postgres`;
  const fields = `SELECT id, area, json_extract(properties, '$.soil') AS soil,
    json_extract(properties, '$."crop:name"') AS name, geom FROM fields`;
  const options = ['GEOMETRY_NAME=geom', 'SPATIAL_INDEX=NONE', 'UNLOGGED=ON'].flatMap((option) => ['-lco', option]);
  await run('ogr2ogr', [target, release, '-sql', fields, '-nln', 'fields', ...options]);
  psql(`CREATE TABLE regions (label text, geom geometry);
    COPY regions FROM STDIN;\n${regions.map(({ label, wkt }) => `${label}\tSRID=4326;${wkt}\n`).join('')}\\.
    CREATE INDEX ON fields USING gist (geom);
    CREATE INDEX ON fields (id);
    CREATE INDEX ON regions USING gist (geom);
    VACUUM ANALYZE;`);
}

function ask(psql: Psql, sql: string): Answer {
  // Each psql is a new backend, which has to load PostGIS and map the shared buffers. So the second run is timed.
  const copy = `COPY (${sql}) TO STDOUT (FORMAT csv, HEADER);`;
  const printed = psql(`\\o /dev/null\n${copy}\n\\o\n\\timing on\n${copy}`);
  const [csv = '', time] = printed.split(/^Time: /m);
  return { ms: Number.parseFloat(time!), rows: parse(csv, { columns: true }) };
}

export async function* besidePostgis(ours: Answers, release: string, regions: Region[]): AsyncGenerator<Result> {
  const psql = startPostgis();
  await load(psql, release, regions);
  const peer = `PostGIS ${psql('SELECT postgis_lib_version()').trim()}`;
  const theirs: Answers = new Map();
  for (const [question, mine] of ours) {
    if (!question.postgis) continue;
    const { sql, how = 'a GiST index', exactSql, hasTarget } = question.postgis;
    const answer = await measured(async () => ask(psql, sql));
    if (answer.refusal !== undefined) throw new Error(`${peer} refused ${question.name}: ${answer.refusal}`);
    theirs.set(question, exactSql ? ask(psql, exactSql) : answer);
    const fields = answer.rows.reduce((sum, { n = 1 }) => sum + Number(n), 0);
    yield {
      what: `${question.name}, times ${peer}'s time`,
      detail: `${shown(mine)}, ${shown(answer)} by ${how}; ${fields.toLocaleString('en')} fields`,
      value: mine.ms / answer.ms,
      ...(hasTarget && { atMost: 1 }),
    };
  }
  yield checked(peer, ours, theirs);
}
