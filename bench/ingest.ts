import { join } from 'node:path';
import { geoPackageOf, parquetOf } from './data.js';
import { FIELDGRAPH, median, type Result, scratch, timed } from './harness.js';

const ingest = (file: string) => timed(['node', FIELDGRAPH, 'ingest', file, '--data', join(scratch(), 'data')]);

export async function* ingestBench(): AsyncGenerator<Result> {
  const [parquet, geoPackage] = [await parquetOf(100_000), await geoPackageOf(100_000)];
  const ours = [];
  const peer = [];
  for (let round = 0; round < 3; round++) {
    ours.push(await ingest(parquet));
    peer.push(await timed(['ogr2ogr', '-makevalid', '-t_srs', 'EPSG:4326', join(scratch(), 'out.gpkg'), geoPackage]));
  }
  const [mine, theirs] = [ours, peer].map((runs) => median(runs.map(({ seconds }) => seconds))) as [number, number];
  yield {
    what: 'GeoParquet ingest of 100,000, times ogr2ogr',
    detail: `${mine} s, ${theirs} s`,
    value: mine / theirs,
    atMost: 2,
  };
  yield {
    what: 'Peak MiB at 100,000',
    detail: 'the highest of 3',
    value: Math.max(...ours.map(({ mib }) => mib)),
    atMost: 1024,
  };
  const large = await ingest(await parquetOf(1_000_000));
  yield { what: 'Peak MiB at 1,000,000', detail: `${large.seconds} s`, value: large.mib, atMost: 1024 };
}
