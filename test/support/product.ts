import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ingestDemo } from '../../src/cli/demo.js';
import { writeDemo } from '../../src/demo/demo.js';
import {
  DataFolder,
  type ExportOptions,
  exportCollections,
  type IngestOptions,
  ingest,
  type ServeOptions,
  serve,
} from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { createIris } from '../../src/rdf/iris.js';
import { createLift } from '../../src/rdf/lift/fields.js';
import { writeNTriples } from '../../src/rdf/write/ntriples.js';
import { later, tempFile, tempFolder } from './files.js';

export const BIN = packageFile('bin/fieldgraph.js');

export function newData() {
  return join(tempFolder(), 'data');
}

/** The fields of each collection in a data folder, in the order of their ids. */
export function stored(data: string) {
  const folder = new DataFolder(data);
  const collections = [...folder.collections].map(([slug, { release }]) => {
    const fields = [...release.batches()].flat().sort((a, b) => (a.id < b.id ? -1 : 1));
    return [slug, { info: release.info, fields }] as const;
  });
  folder.close();
  return Object.fromEntries(collections);
}

export async function ingestFile(path: string, options: Partial<IngestOptions> = {}) {
  const data = options.data ?? newData();
  const report = await ingest([path], { ...options, data });
  const collections = stored(data);
  return { data, report, collections, ...collections[report.collections[0]!.slug]! };
}

export function ingestContent(content: unknown, options: Partial<IngestOptions> = {}) {
  return ingestFile(tempFile(content), options);
}

/** A real server on a free port, with its SPARQL store loaded. */
export async function startServer(data: string, options: Partial<ServeOptions> = {}) {
  const server = await serve({ data, port: 0, ...options });
  later(() => server.close());
  await server.service.settled();
  return server;
}

export function get(url: string, accept = '*/*', init: RequestInit = {}) {
  return fetch(url, { ...init, headers: { accept, ...init.headers } });
}

/** A request with exactly these headers and this path, which fetch would not send. */
export async function rawRequest(url: string, path: string, headers = {}, method = 'GET', body?: string | Buffer) {
  const [response] = await once(request(url, { path, headers, method }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) };
}

export function post(url: string, query: string, accept = 'application/sparql-results+json', init: RequestInit = {}) {
  return get(`${url}sparql`, accept, {
    ...init,
    method: 'POST',
    body: query,
    headers: { 'content-type': 'application/sparql-query' },
  });
}

/** The rows of a SELECT, with each term's value as text. */
export async function select(url: string, query: string): Promise<Record<string, string>[]> {
  const response = await post(url, query);
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
  const { results } = await response.json();
  return results.bindings.map((row: object) =>
    Object.fromEntries(Object.entries<any>(row).map(([name, term]) => [name, term.value])),
  );
}

export function runProgram(program: string, args: string[], options: object = {}) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(program, args, { maxBuffer: 2 ** 28, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout: String(stdout), stderr: String(stderr) }),
    );
  });
}

/** The output of a program that must be installed and must succeed. */
export async function output(program: string, args: string[], options: object = {}) {
  const { code, stdout, stderr } = await runProgram(program, args, options);
  if (code !== 0) throw new Error(`${program} ended with ${code}:\n${stderr}${stdout.slice(0, 3000)}`);
  return stdout;
}

export function cli(...args: string[]) {
  return runProgram(process.execPath, [BIN, ...args]);
}

/** Starts a command that serves, and waits until it says that SPARQL is ready. */
export async function spawnServer(program: string, args: string[], options: object = {}) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const ended = once(child, 'exit');
  later(() => child.kill() && ended);
  let [printed, logged] = ['', ''];
  child.stderr.on('data', (chunk) => {
    logged += chunk;
  });
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      printed += chunk;
      if (printed.includes('SPARQL is ready.')) resolve(undefined);
    });
    ended.then(() => reject(new Error(`the server ended:\n${printed}${logged}`)));
  });
  return { child, ended, printed, logged: () => logged, url: / at (http\S+)/.exec(printed)![1]! };
}

/** `fieldgraph serve` on a free port, as a process of its own. */
export function spawnServe(data: string, args: string[], options: object = {}) {
  return spawnServer(process.execPath, [BIN, 'serve', '--data', data, '--port', '0', ...args], options);
}

/** A data folder with the demo's made-up fields. */
export async function demoData() {
  const data = newData();
  await ingest(writeDemo(tempFolder()), { data });
  return data;
}

/** The same with its four seasons, as `serve --demo` has it. */
export async function demoSeasons() {
  const data = newData();
  await ingestDemo(tempFolder(), { data });
  return data;
}

export async function getJson(url: string) {
  const response = await get(url, 'application/json');
  if (!response.ok) throw new Error(`${url} gave ${response.status}: ${await response.text()}`);
  return response.json();
}

/** What is said about each collection and its fields, as RDF that does not depend on when it was ingested. */
export function contentOf(data: string) {
  const iris = createIris('https://example.org/');
  const collections = Object.entries(stored(data)).map(([slug, { info, fields }]) => {
    const triples = writeNTriples(fields.flatMap(createLift(iris, slug, info.columns)));
    return [slug, { about: info.about, triples: triples.split('\n').sort() }] as const;
  });
  return Object.fromEntries(collections);
}

export async function exported(data: string, slugs: string[], name: string, options: Partial<ExportOptions> = {}) {
  return (await exportCollections(slugs, { data, output: join(tempFolder(), name), ...options })).output;
}

export const KILLED = process.platform === 'win32' ? 1 : 'SIGKILL';

/** Runs a command, and kills it at that change to a file. See killer.mjs. */
export function killedAt(point: string, ...args: string[]) {
  const killer = pathToFileURL(packageFile('test/support/killer.mjs')).href;
  return runProgram(process.execPath, ['--import', killer, BIN, ...args], { env: { ...process.env, KILL_AT: point } });
}
