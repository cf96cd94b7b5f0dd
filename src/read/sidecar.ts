import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isObject, type Properties, parseJson, type Value } from '../fields/value.js';

const MAX_SIDECAR_BYTES = 2 ** 20;

/**
 * fiboa 0.1 and 0.2 may keep the collection in a JSON file of its own. It counts only if it lies in the same
 * folder and one of the two files links to the other.
 */
export async function readSidecar(path: string, header: Properties, featureLinks?: Value): Promise<Properties> {
  if (header.fiboa || header.fiboa_version || header.schemas) return {};
  const linked = [header.links, featureLinks].flatMap((links) => fileNames(links, 'collection'))[0];
  const collection = await readCollection(join(dirname(path), linked ?? 'collection.json'));
  const assets = isObject(collection.assets) ? Object.values(collection.assets) : [];
  const linksBack = [...fileNames(collection.links), ...fileNames(assets)].includes(basename(path));
  return linked !== undefined || linksBack ? { fiboa: collection } : {};
}

function fileNames(links: Value | undefined, rel?: string): string[] {
  return [links].flat().flatMap((link) => {
    if (!isObject(link) || typeof link.href !== 'string' || (rel && link.rel !== rel)) return [];
    return /^(?:\.\/)?([^/\\:]+)$/.exec(link.href)?.[1] ?? [];
  });
}

async function readCollection(path: string): Promise<Properties> {
  try {
    if ((await stat(path)).size > MAX_SIDECAR_BYTES) return {};
    const collection = parseJson((await readFile(path, 'utf8')).replace(/^\ufeff/, ''));
    return isObject(collection) && collection.fiboa_version ? collection : {};
  } catch {
    // A file that is missing or is no JSON is no fiboa collection.
    return {};
  }
}
