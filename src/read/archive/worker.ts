import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { answerCalls } from '../../threads.js';
import { type FileSystem, NO_ACCESS, protectInput, type RealFiles, show, usePortableNames } from '../emscripten.js';
import { MAX_FILES } from '../files.js';

interface Job {
  /** The archive, or its volumes in order. */
  parts: string[];
  folder: string;
  maxBytes: number;
}

type SevenZip = (options: object) => Promise<{ FS: FileSystem; NODEFS: RealFiles; callMain(args: string[]): number }>;

/** 7-Zip runs in WebAssembly, where the only real folder that it can write to is the one that it is given. */
async function extract({ parts, folder, maxBytes }: Job): Promise<{ bytes: number; problem: string | undefined }> {
  const errors: string[] = [];
  const start: SevenZip = createRequire(import.meta.url)('7z-wasm');
  const {
    FS: files,
    NODEFS,
    callMain,
  } = await start({ print() {}, printErr: (line: string) => errors.push(line.trim()), stdin: () => null, quit() {} });
  // gzip names its content after the archive. A wrong extension would make 7-Zip doubt the format.
  const names = parts.map(
    (part) => `/in/${parts.length > 1 ? basename(part) : basename(part).replace(/\.(\d{3}|zip|7z|rar)$/i, '')}`,
  );
  files.mkdir('/in');
  for (const [i, part] of parts.entries()) show(files, NODEFS, part, names[i]!);
  show(files, NODEFS, folder, '/out');
  protectInput(files);
  if (process.platform === 'win32') usePortableNames(NODEFS);

  let [bytes, opened] = [0, 0];
  const [write, open] = [files.write.bind(files), files.open.bind(files)];
  files.write = (stream, buffer, offset, length, ...rest) => {
    if (stream.path.startsWith('/out/')) bytes += length;
    if (bytes > maxBytes && stream.path.startsWith('/out/')) throw new files.ErrnoError(NO_ACCESS);
    return write(stream, buffer, offset, length, ...rest);
  };
  files.open = (path, ...rest) => {
    if (++opened > 2 * MAX_FILES) throw new Error(`it holds more than ${MAX_FILES} files`);
    return open(path, ...rest);
  };
  // A link could lead a later entry, or a reader, out of the folder. An archive's permissions could lock us out of it.
  files.symlink = () => undefined;
  files.chmod = () => {};

  let failed: boolean;
  try {
    failed = callMain(['x', '-y', '-aou', '-snl-', '-pnone', '-bso0', '-bsp0', '-o/out', '--', names[0]!]) > 1;
  } catch (error) {
    if (error instanceof Error && error.message.startsWith('it holds')) throw error;
    failed = true;
  }
  const said = errors
    .filter((line) => line && !/^(ERRORS?|WARNINGS?):$/.test(line))
    .slice(0, 3)
    .join('; ')
    .replaceAll('/in/', '');
  const problem = /password|encrypted/i.test(said)
    ? 'it has a password'
    : `it may be damaged or an incomplete download (${said || 'no reason given'})`;
  return { bytes, problem: failed || /ERROR/.test(errors.join()) ? problem : undefined };
}

const handlers = { extract };
export type ArchiveHandlers = typeof handlers;
answerCalls(handlers);
