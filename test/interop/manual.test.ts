import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { freePort } from '../../src/ports.js';
import { startFuseki } from '../support/engines.js';
import { squares, tempFolder } from '../support/files.js';
import { REGIONS } from '../support/grid.js';
import { useNativeOxigraph } from '../support/outside.js';
import {
  BIN,
  demoSeasons,
  exported,
  ingestContent,
  output,
  select,
  spawnServer,
  startServer,
} from '../support/product.js';

const PAGES = [
  'README.md',
  ...readdirSync(packageFile('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page: string) => readFileSync(packageFile(page), 'utf8');
const blocks = (page: string, language: string) =>
  [...read(page).matchAll(/```(\w*)\n(.*?)```/gs)].filter((match) => match[1] === language).map((match) => match[2]!);

/** The tutorials, the backup and the installs have tests of their own. Docker needs an engine. */
const ELSEWHERE = /^(npm|pip|docker) /;
const SCRIPTED = PAGES.filter((page) => blocks(page, 'sh').length > 0 && !/tutorial|operation/.test(page));

let [url, parquet, demo] = ['', '', ''];

beforeAll(async () => {
  useNativeOxigraph();
  demo = await demoSeasons();
  parquet = await exported((await ingestContent(squares(9))).data, ['fields'], 'fields.parquet');
  ({ url } = await startServer(demo, { limits: { workers: 1 } }));
});

const ON_DEMO = PAGES.filter((page) => !page.includes('tutorial'));

it.each(ON_DEMO.flatMap((page) => blocks(page, 'sparql').map((query) => [page, query])))(
  'a query in %s has rows on the demo (%#)',
  async (_, query) => {
    expect((await select(url, query!)).length).toBeGreaterThan(0);
  },
);

it.each(SCRIPTED)('the commands in %s succeed', { timeout: 300_000 }, async (page) => {
  const cwd = tempFolder();
  copyFileSync(parquet, join(cwd, 'fields.parquet'));
  writeFileSync(join(cwd, 'regions.ttl'), REGIONS);
  writeFileSync(join(cwd, 'soils.csv'), 'code,label\nclay,Clay\n');
  if (/demo-|query/.test(blocks(page, 'sh').join())) await output('cp', ['-R', demo, join(cwd, 'data')]);
  else await ingest([parquet], { data: join(cwd, 'data') });
  const store = read(page).includes(':3030') ? (await startFuseki()).url : '';
  const commands = blocks(page, 'sh')
    .join('')
    .replaceAll('\\\n', '')
    .trim()
    .split('\n')
    .filter((line) => !ELSEWHERE.test(line));
  expect(commands.length).toBeGreaterThan(0);
  for (const written of commands) {
    const command = written
      .replace(/^fieldgraph/, `node "${BIN}"`)
      .replace('http://localhost:3000/', url)
      .replace('http://localhost:3030/fields/sparql', store)
      .replace('/srv/fieldgraph', 'srv')
      .replace(/^curl/, 'curl --fail');
    if (written.startsWith('fieldgraph serve')) {
      const { child, ended } = await spawnServer('bash', ['-c', `exec ${command} --port 0 --workers 1`], { cwd });
      child.kill();
      await ended;
    } else await output('bash', ['-ec', command], { cwd });
  }
});

it("the library's example serves a field", async () => {
  const [cwd, port] = [tempFolder(), await freePort()];
  copyFileSync(parquet, join(cwd, 'fields.parquet'));
  symlinkSync(packageFile('node_modules'), join(cwd, 'node_modules'));
  const example = blocks('docs/commands.md', 'js')[0]!
    .replace("'fieldgraph'", `'${packageFile('dist/index.js')}'`)
    .replace('8080', `${port}, '127.0.0.1'`);
  const use = `console.log(await (await fetch('http://127.0.0.1:${port}/fields/doc/field/fields/1.nt')).text()); await service.close(); process.exit();`;
  expect(await output(process.execPath, ['--input-type=module', '-e', example + use], { cwd })).toContain(
    '<https://example.org/fields/id/field/fields/1>',
  );
});

it('every link within the manual leads to a file and a heading', () => {
  const anchors = (path: string) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title!
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const dead = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const path = file ? join(dirname(packageFile(page)), file) : packageFile(page);
      return existsSync(path) && (!anchor || anchors(path).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(dead).toEqual([]);
});
