// Saved pages of one answer are one source, since none of them is whole without the others.
import { basename, dirname, join, parse, resolve } from 'node:path';
import { filesIn, isFolder, readStart } from '../read/files.js';
import { recognise } from '../read/formats.js';
import { groupPages } from '../read/json/saved-pages.js';
import type { NamedSource } from './named.js';
import type { IngestOptions } from './options.js';

export async function joinPages(paths: string[], options: IngestOptions): Promise<NamedSource[]> {
  const files = paths.filter((path) => !isFolder(path));
  const groups = await groupPages((await sortOut(files)).json, options);
  const sources: NamedSource[] = [];
  for (const path of paths) {
    const pages = groups.find((group) => group.includes(path));
    const plain = { path, label: path, name: basename(resolve(path)) };
    if (pages)
      sources.push({ path: pages[0]!, label: `${pages[0]} with its other pages`, name: commonName(pages), pages });
    else
      sources.push({ ...plain, ...(isFolder(path) && options.layer === undefined && (await pagesIn(path, options))) });
  }
  return sources;
}

/** Only if the folder holds no other fields. */
async function pagesIn(folder: string, options: IngestOptions): Promise<Partial<NamedSource> | undefined> {
  const { json, others } = await sortOut(filesIn(folder).map((name) => join(folder, name)));
  const [pages] = others > 0 ? [] : await groupPages(json, options);
  return pages?.length === json.length ? { path: pages[0]!, pages } : undefined;
}

async function sortOut(paths: string[]): Promise<{ json: string[]; others: number }> {
  const found = { json: [] as string[], others: 0 };
  for (const path of paths.length > 1 ? paths : []) {
    const kind = recognise(await readStart(path));
    if (kind === undefined || (kind !== 'archive' && kind.doubtful)) continue;
    if (kind !== 'archive' && ['GeoJSON', 'Esri JSON'].includes(kind.format.name)) found.json.push(path);
    else found.others++;
  }
  return found;
}

/** "parcels-1.json" and "parcels-2.json" give "parcels.json". */
function commonName(pages: string[]): string {
  const { name, ext } = parse(pages[0]!);
  let length = 0;
  while (length < name.length && pages.every((page) => parse(page).name[length] === name[length])) length++;
  const common = name.slice(0, length).replace(/[\s_.(-]*((?<!\p{L})(page|part|p|offset))?[\s_.(=-]*\d*$/iu, '');
  return (common || basename(dirname(resolve(pages[0]!)))) + ext;
}
