import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { printable } from '../fields/value.js';
import { companionsOf, filesIn, isFolder, readStart } from '../read/files.js';
import { mainFile } from '../read/open.js';
import { rdfSyntax } from '../read/rdf.js';
import { download, isUrl } from '../read/remote/download.js';
import type { Place } from '../read/source.js';
import { cacheFolder } from '../store/catalogue.js';
import type { IngestOptions } from './options.js';
import { type Finding, record } from './report.js';

/** A file, folder or URL that the user has named. */
export interface SourceFile extends Place {
  name: string;
  /** Of the file, or of all the files that make it up. */
  sha256: string;
  /** Its media type, if it is RDF. */
  rdfSyntax?: string | undefined;
}

/** Downloads what is a URL, and names each source once. */
export async function identify(
  sources: string[],
  { data, signal }: IngestOptions,
  notes: Finding[],
): Promise<SourceFile[]> {
  const files = new Map<string, SourceFile>();
  for (const source of sources) {
    const remote = isUrl(source);
    const path = remote
      ? await download(source, cacheFolder(data), signal, (message) => record(notes, message, () => source))
      : mainFile(source);
    if (files.has(resolve(path))) continue;
    const folder = isFolder(path);
    const syntax = folder ? undefined : rdfSyntax(await readStart(path));
    const sha256 = createHash('sha256');
    for (const part of folder
      ? filesIn(path).map((name) => join(path, name))
      : new Set([path, ...companionsOf(path).values()])) {
      for await (const chunk of createReadStream(part, { highWaterMark: 2 ** 20 })) sha256.update(chunk);
    }
    files.set(resolve(path), {
      path,
      label: remote ? source : path,
      name: printable(basename(resolve(path))),
      sha256: sha256.digest('hex'),
      rdfSyntax: syntax,
    });
  }
  return [...files.values()];
}

/** The name of a source's collection, where nothing else gives one. */
export function stemOf({ name }: SourceFile): string {
  return name.replace(/(?<=.)(\.(gpkg|gdb|shp|tar|7z|zip|gml|csv|geojson|json))*\.\w+$/i, '');
}
