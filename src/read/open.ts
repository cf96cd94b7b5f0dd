import { open } from 'node:fs/promises';
import { codeOf, InputError, messageOf } from '../errors.js';
import { openGeoJson } from './geojson.js';
import type { ReadOptions, Source } from './source.js';
import { unicodeEncoding } from './text.js';

interface Format {
  recognises(start: Buffer): boolean;
  open(path: string, options: ReadOptions): Promise<Source>;
}

const FORMATS: Format[] = [
  {
    recognises: (start) => start.toString('latin1', 0, 4) === 'PAR1',
    open: async (path) => (await import('./geoparquet.js')).openGeoParquet(path),
  },
  {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: RFC 8142 starts each feature with a record separator
    recognises: (start) => /^[\s\x1e]*(\[\s*)?\{/.test(new TextDecoder(unicodeEncoding(start)).decode(start)),
    open: openGeoJson,
  },
];

/** Opens a file by its content, whatever it is called. */
export async function openSource(path: string, options: ReadOptions = {}): Promise<Source> {
  const start = await readStart(path);
  if (start.length === 0) throw new InputError(`${path} is empty.`);
  const format = FORMATS.find(({ recognises }) => recognises(start));
  if (!format)
    throw new InputError(`${path} is neither GeoParquet nor GeoJSON nor RDF. Convert it to one of them first.`);
  return format.open(path, options);
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export async function readStart(path: string): Promise<Buffer> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(8192), 0, 8192, 0).finally(() => file.close());
    return buffer.subarray(0, bytesRead);
  } catch (cause) {
    throw new InputError(`Cannot read ${path}: ${FILE_PROBLEMS[codeOf(cause) ?? ''] ?? messageOf(cause)}.`, { cause });
  }
}
