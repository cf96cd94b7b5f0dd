// The first pass over GeoJSON or Esri JSON. It finds the collection-level members, which may stand after the features.
import { isDeepStrictEqual } from 'node:util';
import { InputError, quote } from '../../errors.js';
import type { Properties } from '../../fields/value.js';
import { fingerprint, Seen } from '../seen.js';
import type { ReadOptions } from '../source.js';
import { readText } from '../text/decode.js';
import { type Paging, requireWhole } from '../whole.js';
import { pagingOf, withoutPaging } from './paging.js';
import { type Piece, parsePiece, scanJson } from './scan.js';

export interface Survey {
  /** What all pages say. */
  header: Properties;
  /** What each page says of the others. */
  pages: Omit<Paging, 'rows'>[];
  rows: number;
  first: Piece | undefined;
}

export async function survey(paths: string[], { encoding }: ReadOptions): Promise<Survey> {
  const found: Survey = { header: {}, pages: [], rows: 0, first: undefined };
  for (const path of paths) {
    let before = found.rows;
    for await (const pieces of scanJson(readText(path, encoding), path)) {
      for (const piece of pieces) {
        const members = collectionMembers(piece, path);
        if (!members) {
          found.first ??= piece;
          found.rows++;
          continue;
        }
        // ArcGIS leaves the fields and the CRS out of an empty page.
        if (found.rows > before || found.rows === 0)
          found.header = joinHeaders(
            before === 0 ? undefined : found.header,
            withoutPaging(members),
            `${path}, line ${piece.line}`,
          );
        found.pages.push(pagingOf(members));
        before = found.rows;
      }
    }
  }
  return found;
}

/** The features of the files, each with its file. */
export async function* featuresIn(paths: string[], { encoding }: ReadOptions): AsyncGenerator<[Piece[], string]> {
  for (const path of paths) {
    for await (const pieces of scanJson(readText(path, encoding), path))
      yield [pieces.filter((piece) => !collectionMembers(piece, path)), path];
  }
}

/** The members of a collection, or undefined if the piece is a feature. */
export function collectionMembers(piece: Piece, path: string): Properties | undefined {
  if (piece.role === 'item' || !/"features"\s*:\s*\[\]/i.test(piece.text)) return undefined;
  const members = Object.entries(parsePiece(piece, path));
  const others = members.filter(([name]) => name.toLowerCase() !== 'features');
  return others.length < members.length ? Object.fromEntries(others) : undefined;
}

/** Pages of one response may follow each other, but only if they agree on what their numbers mean. */
function joinHeaders(earlier: Properties | undefined, members: Properties, place: string): Properties {
  if (!earlier || Object.keys(earlier).length === 0) return members;
  const differing = Object.keys({ ...earlier, ...members }).find(
    (name) => !/^(bbox|links)$/.test(name) && !isDeepStrictEqual(earlier[name], members[name]),
  );
  if (differing === undefined) return earlier;
  throw new InputError(
    `${place}: a second FeatureCollection starts, with another ${quote(differing)}. Give each its own file.`,
  );
}

/** Refuses pages that together are less than their service's answer, and gives the notes on those that it takes. */
export async function requireAllPages(
  paths: string[],
  label: string,
  { pages, rows }: Survey,
  options: ReadOptions,
): Promise<string[]> {
  const totals = pages.flatMap(({ matched }) => matched ?? []);
  const paging = {
    matched: totals.length > 0 ? totals.reduce((a, b) => Math.max(a, b)) : undefined,
    more: pages.length > 0 && pages.every(({ more }) => more),
    earlier: pages.length > 0 && pages.every(({ earlier }) => earlier),
  };
  if (pages.length < 2 || !pages.some(({ matched, more }) => matched !== undefined || more))
    return requireWhole(label, { ...paging, rows }, options);
  // A page that was saved twice must not make up for one that is missing.
  const distinct = await countDistinct(paths, options);
  const notes = requireWhole(label, { ...paging, rows: distinct }, options);
  if (distinct < rows)
    notes.push(`${rows - distinct} features stand in more than one page, and are published each time`);
  if (paging.matched === undefined)
    notes.push('the pages give no total, so one that is missing between them cannot be noticed');
  return notes;
}

async function countDistinct(paths: string[], options: ReadOptions): Promise<number> {
  const seen = new Seen();
  let count = 0;
  for await (const [pieces] of featuresIn(paths, options)) {
    for (const { text } of pieces) {
      const print = fingerprint(text);
      if (!seen.has(print)) count++;
      seen.add(print);
    }
  }
  return count;
}
