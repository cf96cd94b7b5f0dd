// A million rows in each of the formats whose values are text.
import { execFileSync } from 'node:child_process';
import { createWriteStream, existsSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { cropFor } from '../src/demo/crops.js';
import { farmland } from '../src/demo/farmland.js';
import { packageFile } from '../src/package.js';
import { cached, EAST, EPSG, NORTH } from './data.js';
import { FIELDGRAPH, type Result, scratch, timed } from './harness.js';

const COUNT = Number(process.env.FIELDGRAPH_BENCH_ROWS ?? 1_000_000);

function* lines(): Generator<string> {
  yield 'id,crop_code,crop_name,area_ha,sown,WKT\n';
  let id = 0;
  for (const { ring, lot } of farmland(COUNT, 1)) {
    const [, code, name] = cropFor(lot);
    const outline = ring.map(([x, y]) => `${(x + EAST).toFixed(2)} ${(y + NORTH).toFixed(2)}`).join();
    yield `F${++id},${code},${name},${(id % 997) / 100},2024-03-${10 + (id % 20)},"POLYGON((${outline}))"\n`;
  }
}

async function made(extension: string, write: (path: string) => unknown): Promise<string> {
  const path = cached(`table-${COUNT}.${extension}`);
  if (existsSync(path)) return path;
  await write(cached(`new.${extension}`));
  renameSync(cached(`new.${extension}`), path);
  return path;
}

export async function* formatsBench(): AsyncGenerator<Result> {
  const csv = await made('csv', (path) => pipeline(lines, createWriteStream(path)));
  const converted = (driver: string, ...options: string[]): Promise<string> =>
    made(driver.toLowerCase(), (path) =>
      execFileSync('ogr2ogr', [
        '-f',
        driver,
        path,
        csv,
        '-oo',
        'KEEP_GEOM_COLUMNS=NO',
        '-oo',
        'AUTODETECT_TYPE=YES',
        ...options,
      ]),
    );
  const xlsx = await made('xlsx', (path) => {
    const script = packageFile('test/python/saved_tables.py');
    execFileSync(packageFile('.cache/venv/bin/python'), [script, csv, cached(''), 'shared']);
    renameSync(cached('shared.xlsx'), path);
  });
  const crs = `EPSG:${EPSG}`;
  const files: [format: string, path: string, ...options: string[]][] = [
    ['CSV', csv, '--crs', crs],
    ['XLSX', xlsx, '--crs', crs],
    ['KML', await converted('KML', '-s_srs', crs, '-t_srs', 'EPSG:4326')],
    ['GML', await converted('GML', '-a_srs', crs, '-dsco', 'XSISCHEMA=OFF')],
  ];
  for (const [format, path, ...options] of files) {
    const { seconds, mib } = await timed([
      'node',
      FIELDGRAPH,
      'ingest',
      path,
      ...options,
      '--strict',
      '--data',
      join(scratch(), 'data'),
    ]);
    const detail = `${Math.round(statSync(path).size / 2 ** 20)} MiB in ${seconds} s`;
    yield { what: `Peak MiB for ${COUNT.toLocaleString('en')} rows of ${format}`, detail, value: mib, atMost: 1024 };
  }
}
