import { open } from 'node:fs/promises';
import { InputError } from '../../errors.js';
import { isObject } from '../../fields/value.js';
import type { ReadOptions } from '../source.js';
import { MENTIONS_PAGING } from './paging.js';
import { parsePiece } from './scan.js';
import { survey } from './survey.js';

const END_BYTES = 2 ** 16;

/** The groups of JSON files that are pages of one answer, each in the order of the numbers in their names. */
export async function groupPages(paths: string[], options: ReadOptions): Promise<string[][]> {
  let mentioned = false;
  for (const path of paths.length > 1 ? paths : []) mentioned ||= await mentionsPaging(path);
  const groups = new Map<string, { paths: string[]; partial: boolean }>();
  for (const path of mentioned ? paths.toSorted(new Intl.Collator('en', { numeric: true }).compare) : []) {
    const page = await describe(path, options);
    if (!page) continue;
    const group = groups.get(page.answer) ?? { paths: [], partial: false };
    group.paths.push(path);
    group.partial ||= page.partial;
    groups.set(page.answer, group);
  }
  return [...groups.values()].filter((group) => group.partial && group.paths.length > 1).map((group) => group.paths);
}

/** Such members stand before or after the features. */
async function mentionsPaging(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    for (const position of [0, Math.max(0, (await file.stat()).size - END_BYTES)]) {
      const { buffer } = await file.read({ buffer: Buffer.alloc(END_BYTES), position });
      // Without its zeros, UTF-16 reads as ASCII.
      if (MENTIONS_PAGING.test(buffer.toString('latin1').replaceAll('\0', ''))) return true;
    }
    return false;
  } finally {
    await file.close();
  }
}

/** Pages of one answer have the same total, or failing that the same columns. */
async function describe(path: string, options: ReadOptions): Promise<{ answer: string; partial: boolean } | undefined> {
  try {
    const { pages, rows, first } = await survey([path], options);
    if (!pages[0]) return undefined;
    const { matched, more = false } = pages[0];
    const feature = first ? parsePiece(first, path) : {};
    const columns = [feature.properties, feature.attributes].map((part) => isObject(part) && Object.keys(part).sort());
    return { answer: JSON.stringify(matched ?? columns), partial: matched === undefined ? more : rows < matched };
  } catch (error) {
    // Reading it on its own will say what is wrong.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
