// A part holds one chunk's rows, mapped and normalised, until all the parts are joined.

import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { type Chunk, chunkName } from '../chunks.js';
import { InputError, messageOf } from '../errors.js';
import type { Declaration } from '../fields/columns.js';
import { distinctSlugs, slugify } from '../fields/ids.js';
import type { Metadata } from '../fields/metadata.js';
import { move } from '../held-files.js';
import { flush } from '../store/catalogue.js';
import { openImmutable, openScratch, type Sqlite, scalar } from '../store/sqlite.js';
import type { StagedField } from '../store/staging.js';
import type { Origin } from './origin.js';
import type { IngestReport } from './report.js';

export interface PartLayer {
  /** Its place among the origin's files. */
  file: number;
  metadata: Metadata;
  declarations: Map<string, Declaration>;
}

export interface PartHead {
  origin: Origin;
  layers: PartLayer[];
  /** The collections' names, by the numbers that the part's fields have for them. */
  groups: string[];
  report: IngestReport;
}

const [HEAD, REJECTED] = [-1, -2];

function partFile(data: string, set: string, { index, count }: Chunk): string {
  return join(data, 'parts', `${set}-${index || count}-of-${count}.part`);
}

function setOf(digest: string): string {
  return digest.slice(0, 16);
}

export class PartWriter {
  readonly layers: PartLayer[] = [];
  readonly #path: string;
  readonly #database: Sqlite;

  constructor(path: string) {
    this.#path = path;
    this.#database = openScratch(path);
    this.#database.exec(
      'CREATE TABLE file.items (layer INTEGER, checksum INTEGER, content BLOB); CREATE INDEX file.by_layer ON items (layer)',
    );
  }

  /** To the last of the layers. */
  add(fields: StagedField[]): void {
    this.#insert(this.layers.length - 1, fields);
  }

  addRejected(lines: Uint8Array): void {
    this.#insert(REJECTED, lines);
  }

  /** Moves the part into the data folder, and gives its path there. */
  finish(data: string, chunk: Chunk, head: Omit<PartHead, 'layers'>): string {
    this.#insert(HEAD, { ...head, layers: this.layers });
    const path = partFile(data, setOf(head.origin.asked), chunk);
    mkdirSync(join(data, 'parts'), { recursive: true });
    this.close();
    flush(this.#path);
    move(this.#path, path);
    return path;
  }

  close(): void {
    this.#database.close();
  }

  #insert(layer: number, content: unknown): void {
    const bytes = serialize(content);
    this.#database.prepare('INSERT INTO items VALUES (?, ?, ?)').run([layer, crc32(bytes), bytes]);
  }
}

export interface Part extends PartHead {
  path: string;
  batches(layer: number): Generator<StagedField[]>;
  rejected(): Generator<Uint8Array>;
}

function readPart(path: string): Part {
  function* items<T>(layer: number): Generator<T> {
    const database = openImmutable(path);
    try {
      const next = database
        .prepare(
          'SELECT rowid, checksum + 0, CAST(content AS BLOB) FROM items WHERE layer = ? AND rowid > ? ORDER BY rowid LIMIT 1',
        )
        .raw();
      for (let last = 0; ; ) {
        const [row] = next.all([layer, last]) as [number, number, Uint8Array][];
        if (!row) break;
        if (crc32(Buffer.from(row[2])) !== row[1]) throw new Error('a checksum is wrong');
        last = row[0];
        yield deserialize(Buffer.from(row[2]));
      }
      if (!scalar(database, 'SELECT 1 FROM items WHERE layer = ?', HEAD)) throw new Error('it is cut short');
    } catch (cause) {
      throw new InputError(`${path} is damaged: ${messageOf(cause)}. Ingest that chunk again.`, { cause });
    } finally {
      database.close();
    }
  }
  const [head] = items<PartHead>(HEAD);
  return { ...head!, path, batches: items, rejected: () => items(REJECTED) };
}

/** All the parts of one ingest, in the order of their rows. Without a digest there must be only one such ingest. */
export function findParts(data: string, digest: string | undefined): Part[] {
  const folder = join(data, 'parts');
  const names = (existsSync(folder) ? readdirSync(folder) : []).filter(
    (name) => !digest || name.startsWith(setOf(digest)),
  );
  const sets = new Set(names.flatMap((name) => /^(\w{16})-\d+(-of-\d+)\.part$/.exec(name)?.slice(1).join('-*') ?? []));
  if (sets.size === 0)
    throw new InputError(
      `${folder} has no parts${digest ? ' made from these files and options' : ''}. Make them with ingest --chunk I/N.`,
    );
  if (sets.size > 1) {
    throw new InputError(
      `${folder} has parts made from different files, options or numbers of chunks: ${[...sets].join(', ')}. Delete the others, or give --join the files and options too.`,
    );
  }
  const [set, count] = [...sets][0]!.split('-*-of-') as [string, string];
  const chunks = Array.from({ length: Number(count) }, (_, index) => ({ index, count: Number(count) }));
  const missing = chunks.filter((chunk) => !existsSync(partFile(data, set, chunk))).map(chunkName);
  if (missing.length > 0)
    throw new InputError(
      `${folder} lacks the part${missing.length > 1 ? 's' : ''} ${missing.slice(0, 20).join(', ')}${missing.length > 20 ? ' and more' : ''}, so nothing is published. Run ingest with --chunk ${missing[0]}.`,
    );
  const parts = chunks.map((chunk) => readPart(partFile(data, set, chunk)));
  const odd = parts.find(({ origin }) => origin.digest !== parts[0]!.origin.digest);
  if (odd)
    throw new InputError(
      `${odd.path} and ${parts[0]!.path} were not made with the same remembered mapping. Ingest the chunks again, with --collection.`,
    );
  return parts;
}

/** The parts that may hold rows of a collection with one of these slugs. A damaged one is among them. */
export function partsOfCollection(data: string, slugs: string[]): string[] {
  const folder = join(data, 'parts');
  const paths = (existsSync(folder) ? readdirSync(folder) : []).filter((name) => name.endsWith('.part'));
  const belongs = (name: string): boolean => {
    try {
      const { groups } = readPart(join(folder, name));
      return (
        groups.length === 0 || [...groups.map(slugify), ...distinctSlugs(groups)].some((slug) => slugs.includes(slug))
      );
    } catch {
      return true;
    }
  };
  return paths.filter(belongs).map((name) => join(folder, name));
}
