// Zarr 2 stores built from the specification, without compression, and a server for folders.
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './files.js';
import { stub } from './stubs.js';

export interface MadeUpArray {
  dimensions: string[];
  shape: number[];
  /** Doubles, by their keys. */
  stored: Record<string, number[]>;
  attributes?: object;
  /** More of its .zarray. */
  metadata?: object;
}

export function axis(name: string, values: number[], attributes = {}): MadeUpArray {
  return { dimensions: [name], shape: [values.length], stored: { 0: values }, attributes };
}

export function zarrStore(arrays: Record<string, MadeUpArray>) {
  const store = join(tempFolder(), 'store');
  mkdirSync(store);
  writeFileSync(join(store, '.zgroup'), '{"zarr_format": 2}');
  for (const [name, { dimensions, shape, stored, attributes, metadata }] of Object.entries(arrays)) {
    const write = (file: string, content) => writeFileSync(join(store, name, file), content);
    const plain = { zarr_format: 2, dtype: '<f8', order: 'C', compressor: null, filters: null, fill_value: 'NaN' };
    mkdirSync(join(store, name));
    write('.zarray', JSON.stringify({ ...plain, shape, chunks: shape, ...metadata }));
    write('.zattrs', JSON.stringify({ _ARRAY_DIMENSIONS: dimensions, ...attributes }));
    for (const [key, values] of Object.entries(stored)) write(key, Float64Array.from(values));
  }
  return store;
}

/** `status` may give another answer than the file. */
export function folderServer(
  folder: string,
  status = (_path: string, _exists: boolean): number | undefined => undefined,
) {
  return stub((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const path = join(folder, decodeURIComponent(pathname));
    const exists = statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
    const code = status(pathname, exists) ?? (exists ? undefined : 404);
    if (code) return response.writeHead(code).end();
    const bytes = readFileSync(path);
    const [range, first, last] = /^bytes=(\d*)-(\d+)$/.exec(request.headers.range ?? '') ?? [];
    if (!range) return response.end(bytes);
    response
      .writeHead(206)
      .end(first ? bytes.subarray(Number(first), Number(last) + 1) : bytes.subarray(-Number(last)));
  });
}
