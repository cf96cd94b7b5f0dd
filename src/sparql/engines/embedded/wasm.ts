// Everything that leans on the internals of Oxigraph's WebAssembly build is in this file. It holds one instance for
// each thread. The package is pinned to one version for its sake.

import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import { initSync, namedNode, Store } from 'oxigraph/web.js';
import { discard, move } from '../../../held-files.js';

const PAGE = 2 ** 16;
const MEMORY_SECTION = 5;
const HEADER_BYTES = 1024;
const CHUNK = 2 ** 26;

interface Exports {
  memory: WebAssembly.Memory;
  __wbindgen_externrefs: WebAssembly.Table;
  __wbindgen_malloc(bytes: number, alignment: number): number;
  __wbindgen_free(pointer: number, bytes: number, alignment: number): void;
}

interface Header {
  bytes: number;
  pointers: number[];
  /** The JavaScript values that the memory refers to by their place in a table. */
  references: string;
  checksum: number;
}

export interface Instance {
  stores: [Store, Store];
  memoryBytes(): number;
  /** Hands the allocator this much at once. It would grow the memory by single pages, which doubles a load's time. */
  reserve(bytes: number): void;
  /** Writes the whole memory, with the stores in it, to a file. */
  save(path: string): void;
  /** Takes the place of the stores with saved ones. If this throws, the instance must not be used again. */
  restore(path: string): void;
}

/** Starts Oxigraph with two empty stores. It traps when it needs more than `maxBytes`. */
export function instantiate(maxBytes: number): Instance {
  const binary = readFileSync(createRequire(import.meta.url).resolve('oxigraph/web_bg.wasm'));
  const wasm = initSync({
    module: withMemoryLimit(binary, Math.min(PAGE, Math.ceil(maxBytes / PAGE))),
  }) as unknown as Exports;
  const stores: Instance['stores'] = [new Store(), new Store()];
  fillCaches(stores[0]);
  return {
    stores,
    memoryBytes: () => wasm.memory.buffer.byteLength,
    reserve: (bytes) => reserve(wasm, bytes),
    save: (path) => save(wasm, stores, path),
    restore: (path) => restore(wasm, stores, path),
  };
}

/**
 * Oxigraph keeps the names of its options as JavaScript values, made at their first use. Using each in a fixed
 * order puts it at the same place in every instance's table, where a restored memory will look for it.
 */
function fillCaches(store: Store): void {
  const graph = namedNode('urn:x');
  store.load('', { format: 'application/n-quads', lenient: true });
  store.query('ASK {}', { base_iri: 'urn:x', results_format: 'json', default_graph: [graph], named_graphs: [graph] });
  store.update('INSERT DATA {}');
  store.query('ASK {}');
  store.query('ASK {}', { results_format: 'json', use_default_graph_as_union: true });
}

function reserve(wasm: Exports, bytes: number): void {
  const blocks = Math.max(0, Math.ceil(bytes / CHUNK));
  const size = Math.floor(bytes / blocks);
  const pointers = Array.from({ length: blocks }, () => wasm.__wbindgen_malloc(size, 1));
  for (const pointer of pointers) wasm.__wbindgen_free(pointer, size, 1);
}

function references({ __wbindgen_externrefs: table }: Exports): string {
  const values = Array.from({ length: table.length }, (_, i) => table.get(i));
  return String(crc32(values.map((value) => (typeof value === 'string' ? value : typeof value)).join()));
}

function* chunksOf({ buffer }: WebAssembly.Memory, bytes: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes; at += CHUNK) yield new Uint8Array(buffer, at, Math.min(CHUNK, bytes - at));
}

function save(wasm: Exports, stores: Store[], path: string): void {
  const bytes = wasm.memory.buffer.byteLength;
  let checksum = 0;
  for (const chunk of chunksOf(wasm.memory, bytes)) checksum = crc32(chunk, checksum);
  const header: Header = {
    bytes,
    pointers: stores.map((store) => Reflect.get(store, '__wbg_ptr')),
    references: references(wasm),
    checksum,
  };
  const draft = `${path}.${randomUUID()}`;
  const file = openSync(draft, 'w');
  try {
    writeFileSync(file, JSON.stringify(header).padEnd(HEADER_BYTES));
    for (const chunk of chunksOf(wasm.memory, bytes)) writeFileSync(file, chunk);
    move(draft, path);
  } finally {
    closeSync(file);
    discard(draft);
  }
}

function restore(wasm: Exports, stores: Store[], path: string): void {
  const file = openSync(path, 'r');
  try {
    const start = Buffer.alloc(HEADER_BYTES);
    readSync(file, start);
    const header: Header = JSON.parse(start.toString());
    if (header.pointers?.length !== stores.length) throw new Error('an earlier version has saved it');
    if (header.references !== references(wasm)) throw new Error('it refers to other JavaScript values');
    wasm.memory.grow((header.bytes - wasm.memory.buffer.byteLength) / PAGE);
    let checksum = 0;
    for (const chunk of chunksOf(wasm.memory, header.bytes)) {
      if (readSync(file, chunk) !== chunk.length) throw new Error('it is cut short');
      checksum = crc32(chunk, checksum);
    }
    if (checksum !== header.checksum) throw new Error('its checksum is wrong');
    for (const [i, store] of stores.entries()) Reflect.set(store, '__wbg_ptr', header.pointers[i]);
  } finally {
    closeSync(file);
  }
  // The saved memory holds the random generator too. It takes a new seed after 64 KiB, so this uses those up.
  const digits = [...'abcd'].map((name) => `VALUES ?${name} { 0 1 2 3 4 5 6 7 8 9 }`).join(' ');
  stores[0]!.query(`SELECT (SUM(RAND()) AS ?n) { ${digits} }`, { results_format: 'json' });
}

/** Rewrites the module's memory section to have a maximum (WebAssembly core specification, section 5.5.8). */
function withMemoryLimit(binary: Buffer, pages: number): Buffer {
  let at = 8;
  const readNumber = (): number => {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = binary[at++]!;
      value += (byte & 0x7f) * 2 ** shift;
    }
    return value;
  };
  const threeBytes = (value: number): number[] => [(value & 0x7f) | 0x80, ((value >> 7) & 0x7f) | 0x80, value >> 14];
  while (at < binary.length) {
    const start = at;
    const id = binary[at++];
    const size = readNumber();
    const end = at + size;
    if (id === MEMORY_SECTION) {
      at += 2;
      const content = [1, 1, ...threeBytes(readNumber()), ...threeBytes(pages)];
      return Buffer.concat([
        binary.subarray(0, start),
        Buffer.from([id, content.length, ...content]),
        binary.subarray(end),
      ]);
    }
    at = end;
  }
  throw new Error("Oxigraph's module has no memory section");
}
