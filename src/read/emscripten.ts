import { realpathSync } from 'node:fs';
import { portableName } from '../file-names.js';

/** The parts of Emscripten's file system that we use. A program in WebAssembly sees only what is mounted in it. */
export interface FileSystem {
  mkdir(path: string): void;
  rmdir(path: string): void;
  unmount(path: string): void;
  mount(type: unknown, options: { root: string }, path: string): void;
  open(path: unknown, flags: number | string, ...rest: unknown[]): unknown;
  write(stream: { path: string }, buffer: unknown, offset: number, length: number, ...rest: unknown[]): number;
  symlink(...paths: string[]): unknown;
  chmod(...args: unknown[]): void;
  ErrnoError: new (code: number) => Error;
}

const BY_NAME = ['lookup', 'mknod', 'unlink', 'rmdir'] as const;

/** Emscripten's NODEFS, which gives a program real files. */
export interface RealFiles {
  node_ops: Record<(typeof BY_NAME)[number], (folder: unknown, name: string, ...rest: unknown[]) => unknown>;
}

export const NO_ACCESS = 2;
const WRITING = 0o3 | 0o100 | 0o1000;

/** Shows one real file or folder at a path of our choice, so that the program sees nothing beside it. */
export function show(files: FileSystem, type: unknown, real: string, path: string): void {
  files.mkdir(path);
  files.mount(type, { root: realpathSync(real) }, path);
}

/**
 * Changes the names that a program gives its files to ones that Windows takes. There, a backslash in the name of an
 * archive's member would lead out of the folder, and a colon to a hidden stream of another file.
 */
export function usePortableNames({ node_ops: operations }: RealFiles): void {
  for (const key of BY_NAME) {
    const operation = operations[key];
    operations[key] = (folder, name, ...rest) => operation(folder, portableName(name), ...rest);
  }
}

/** Refuses to open for writing anything under `/in`, where the user's files are shown. */
export function protectInput(files: FileSystem): void {
  const open = files.open.bind(files);
  files.open = (path, flags, ...rest) => {
    if (
      typeof flags === 'number' &&
      flags & WRITING &&
      /(^|\/)in\//.test(String(path)) &&
      !String(path).startsWith('/out/')
    ) {
      throw new files.ErrnoError(NO_ACCESS);
    }
    return open(path, flags, ...rest);
  };
}
