import { readdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { codeOf, InputError, messageOf } from '../errors.js';
import { isUrl } from './remote/address.js';

export const MAX_FILES = 10_000;

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export async function readStart(path: string, label = path): Promise<Buffer> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(2 ** 16), 0, 2 ** 16, 0).finally(() => file.close());
    return buffer.subarray(0, bytesRead);
  } catch (cause) {
    throw new InputError(`Cannot read ${label}: ${FILE_PROBLEMS[codeOf(cause) ?? ''] ?? messageOf(cause)}.`, { cause });
  }
}

/** What a file in a folder or an archive is called in messages. `join` would mangle a URL. */
export function labelWithin(label: string, name: string): string {
  return isUrl(label) ? `${label}/${name.replaceAll('\\', '/')}` : join(label, name);
}

/** What a file is called, by its path from the folder of one that has this label. */
export function labelBeside(label: string, path: string): string {
  return labelWithin(dirname(label), path);
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The files in a folder and below it, by their paths from it. Links, and what operating systems leave behind, are not among them. */
export function filesIn(folder: string): string[] {
  const files: string[] = [];
  const queue = [''];
  for (const inner of queue) {
    for (const entry of readdirSync(join(folder, inner), { withFileTypes: true })) {
      if (entry.name.startsWith('.') || entry.name === '__MACOSX') continue;
      if (entry.isDirectory()) queue.push(join(inner, entry.name));
      else if (entry.isFile()) files.push(join(inner, entry.name));
    }
    if (files.length + queue.length > MAX_FILES)
      throw new InputError(`${folder} holds more than ${MAX_FILES} files. Name a folder inside it.`);
  }
  return files.sort();
}

const COMPANIONS: [main: RegExp, companions: RegExp][] = [
  [/^\.(shp|shx|dbf|prj|cpg)$/i, /^\.(shp|shx|dbf|prj|cpg)$/i],
  [/^\.(gml|xml)$/i, /^\.xsd$/i],
  [/^\.(csv|tsv|txt)$/i, /^\.(prj|csvt)$/i],
  [/^\.001$/, /^\.\d{3}$/],
];

/** The files that ISOXML's TASKDATA.XML may keep its fields, crops, farms and customers in. */
const TASK_DATA = /^(PFD|CTP|FRM|CTR)\w{5}\.xml$/i;

/** The files beside one that belong to it, by their extension in lower case, or by their name if that differs. */
export function companionsOf(path: string): Map<string, string> {
  const { dir, name, ext } = parse(path);
  const wanted = COMPANIONS.find(([main]) => main.test(ext))?.[1];
  const siblings = wanted && isFolder(dir || '.') ? readdirSync(dir || '.').map((sibling) => parse(sibling)) : [];
  const own = siblings.flatMap((sibling): [string, string][] => {
    if (sibling.name.toLowerCase() === name.toLowerCase())
      return wanted!.test(sibling.ext) ? [[sibling.ext.toLowerCase(), join(dir, sibling.base)]] : [];
    return /^\.xml$/i.test(ext) && TASK_DATA.test(sibling.base)
      ? [[sibling.base.toLowerCase(), join(dir, sibling.base)]]
      : [];
  });
  return new Map(own);
}
