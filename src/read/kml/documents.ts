// The files of a KML source: the first, and those that its NetworkLinks name in the same archive or folder.
import { createReadStream } from 'node:fs';
import { unescape as percentDecoded } from 'node:querystring';
import { InputError, quote } from '../../errors.js';
import { readStart } from '../files.js';
import type { Place, ReadOptions } from '../source.js';
import { linkResolver, recordsIn, xmlEncoding } from '../xml/files.js';
import { allIn, childOf } from '../xml/records.js';

export interface Documents {
  /** Each with the names of the links that lead to it. */
  files: { place: Place; via: string[] }[];
  /** The links that lead elsewhere, which are not followed. */
  outside: string[];
  /** A KMZ inside is unpacked and found as any archive is. */
  linksToArchives?: boolean;
}

export async function documentsFrom(first: Place, options: ReadOptions): Promise<Documents> {
  const documents: Documents = { files: [{ place: first, via: [] }], outside: [] };
  let resolve: ReturnType<typeof linkResolver> | undefined;
  for (const { place, via } of documents.files) {
    if (!(await mentionsLinks(place.path))) continue;
    const { encoding } = await xmlEncoding(place.path, options, async () => undefined);
    for await (const links of recordsIn(place, encoding, ({ name }) => name === 'NetworkLink')) {
      for (const link of links) {
        const href = allIn(link, 'href')[0]?.text.trim();
        if (!href) continue;
        const local = first.root !== undefined && !/^[a-z][\w+.-]*:|^[/\\]/i.test(href);
        if (local) resolve ??= linkResolver(first.root!);
        const target = local ? (resolve!(place, href) ?? resolve!(place, percentDecoded(href))) : undefined;
        if (local && !target)
          throw new InputError(`${place.label}, line ${link.line}: it links to ${quote(href)}, which is not there.`);
        if (!target) documents.outside.push(href);
        else if ((await readStart(target.path)).toString('latin1', 0, 2) === 'PK') documents.linksToArchives = true;
        else if (!documents.files.some((other) => other.place.path === target.path))
          documents.files.push({ place: target, via: [...via, childOf(link, 'name')?.text.trim() ?? ''] });
      }
    }
  }
  return documents;
}

/** Few files have any, and searching is many times as fast as parsing. */
async function mentionsLinks(path: string): Promise<boolean> {
  let text = '';
  for await (const chunk of createReadStream(path, { encoding: 'latin1', highWaterMark: 2 ** 20 })) {
    text = text.slice(-30) + chunk;
    if (text.includes('NetworkLink') || text.includes([...'NetworkLink'].join('\0'))) return true;
  }
  return false;
}
