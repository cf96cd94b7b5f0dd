import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tiffBytes } from '../test/support/tiff.js';
import { CAPPED_HEAP, FIELDGRAPH, folderOf, type Result, run, scratch } from './harness.js';
import { servedLimits } from './limits-served.js';

const MIB = 2 ** 20;
const SHAPE = '{"type":"Polygon","coordinates":[[[5,52],[5.001,52],[5,52.001],[5,52]]]}';
const feature = (properties: string, geometry = SHAPE): string =>
  `{"type":"Feature","properties":{${properties}},"geometry":${geometry}}\n`;
const each = (count: number, text: (n: number) => string, separator = ''): string =>
  Array.from({ length: count }, (_, n) => text(n)).join(separator);
const nested = (open: string, middle: string, close: string, depth = 100_000): string =>
  open.repeat(depth) + middle + close.repeat(depth);

function file(name: string, content: string | Uint8Array, bytes?: number): string {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  if (bytes) truncateSync(path, bytes);
  return path;
}

function crowdedFolder(): string {
  const folder = join(scratch(), 'many');
  mkdirSync(folder);
  for (let n = 0; n <= 10_000; n++) writeFileSync(join(folder, `${n}.txt`), '');
  return folder;
}

const ingest = (content: string | Uint8Array, name = 'f.geojson', bytes?: number): string[] => [
  'ingest',
  file(name, content, bytes),
];
const observe = (source: string, ...options: string[]): string[] => [
  'observe',
  'bench',
  source,
  '--name',
  'a',
  ...options,
];

/** A Zarr 2 store of one array that has no chunk. */
function zarrArray(side: number, attributes = '{}'): string {
  const folder = dirname(file('.zattrs', attributes));
  const plain = { zarr_format: 2, dtype: '<f8', order: 'C', compressor: null, filters: null, fill_value: 0 };
  writeFileSync(join(folder, '.zarray'), JSON.stringify({ ...plain, shape: [side, side], chunks: [side, side] }));
  return folder;
}

/** A GeoTIFF of one strip, which says that it has so many pixels and that compression. */
function tiffOf(width: number, height: number, compression: number): string {
  const bytes = tiffBytes({ width: 1, height: 1, value: () => 0, tags: { 259: [compression] } });
  // The values of its first two tags.
  bytes.writeUInt32LE(width, 18);
  bytes.writeUInt32LE(height, 30);
  return file('a.tif', bytes);
}

const query = (text: string, ...options: string[]): string[] => ['query', file('q.rq', text), ...options];
const TRIPLE = '<urn:x:a> <urn:x:b> <urn:x:c> .\n';
const PAIRS = '?a geo:asWKT ?v . ?b geo:asWKT ?w';

/** For each limit, the arguments of a command that passes it, and what it must be told. */
const CASES: Record<string, [() => string[], RegExp]> = {
  "A feature's size": [() => ingest(feature(`"a":"${'x'.repeat(200 * MIB)}"`)), /64 MiB/],
  "A value's nesting": [() => ingest(feature(`"a":${nested('[', '', ']')}`)), /64/],
  "A geometry's nesting": [
    () => ingest(feature('', nested('{"type":"GeometryCollection","geometries":[', SHAPE, ']}', 20))),
    /nest/,
  ],
  "An archive's size": [
    () => ingest(Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(32 * MIB, 32)))), 'f.gz'),
    /--max-unpacked/,
  ],
  "An archive's nesting": [
    () =>
      ingest(
        Array(12)
          .fill(0)
          .reduce((bytes) => gzipSync(bytes), feature('')),
        'f.gz',
      ),
    /8/,
  ],
  'Files in a folder': [() => ['ingest', crowdedFolder()], /10,?000/],
  Collections: [() => ingest(each(5000, (n) => feature(`"collection":"c${n}"`))), /more than 500/],
  Columns: [() => ingest(feature(each(100_000, (n) => `"c${n}":1`, ','))), /more than 2000/],
  'Crop codes': [() => ingest(each(110_000, (n) => feature(`"crop:code":"c${n}"`))), /more than 100000/],
  'An RDF file': [() => ingest(TRIPLE.repeat(9999), 'f.nt', 300 * MIB), /256 MiB/],
  'A vocabulary': [() => ['vocab', 'add', file('v.nt', TRIPLE.repeat(9999), 20 * MIB)], /16 MiB/],
  "A mapping's aliases": [
    () => [
      ...ingest(feature('')),
      '--mapping',
      file('m.yaml', `a0: &a0 [x]\n${each(20, (n) => `a${n + 1}: &a${n + 1} [${each(9, () => `*a${n}`, ',')}]\n`)}`),
    ],
    /alias/,
  ],
  'config.yaml': [() => [...ingest(feature('')), '--data', dirname(file('config.yaml', '', 300 * MIB))], /1 MiB/],
  "A GeoTIFF's rows": [() => observe(tiffOf(2 ** 30, 1, 8)), /rows that are too long/],
  'A strip of LERC': [() => observe(tiffOf(100_000, 100_000, 34887)), /strips of over 256 MiB/],
  'A Zarr chunk': [() => observe(zarrArray(100_000)), /more than 256 MiB each/],
  "A Zarr store's description": [() => observe(zarrArray(1, `{"a":"${'x'.repeat(100 * MIB)}"}`)), /larger than 64 MiB/],
  "A table's classes": [
    () => observe(file('a.csv', `id,class\n${each(100_000, (n) => `1,c${n}\n`)}`), '--classes'),
    /more than 65,535 classes/,
  ],
  'An exported raster': [
    () => ['export', 'bench', '--resolution', '0.01', '--output', join(scratch(), 'a.tif')],
    /200,000,000,000/,
  ],
  "A query's size": [() => query(`ASK {} #${'x'.repeat(2 * MIB)}`), /longer than 1 MiB/],
  "A query's nesting": [() => query(`ASK ${nested('{', '', '}')}`), /64 deep/],
  "A query's time": [
    () => query('SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }', '--timeout', '2'),
    /stopped after 2 s/,
  ],
  "A query's memory": [() => query('SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c'), /more memory/],
  "A result's size": [() => query('SELECT * { ?s ?p ?o }', '--max-result', '1'), /larger than 1 MiB/],
  "A spatial join's rows": [() => query(`SELECT * { ${PAIRS} FILTER (geof:sfDisjoint(?v, ?w)) }`), /rows|more memory/],
};

/** Runs a command that passes a limit, with a heap of 1 GiB. It is killed after two minutes. */
export async function refusal(what: string, data: string, args: string[], message: RegExp): Promise<Result> {
  const report = join(scratch(), 'time');
  const capped = ['timeout', '-s', 'KILL', '120', 'node', CAPPED_HEAP, FIELDGRAPH, ...args];
  if (!args.includes('--data')) capped.push('--data', data);
  const { code, stderr } = await run('/usr/bin/time', ['-q', '-f', '%e %M', '-o', report, ...capped]).catch(
    (error) => error,
  );
  const [seconds, kib = 0] = readFileSync(report, 'utf8').trim().split(' ').map(Number);
  const refused = code === 1 && message.test(stderr) && !stderr.startsWith('Failed');
  return {
    what: `${what}: peak MiB until it is refused`,
    detail: refused ? `${seconds} s` : `exit ${code}, ${stderr.slice(-300)}`,
    value: refused ? kib / 1024 : Infinity,
    atMost: 2048,
  };
}

export async function* limitsBench(): AsyncGenerator<Result> {
  const data = await folderOf(2000);
  for (const [what, [command, message]] of Object.entries(CASES)) yield await refusal(what, data, command(), message);
  yield* servedLimits(data);
}
