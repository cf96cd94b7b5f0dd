// Windows' Node.js in Wine, as scripts/wine.js has set it up. The program is on C:, and the tests' files are on D:.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile } from '../../src/package.js';
import { later, tempFile, tempFolder } from './files.js';

export const APP = 'C:\\Program Files\\Fieldgraph';
export const NODE = 'C:\\nodejs\\node.exe';
const BIN = `${APP}\\bin\\fieldgraph.js`;
const ENVIRONMENT = packageFile('.cache/windows/environment.json');

/** A path in the temporary folder as Windows sees it: on a drive, or with `root` on a network share. */
export function onWindows(path: string, root = 'D:') {
  return `${root}\\${relative(tmpdir(), path).replaceAll('/', '\\')}`;
}

/** A new folder, with what a name on Windows may have and a URL or a pattern must escape. */
export function awkwardFolder() {
  const folder = join(tempFolder(), "Flächen [2024] 50% #1 O'Łąka");
  mkdirSync(folder);
  return folder;
}

interface Options {
  cwd: string;
  input?: string;
}

/** Starts a Windows program. Node cannot use a Unix pipe there, so its streams are files. */
export function startInWine(command: string[], { cwd, input = '' }: Options) {
  if (!existsSync(ENVIRONMENT)) throw new Error('Wine is not set up. Run "npm run test:windows".');
  const paths = [input, '', ''].map((content) => tempFile(content, 'stream'));
  const stdio = paths.map((path) => openSync(path, 'r+'));
  const child = spawn('wine', command, { cwd, stdio, env: JSON.parse(readFileSync(ENVIRONMENT, 'utf8')) });
  for (const descriptor of stdio) closeSync(descriptor);
  const said = () => ({ stdout: readFileSync(paths[1]!, 'utf8'), stderr: readFileSync(paths[2]!, 'utf8') });
  const ended = once(child, 'exit').then(([code, signal]) => ({ code: code ?? signal, ...said() }));
  later(() => child.kill('SIGKILL') && ended);
  /** Waits for its output to match. */
  async function prints(pattern: RegExp) {
    for (let isOver = false; !pattern.test(said().stdout); await sleep(50)) {
      if (isOver) throw new Error(`It ended without ${pattern}: ${JSON.stringify(said())}`);
      isOver = child.exitCode !== null || child.signalCode !== null;
    }
    return said().stdout;
  }
  return { child, ended, said, prints };
}

export function startCommand(cwd: string, ...args: string[]) {
  return startInWine([NODE, BIN, ...args], { cwd });
}

/** What a command prints. It must succeed. */
export async function fieldgraph(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await startCommand(cwd, ...args).ended;
  if (code !== 0) throw new Error(`${args.join(' ')} ended with ${code}:\n${stderr}${stdout}`);
  return stdout;
}

export async function fieldgraphJson(cwd: string, ...args: string[]) {
  return JSON.parse(await fieldgraph(cwd, ...args, '--json'));
}

export async function queryFromInput(cwd: string, input: string, ...args: string[]) {
  return startInWine([NODE, BIN, 'query', '-', ...args], { cwd, input }).ended;
}

export async function whenReady(running: ReturnType<typeof startInWine>) {
  return { ...running, url: / at (http\S+)/.exec(await running.prints(/SPARQL is ready/))![1]! };
}

/** Keeps a file open and shares it with nobody, as a virus scanner or a spreadsheet may. */
export async function hold(path: string, ms: number) {
  // libuv's UV_FS_O_EXLOCK.
  const script = `require('fs').openSync(process.argv[1], 0x10000000); console.log('held'); setTimeout(() => {}, ${ms})`;
  const holder = startInWine([NODE, '-e', script, onWindows(path)], { cwd: tmpdir() });
  await holder.prints(/held/);
  return () => holder.child.kill('SIGKILL') && holder.ended;
}
