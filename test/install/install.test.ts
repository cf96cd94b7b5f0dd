import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { packageFile } from '../../src/package.js';
import { box, later, polygon, squares, tempFolder } from '../support/files.js';
import { convert } from '../support/formats.js';
import { geo, parquetFile, wkb } from '../support/parquet.js';
import { get, output, select, spawnServer } from '../support/product.js';

// npm's own variables would point the commands below back at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(cafile|registry))|INIT_CWD|NODE_ENV)/.test(name)),
);
const run = (cwd: string, program: string, ...args: string[]) => output(program, args, { cwd, env });

let repository: string;
let parquet: string;

/** A repository with the files of this checkout, committed or not. */
beforeAll(async () => {
  repository = tempFolder();
  const files = await run(packageFile(''), 'git', 'ls-files', '--cached', '--others', '--exclude-standard');
  for (const file of files.trim().split('\n')) cpSync(packageFile(file), join(repository, file));
  await run(repository, 'git', 'init', '--quiet');
  await run(repository, 'git', 'add', '.');
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.org',
    'commit',
    '--quiet',
    '--message',
    'Copy',
  );
  parquet = await parquetFile(
    `SELECT 'a' AS id, ${wkb(polygon(box(500_000, 5e6, 500_100, 5e6 + 100)))} AS geometry`,
    geo({ crs: 'EPSG:25832' }),
  );
});

async function expectMainJob(program: string, args: string[], cwd: string, more = {}) {
  const { url, child } = await spawnServer(program, [...args, '--port', '0'], {
    cwd,
    env: { ...env, ...more },
    detached: true,
  });
  // npm does not pass a signal on to the server.
  later(() => process.kill(-child.pid!));
  const field = (await select(url, 'SELECT ?field { ?field a fg:Field } LIMIT 1'))[0]!.field!;
  expect(await (await get(field, 'text/turtle')).text()).toContain('POLYGON ((');
  for (const path of ['', 'static/site.css', 'def/shapes'])
    expect((await get(url + path, 'text/html, */*')).status).toBe(200);
  return url;
}

async function installAndServe(what: string, ...options: string[]) {
  const project = tempFolder();
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, 'npm', 'install', ...options, what);
  await expectMainJob(join(project, 'node_modules/.bin/fieldgraph'), ['serve', parquet], tempFolder());
  expect(await run(project, 'node', '-e', "import('fieldgraph').then((api) => console.log(typeof api.ingest))")).toBe(
    'function\n',
  );
}

it('npm start serves the demo from a fresh clone, and its npm pack installs without scripts', {
  timeout: 400_000,
}, async () => {
  const clone = join(tempFolder(), 'clone');
  await run(repository, 'git', 'clone', '--quiet', '.', clone);
  await expectMainJob('npm', ['start', '--'], clone);
  await expectMainJob('npm', ['start', '--', parquet], clone);
  expect(readdirSync(join(clone, 'data/releases'))).toEqual(['fields']);

  const shapefile = await convert(squares(3), '-f', 'ESRI Shapefile', '-t_srs', 'EPSG:25832');
  const url = await expectMainJob('npm', ['start', '--', join(shapefile, 'fields.shp')], clone);
  const query = /^curl .*?\/sparql .*?'$/ms.exec(readFileSync(packageFile('README.md'), 'utf8'))![0];
  const near = await run(clone, 'sh', '-c', query.replace('http://localhost:3000/', url));
  expect(near.match(/id\/field\/fields\//g)).toHaveLength(3);
  expect(await (await get(url, 'text/html')).text()).toContain('tiles/fields');
  expect((await get(`${url}tiles/fields/14/8419/5411.mvt`, '*/*')).status).toBe(200);

  const tarball = (await run(clone, 'npm', 'pack', '--silent')).trim().split('\n').at(-1)!;
  await installAndServe(join(clone, tarball), '--ignore-scripts');
});

it('installs from a git URL', { timeout: 400_000 }, () => installAndServe(`git+file://${repository}`));

it("the Dockerfile's steps, followed in folders, give a server that passes its health check", {
  timeout: 400_000,
}, async () => {
  const steps = readFileSync(packageFile('Dockerfile'), 'utf8').replaceAll('\\\n', '').split('\n');
  const stages: string[] = [];
  for (const step of steps) {
    const [instruction, ...words] = step.split(/ +/);
    const stage = stages.at(-1)!;
    if (instruction === 'FROM') stages.push(tempFolder());
    if (instruction === 'RUN' && words[0] === 'npm') await run(stage, 'sh', '-c', words.join(' '));
    if (instruction !== 'COPY' || words[0] === '--from=oxigraph') continue;
    const target = words.pop()!;
    const from = words[0]!.startsWith('--from=') ? stages[0]! : repository;
    mkdirSync(join(stage, target), { recursive: true });
    for (const source of words.filter((word) => !word.startsWith('--'))) {
      await run(stage, 'cp', '-R', join(from, source.replace('/app/', '')) + (target === './' ? '' : '/.'), target);
    }
  }
  const command = (name: string) =>
    JSON.parse(/\[.*\]/.exec(steps.find((step) => step.startsWith(name))!)![0]).map((word) =>
      word.replace('/app/', './'),
    );
  const [program, ...args] = [...command('ENTRYPOINT'), ...command('CMD'), parquet];
  const url = await expectMainJob(program, args, stages.at(-1)!, { FIELDGRAPH_DATA: tempFolder() });
  const [check, ...checkArgs] = command('HEALTHCHECK');
  await output(check, checkArgs, { env: { ...env, FIELDGRAPH_PORT: new URL(url).port } });
});
