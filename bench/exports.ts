import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parquetOf } from './data.js';
import { FIELDGRAPH, folderOf, type Result, run, scratch, timed } from './harness.js';
import { startPostgis } from './postgis.js';

const SQL = `CREATE TABLE links AS SELECT * FROM (
  SELECT a.id AS source, b.id AS target, ST_Area(ST_Intersection(a.geom, b.geom)) AS shared, ST_Area(a.geom) AS x, ST_Area(b.geom) AS y
  FROM bench a JOIN moved b ON ST_Intersects(a.geom, b.geom) OFFSET 0) pairs WHERE shared >= 0.05 * least(x, y);`;

/** The second collection is the first moved by 10 m, so that no two shapes are equal. */
export async function* linkBench(): AsyncGenerator<Result> {
  const data = await folderOf(100_000);
  await run('node', [FIELDGRAPH, 'ingest', await parquetOf(100_000, 10), '--collection', 'moved', '--data', data]);
  const began = performance.now();
  const { counts } = JSON.parse(
    (await run('node', [FIELDGRAPH, 'link', 'bench', 'moved', '--json', '--data', data])).stdout,
  );
  const ours = (performance.now() - began) / 1000;

  const psql = startPostgis();
  for (const slug of ['bench', 'moved']) {
    const file = join(data, 'releases', slug, readdirSync(join(data, 'releases', slug))[0]!);
    const options = [
      '-f',
      'PGDump',
      '-select',
      'id',
      '-nln',
      slug,
      '-lco',
      'GEOMETRY_NAME=geom',
      '--config',
      'PG_USE_COPY',
      'YES',
    ];
    psql(
      `${(await run('ogr2ogr', [...options, '/vsistdout/', file, 'fields'], { maxBuffer: 2 ** 29 })).stdout}VACUUM ANALYZE;`,
    );
  }
  const theirs = Number(/Time: ([\d.]+) ms/.exec(psql(`\\timing on\n${SQL}`))![1]) / 1000;
  const [found, expected] = [
    Object.values<number>(counts).reduce((sum, count) => sum + count),
    Number(psql('SELECT count(*) FROM links')),
  ];
  if (found !== expected) throw new Error(`Fieldgraph has ${found} links, and PostGIS ${expected}`);
  yield {
    what: "Linking two collections of 100,000, times PostGIS's time",
    detail: `${ours.toFixed(1)} s, ${theirs.toFixed(1)} s; ${found} links`,
    value: ours / theirs,
    atMost: 3,
  };
}

export async function* exportsBench(): AsyncGenerator<Result> {
  const data = await folderOf(1_000_000);
  for (const format of ['geoparquet', 'geojson', 'flatgeobuf', 'geopackage', 'csv', 'ttl.gz', 'h3']) {
    const folder = scratch();
    const { seconds, mib } = await timed([
      'node',
      FIELDGRAPH,
      'export',
      'bench',
      '--format',
      format,
      '--output',
      join(folder, 'out'),
      '--data',
      data,
    ]);
    rmSync(folder, { recursive: true });
    yield {
      what: `Peak MiB of exporting 1,000,000 fields as ${format}`,
      detail: `${seconds} s`,
      value: mib,
      atMost: 1024,
    };
  }
}
