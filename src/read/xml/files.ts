import { dirname, join, relative } from 'node:path';
import type { Country } from '../../geo/countries.js';
import { filesIn, labelBeside } from '../files.js';
import type { Place, ReadOptions } from '../source.js';
import { declaredEncoding, readText } from '../text/decode.js';
import { type Detected, detectEncoding } from '../text/detect.js';
import { type XmlElement, xmlRecords } from './records.js';

export function recordsIn(
  { path, label }: Place,
  encoding: string | undefined,
  isRecord: (element: XmlElement) => boolean,
): AsyncGenerator<XmlElement[]> {
  return xmlRecords(readText(path, encoding, label), label, isRecord);
}

/** The user's word counts first, then the file's, unless its bytes belie it: an editor changes one and not the other. */
export async function xmlEncoding(
  path: string,
  options: ReadOptions,
  locate: () => Promise<Country | undefined>,
): Promise<Detected> {
  if (options.encoding) return { encoding: options.encoding, notes: [] };
  const declared = await declaredEncoding(path);
  const detected = await detectEncoding(path, /^utf/i.test(declared) ? locate : async () => undefined);
  return detected.encoding && !/^utf/i.test(declared) ? { encoding: declared, notes: [] } : detected;
}

/** Finds the files that one links to, in any letter case as Windows does, and only among those under `root`. */
export function linkResolver(root: string): (from: Place, link: string) => Place | undefined {
  const files = new Map(filesIn(root).map((name) => [join(root, name).toLowerCase(), join(root, name)]));
  return (from, link) => {
    const path = files.get(join(dirname(from.path), link.replaceAll('\\', '/')).toLowerCase());
    return path === undefined
      ? undefined
      : { path, label: labelBeside(from.label, relative(dirname(from.path), path)), root };
  };
}
