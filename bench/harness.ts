import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { packageFile } from '../src/package.js';
import { freePort } from '../src/ports.js';
import { parquetOf } from './data.js';

export const run = promisify(execFile);
export const FIELDGRAPH = packageFile('bin/fieldgraph.js');
export const CAPPED_HEAP = '--max-old-space-size=1024';

/** One measured figure, and the bound that it should keep. */
export interface Result {
  what: string;
  detail: string;
  value: number;
  atLeast?: number;
  atMost?: number;
}

/** A number of fields, times FIELDGRAPH_BENCH_SCALE. The targets are for a scale of 1. */
export function scaled(count: number): number {
  return Math.round(count * Number(process.env.FIELDGRAPH_BENCH_SCALE ?? 1));
}

const cleanups: (() => unknown)[] = [];

export function onCleanUp(cleanup: () => unknown): void {
  cleanups.push(cleanup);
}

export async function cleanUp(): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), 'fieldgraph-bench-'));
  onCleanUp(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!;
}

export interface Timed {
  seconds: number;
  cpuSeconds: number;
  mib: number;
}

/** The wall time, the CPU time and the peak resident memory of a command, by GNU time. */
export async function timed(command: string[]): Promise<Timed> {
  const report = join(scratch(), 'time');
  await run('/usr/bin/time', ['-f', '%e %M %U %S', '-o', report, ...command]);
  const [seconds = 0, kib = 0, user = 0, system = 0] = readFileSync(report, 'utf8').trim().split(' ').map(Number);
  return { seconds, cpuSeconds: Math.round(user + system), mib: Math.round(kib / 1024) };
}

export interface Started {
  process: ChildProcess;
  /** From the start until `readyUrl` answered 200. */
  seconds: number;
  stop(): Promise<void>;
}

export interface Endpoint extends Started {
  /** The URL that takes queries. */
  sparql: string;
}

/** Starts a server, and waits until `readyUrl` answers 200. It is stopped at the next clean-up. */
export async function startServer([program, ...args]: string[], readyUrl: string, cwd?: string): Promise<Started> {
  const began = performance.now();
  const child = spawn(program!, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
  const running = (): boolean => child.exitCode === null && child.signalCode === null;
  const stop = async (): Promise<void> => {
    if (running() && child.kill(program === 'node' ? 'SIGKILL' : 'SIGTERM')) await once(child, 'exit');
  };
  onCleanUp(stop);
  while (running() && performance.now() - began < 900_000) {
    const response = await fetch(readyUrl, { headers: { accept: 'text/turtle, */*;q=0.1' } }).catch(() => undefined);
    await response?.arrayBuffer();
    if (response?.ok) return { process: child, seconds: (performance.now() - began) / 1000, stop };
    await sleep(50);
  }
  throw new Error(`${program} ${args.join(' ')} did not become ready`);
}

/** A new data folder with so many made-up fields in the collection "bench". */
export async function folderOf(count: number): Promise<string> {
  const data = join(scratch(), 'data');
  await run('node', [FIELDGRAPH, 'ingest', await parquetOf(count), '--data', data]);
  return data;
}

export async function startFieldgraph(
  data: string,
  options: string[] = [],
  given?: number,
  awaited = 'ready',
): Promise<Endpoint & { url: string }> {
  const port = given ?? (await freePort());
  const url = `http://127.0.0.1:${port}/`;
  const command = ['node', FIELDGRAPH, 'serve', '--data', data, '--port', String(port), '--base', url, ...options];
  const began = performance.now();
  const server = await startServer(command, url + awaited);
  // The columns answer first. What is measured later should not share the cores with the loading behind them.
  while (awaited === 'ready' && (await (await fetch(`${url}ready`)).text()).includes('"behind"')) await sleep(50);
  return { ...server, seconds: (performance.now() - began) / 1000, url, sparql: `${url}sparql` };
}

/** Requests a second for Turtle, by wrk with 8 connections. `%d` in the path takes a random number up to `count`. */
export async function requestRate(url: string, path: string, count: number, seconds: number): Promise<number> {
  const script = join(scratch(), 'random.lua');
  const request = `wrk.format(nil, string.format(${JSON.stringify(path)}, math.random(${count})))`;
  writeFileSync(script, `wrk.headers["Accept"] = "text/turtle"\nrequest = function() return ${request} end\n`);
  const { stdout } = await run('wrk', ['-t1', '-c8', `-d${seconds}s`, '--timeout', '20s', '-s', script, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`requests to ${url} failed:\n${stdout}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)?.[1]);
}
