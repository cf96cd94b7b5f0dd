import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../src/package.js';
import { DataFolder } from '../src/store/folder.js';
import { STATISTICS } from '../src/store/series.js';
import { geoPackageOf, parquetOf } from './data.js';
import { FIELDGRAPH, folderOf, median, type Result, run, scaled, scratch, type Timed, timed } from './harness.js';

const PYTHON = [
  process.env.FIELDGRAPH_PYTHON ?? packageFile('.cache/venv/bin/python'),
  packageFile('test/python/zonal.py'),
] as const;

interface Peer {
  seconds: Record<string, number>;
  /** The statistics of each field, by its id. */
  values: Record<string, number[]>;
}

/** Our time is the whole command's. exactextract's is that of its one call, with the fields already in memory. */
export async function* rastersBench(): AsyncGenerator<Result> {
  const count = scaled(100_000);
  const [data, fields, folder] = [await folderOf(count), await geoPackageOf(await parquetOf(count)), scratch()];
  const [raster, found] = [join(folder, 'ndvi-2025-05-01.tif'), join(folder, 'found.json')];
  const pixels = Number((await run(PYTHON[0], [PYTHON[1], 'write', fields, raster])).stdout);
  const runs: Timed[] = [];
  for (const name of ['first', 'second', 'third'])
    runs.push(
      await timed([
        'node',
        FIELDGRAPH,
        'observe',
        'bench',
        raster,
        '--name',
        name,
        '--stat',
        STATISTICS.join(),
        '--data',
        data,
      ]),
    );
  await run(PYTHON[0], [PYTHON[1], 'measure', fields, raster, found]);
  const peer: Peer = JSON.parse(readFileSync(found, 'utf8'));
  const [strategy, theirs] = Object.entries(peer.seconds).sort((a, b) => a[1] - b[1])[0]!;
  const ours = median(runs.map(({ seconds }) => seconds));
  const what = `${count.toLocaleString('en')} fields on ${Math.round(pixels / 1e6)} million pixels of 10 m`;
  yield {
    what: `Five statistics of ${what}, times exactextract's time`,
    detail: `${ours} s with ${runs[0]!.cpuSeconds} s of CPU, ${theirs.toFixed(1)} s ${strategy}`,
    value: ours / theirs,
    atMost: 0.5,
  };
  yield {
    what: 'Peak MiB of that',
    detail: 'the most of three runs',
    value: Math.max(...runs.map(({ mib }) => mib)),
    atMost: 1024,
  };
  const differences = differencesFrom(peer, data);
  yield {
    what: "The largest difference from exactextract's mean, in 100,000",
    detail: STATISTICS.map((name, i) => `${name} ${differences[i]!.toExponential(1)}`).join(', '),
    value: 1e5 * differences[0]!,
    atMost: 1,
  };
  const [coarse, fine] = [await peakOverOneField(16_000), await peakOverOneField(48_000)];
  yield {
    what: 'Peak memory for one field on 2,304 million pixels, times that on 256 million',
    detail: `${fine} MiB, ${coarse} MiB`,
    value: fine / coarse,
    atMost: 1.25,
  };
}

/** As for a drone's image, with so many pixels along each side of a square kilometre. */
async function peakOverOneField(side: number): Promise<number> {
  const [field, raster, data] = ['field.csv', 'image.tif', 'data'].map((name) => join(scratch(), name)) as [
    string,
    string,
    string,
  ];
  writeFileSync(
    field,
    'id,wkt\n1,"POLYGON ((400010 5700020, 400990 5700005, 400980 5700990, 400005 5700970, 400010 5700020))"',
  );
  const place = '-a_srs EPSG:32632 -a_ullr 400000 5701000 401000 5700000';
  await run('gdal_create', [
    ...`-outsize ${side} ${side} -burn 7 ${place} -co TILED=YES -co COMPRESS=ZSTD`.split(' '),
    raster,
  ]);
  await run('node', [FIELDGRAPH, 'ingest', field, '--crs', 'EPSG:32632', '--data', data]);
  return (await timed(['node', FIELDGRAPH, 'observe', 'field', raster, '--name', 'image', '--data', data])).mib;
}

/** For each statistic, the largest relative one. */
function differencesFrom({ values }: Peer, data: string): number[] {
  const folder = new DataFolder(data);
  const { release, series } = folder.collections.get('bench')!;
  const most = STATISTICS.map(() => 0);
  for (const block of release.attributes()) {
    const readings = series.get('first')!.readingsOf(block[0]!.fid, block.at(-1)!.fid);
    if (readings.length !== block.length) throw new Error('some fields have no value');
    for (const [at, { id }] of block.entries())
      for (const [i, right] of values[id]!.entries())
        most[i] = Math.max(most[i]!, Math.abs(readings[at]!.values[i]! / right - 1) || 0);
  }
  folder.close();
  return most;
}
