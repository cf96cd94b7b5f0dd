// A workbook's shared strings. They hold all of its WKT, so they wait on disk.
import { appendFileSync, closeSync, openSync, readSync } from 'node:fs';
import type { XmlElement } from '../xml/records.js';

export interface SharedStrings {
  at(index: number): string | undefined;
  close(): void;
}

/** Cells mostly ask for the strings in their order, or for a few again and again. */
const PAGE = 2 ** 13;
const MAX_PAGES = 2048;

/** The text of a string item: its runs, without the hints for pronouncing them. */
export function textOfItem({ children }: XmlElement): string {
  let text = '';
  for (const child of children) text += child.name === 't' ? child.text : child.name === 'r' ? textOfItem(child) : '';
  return unescaped(text);
}

/** A character that XML cannot carry is written as _x000D_. */
export function unescaped(text: string): string {
  return text.includes('_x')
    ? text.replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;
}

/** Writes the items to a new file, and gives the function that opens it. */
export async function storeStrings(items: AsyncIterable<XmlElement[]>, path: string): Promise<() => SharedStrings> {
  const offsets = [0];
  appendFileSync(path, '');
  for await (const some of items) {
    const texts = some.map((item) => textOfItem(item).replace(/\p{Surrogate}/gu, '\ufffd'));
    for (const text of texts) offsets.push(offsets.at(-1)! + Buffer.byteLength(text));
    appendFileSync(path, texts.join(''));
  }
  return () => openStrings(path, offsets);
}

function openStrings(path: string, offsets: number[]): SharedStrings {
  const file = openSync(path, 'r');
  const pages = new Map<number, Buffer>();
  const read = (start: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(length);
    readSync(file, bytes, 0, length, start);
    return bytes;
  };
  return {
    at(index) {
      const [start, end] = [offsets[index], offsets[index + 1]];
      if (start === undefined || end === undefined) return undefined;
      const first = start - (start % PAGE);
      if (end > first + PAGE) return read(start, end - start).toString();
      if (pages.size === MAX_PAGES) pages.clear();
      const page = pages.get(first) ?? pages.set(first, read(first, PAGE)).get(first)!;
      return page.toString('utf8', start - first, end - first);
    },
    close: () => closeSync(file),
  };
}
