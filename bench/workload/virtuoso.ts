import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellToParent } from 'h3-js';
import { CROPS } from '../../src/demo/crops.js';
import { hcatChain } from '../../src/fields/hcat.js';
import { PREFIXES } from '../../src/fields/prefixes.js';
import { freePort } from '../../src/ports.js';
import { openImmutable } from '../../src/store/sqlite.js';
import { cached } from '../data.js';
import { FIELDGRAPH, type Result, run, type Started, startServer } from '../harness.js';
import { type Answers, checked, shown } from './answers.js';
import { askEndpoint } from './endpoint.js';
import { releaseIn } from './ours.js';
import { BASE } from './questions.js';

const GRAPH = `${BASE}id/collection/land`;

/** A question that takes Virtuoso longer than this must be faster here. */
const RACED_FROM_MS = 20;

/** Virtuoso writes a double with six digits. */
const TOLERANCE = 1e-5;

interface Virtuoso extends Started {
  sparql: string;
  isql(statements: string): Promise<string>;
}

async function start(folder: string): Promise<Virtuoso> {
  const [sqlPort, port] = [await freePort(), await freePort()];
  const settings = `[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:${sqlPort}
DisableUnixSocket = 1
DirsAllowed = .
CheckpointInterval = 0
NumberOfBuffers = 900000
MaxDirtyBuffers = 675000
MaxQueryMem = 2G
ThreadsPerQuery = 2
[HTTPServer]
ServerPort = 127.0.0.1:${port}
ServerThreads = 10
MaxKeepAlives = 10
[SPARQL]
ResultSetMaxRows = 1000000
`;
  writeFileSync(join(folder, 'virtuoso.ini'), settings);
  const sparql = `http://127.0.0.1:${port}/sparql`;
  // It logs to standard error in the foreground, and to virtuoso.log too.
  const command = ['sh', '-c', 'exec virtuoso-t -f -c virtuoso.ini 2>/dev/null'];
  const isql = async (statements: string): Promise<string> =>
    (await run('isql-vt', [`127.0.0.1:${sqlPort}`, 'dba', 'dba', `exec=${statements}`])).stdout;
  return { ...(await startServer(command, `${sparql}?query=ASK%7B%7D`, folder)), sparql, isql };
}

/** The two hierarchies that the questions climb, which a collection's dump lacks. */
function hierarchies(release: string): string {
  const lines = new Set<string>();
  const link = (chain: string[], path: string, predicate: string): void => {
    for (let i = 1; i < chain.length; i++)
      lines.add(`<${BASE}${path}${chain[i - 1]}> <${predicate}> <${BASE}${path}${chain[i]}> .\n`);
  };
  for (const [, , , hcat] of CROPS) link(hcatChain(String(hcat)), 'id/concept/hcat/', `${PREFIXES.skos}broader`);
  const database = openImmutable(release);
  for (const [cell] of database.prepare('SELECT cell FROM fieldgraph_cells').raw().all([]) as [string][])
    link([cell, cellToParent(cell, 6), cellToParent(cell, 5)], 'id/cell/', `${BASE}def/field#parentCell`);
  database.close();
  return [...lines].join('');
}

/** A database with our dump. Loading takes minutes, so it is kept for later runs. */
export async function virtuosoFolderOf(data: string, count: number): Promise<string> {
  const folder = cached(`land-${count}-virtuoso`);
  const [dump, mark] = [join(folder, 'dump'), join(folder, 'loaded')];
  if (existsSync(mark)) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(dump, { recursive: true });
  await run('node', [
    FIELDGRAPH,
    'export',
    'land',
    '--data',
    data,
    '--base',
    BASE,
    '--output',
    join(dump, 'land.ttl.gz'),
  ]);
  writeFileSync(join(dump, 'hierarchies.ttl'), hierarchies(releaseIn(data)));
  const { isql, stop } = await start(folder);
  await isql(`ld_dir('./dump', '*', '${GRAPH}'); rdf_loader_run(); checkpoint;`);
  const loaded = await isql('SELECT ll_file, ll_state, ll_error FROM DB.DBA.load_list;');
  await stop();
  if (loaded.match(/\s2\s+NULL/g)?.length !== 2) throw new Error(`Virtuoso did not load the dump:\n${loaded}`);
  rmSync(dump, { recursive: true });
  writeFileSync(mark, '');
  return folder;
}

export async function* besideVirtuoso(ours: Answers, data: string, count: number): AsyncGenerator<Result> {
  const { sparql, stop } = await start(await virtuosoFolderOf(data, count));
  const questions = [...ours.keys()].filter(({ spatial }) => !spatial);
  const theirs = await askEndpoint(sparql, questions, { 'default-graph-uri': GRAPH });
  await stop();
  for (const [question, answer] of theirs) {
    const mine = ours.get(question)!;
    yield {
      what: `${question.name}, times Virtuoso's time`,
      detail: `${shown(mine)}, ${shown(answer)}`,
      value: mine.ms / answer.ms,
      ...(answer.ms > RACED_FROM_MS && { atMost: 1 }),
    };
  }
  yield checked('Virtuoso', ours, theirs, { tolerance: TOLERANCE });
}
