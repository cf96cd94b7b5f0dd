import { join } from 'node:path';
import { geoPackageOf, parquetOf } from './data.js';
import { FIELDGRAPH, median, type Result, scratch, timed } from './harness.js';

const ingest = (file: string) => timed(['node', FIELDGRAPH, 'ingest', file, '--data', join(scratch(), 'data')]);

/** Three alternating runs of an ingest of `file` and of ogr2ogr on the same fields. */
async function* besideOgr2ogr(format: string, file: string, count: number, atMost: number): AsyncGenerator<Result> {
  const geoPackage = await geoPackageOf(await parquetOf(count));
  const ours = [];
  const peer = [];
  for (let round = 0; round < 3; round++) {
    ours.push(await ingest(file));
    peer.push(await timed(['ogr2ogr', '-makevalid', '-t_srs', 'EPSG:4326', join(scratch(), 'out.gpkg'), geoPackage]));
  }
  const [mine, theirs] = [ours, peer].map((runs) => median(runs.map(({ seconds }) => seconds))) as [number, number];
  const size = count.toLocaleString('en');
  yield {
    what: `${format} ingest of ${size}, times ogr2ogr`,
    detail: `${mine} s, ${theirs} s`,
    value: mine / theirs,
    atMost,
  };
  yield {
    what: `Peak MiB at ${size}`,
    detail: 'the highest of 3',
    value: Math.max(...ours.map(({ mib }) => mib)),
    atMost: 1024,
  };
}

export async function* ingestBench(): AsyncGenerator<Result> {
  yield* besideOgr2ogr('GeoParquet', await parquetOf(100_000), 100_000, 2);
  const large = await ingest(await parquetOf(1_000_000));
  yield { what: 'Peak MiB at 1,000,000', detail: `${large.seconds} s`, value: large.mib, atMost: 1024 };
}

export async function* geoPackageBench(): AsyncGenerator<Result> {
  yield* besideOgr2ogr('GeoPackage', await geoPackageOf(await parquetOf(300_000)), 300_000, 2.5);
}
