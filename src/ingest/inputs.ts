import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Metadata, readMetadata } from '../fields/metadata.js';
import { type Properties, printable } from '../fields/value.js';
import { companionsOf, filesIn, isFolder, readStart } from '../read/files.js';
import { mainFile } from '../read/open.js';
import { partitionsIn } from '../read/partitions.js';
import { rdfSyntax } from '../read/rdf.js';
import { isUrl } from '../read/remote/address.js';
import { type NamedSource, withoutExtensions } from './named.js';
import type { IngestOptions } from './options.js';
import { joinPages } from './pages.js';
import { fetchSource } from './remote.js';
import type { Finding } from './report.js';

/** A file, folder or URL that the user has named. */
export interface SourceFile extends NamedSource {
  /** Of the file, or of all the files that make it up. */
  sha256: string;
  /** The values that the names of its folders give, which are not among its bytes. */
  partitions?: unknown[];
  /** Its media type, if it is RDF. */
  rdfSyntax?: string | undefined;
}

/** Fetches what is a URL, and names each source once. */
export async function identify(sources: string[], options: IngestOptions, notes: Finding[]): Promise<SourceFile[]> {
  const paths = new Map(
    sources.filter((source) => !isUrl(source)).map((source) => [resolve(mainFile(source)), mainFile(source)]),
  );
  const local = await joinPages([...paths.values()], options);
  const files = new Map<string, SourceFile>();
  for (const source of new Set(sources)) {
    const file = isUrl(source)
      ? await fetchSource(source, options, notes, [...files.values()].map(stemOf))
      : local[[...paths.keys()].indexOf(resolve(mainFile(source)))]!;
    if (files.has(resolve(file.path))) continue;
    const syntax = isFolder(file.path) ? undefined : rdfSyntax(await readStart(file.path));
    files.set(resolve(file.path), {
      ...file,
      name: printable(file.name),
      sha256: await digestOf(file),
      partitions: partsOf(file).flatMap((path) => [...partitionsIn(resolve(path))]),
      rdfSyntax: syntax,
    });
  }
  return [...files.values()];
}

function partsOf({ path, pages }: NamedSource): string[] {
  return isFolder(path)
    ? filesIn(path).map((name) => join(path, name))
    : (pages ?? [...new Set([path, ...companionsOf(path).values()])]);
}

async function digestOf(file: NamedSource): Promise<string> {
  const sha256 = createHash('sha256');
  for (const part of partsOf(file)) {
    for await (const chunk of createReadStream(part, { highWaterMark: 2 ** 20 })) sha256.update(chunk);
  }
  return sha256.digest('hex');
}

/** What a service says about its layer holds where the header says nothing. */
export function metadataOf({ remote }: SourceFile, header: Properties): Metadata {
  const metadata = readMetadata(header);
  return { ...metadata, about: { ...remote?.about, ...JSON.parse(JSON.stringify(metadata.about)) } };
}

/** The name of a source's collection, where nothing else gives one. */
export function stemOf({ name, remote }: SourceFile): string {
  return remote?.stem ?? withoutExtensions(name);
}
