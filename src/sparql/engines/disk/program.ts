import { fork } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Writable } from 'node:stream';
import { packageFile } from '../../../package.js';

export const INSTALL =
  'The disk engine needs the program oxigraph. Install it with "pip install oxigraph", and start again.';

/** The path of native Oxigraph: FIELDGRAPH_OXIGRAPH, or else the first on the PATH. */
export function findOxigraph(): string | undefined {
  const { FIELDGRAPH_OXIGRAPH: named, PATH = '' } = process.env;
  const file = process.platform === 'win32' ? 'oxigraph.exe' : 'oxigraph';
  return (
    named
      ? [named]
      : PATH.split(delimiter)
          .filter(Boolean)
          .map((folder) => join(folder, file))
  ).find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

export interface Ending {
  ok: boolean;
  outOfMemory: boolean;
  /** The last that it wrote to standard error. */
  said: string;
}

export interface Running {
  input: Writable;
  ended: Promise<Ending>;
  /** Resolves when it has written this to standard error. */
  says(text: string): Promise<void>;
  stop(): Promise<void>;
}

/** Starts a program under a keeper, so that it cannot outlive this process. */
export function startProgram(command: string[], maxBytes = Infinity): Running {
  const keeper = fork(packageFile('dist/sparql/engines/disk/keeper.js'), [String(maxBytes), ...command], {
    execArgv: [],
    stdio: ['pipe', 'ignore', 'pipe', 'ipc'],
    // Ctrl-C is for the server, which lets its queries finish first. On Windows it spares those with a hidden console of their own.
    ...(process.platform === 'win32' ? { windowsHide: true } : { detached: true }),
  });
  let said = '';
  const told: { pid?: number; outOfMemory?: boolean } = {};
  keeper.on('message', (message) => Object.assign(told, message));
  keeper.stdin!.on('error', () => {});
  keeper.stderr!.on('data', (chunk) => {
    said = (said + chunk).slice(-2000);
  });
  keeper.on('exit', (_code, signal) => {
    try {
      if (signal && told.pid) process.kill(told.pid, 'SIGKILL');
    } catch {
      // It was killed with its keeper.
    }
  });
  const ended = new Promise<Ending>((resolve) => {
    keeper.on('error', ({ message }) => resolve({ ok: false, outOfMemory: false, said: message }));
    keeper.on('close', (code) => {
      const lines = said
        .trim()
        .split('\n')
        .filter((line) => !/triples loaded|^Listening|^\s*$/.test(line));
      resolve({ ok: code === 0, outOfMemory: told.outOfMemory === true, said: lines.slice(-3).join(' ') });
    });
  });
  return {
    input: keeper.stdin!,
    ended,
    says: (text) => new Promise((resolve) => keeper.stderr!.on('data', () => said.includes(text) && resolve())),
    async stop() {
      keeper.send('stop', () => {});
      await ended;
    },
  };
}
