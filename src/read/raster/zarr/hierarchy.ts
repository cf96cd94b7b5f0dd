// The groups and arrays of a store, by Zarr's specifications 2 and 3.
import { posix } from 'node:path';
import { InputError, messageOf } from '../../../errors.js';
import { isObject, type Properties } from '../../../fields/value.js';
import { Failure } from '../../remote/failure.js';
import type { Files } from './files.js';

export interface Node {
  /** As `Files` takes it. */
  path: string;
  version: 2 | 3;
  /** Its .zarray, .zgroup or zarr.json. */
  metadata: Properties;
  attributes: Properties;
  /** Undefined for a group. */
  shape: number[] | undefined;
  /** "" for one without a name. */
  dimensions: string[];
}

export interface Hierarchy {
  files: Files;
  root: Node;
  /** The arrays below the root. Undefined at a URL without consolidated metadata. */
  arrays(): Promise<Node[] | undefined>;
  at(path: string): Promise<Node | undefined>;
  /** The array of that name in the group of a node, or in the nearest above it (CF conventions, section 2.7). */
  beside(node: Node, name: string): Promise<Node | undefined>;
}

const MAX_DEPTH = 8;
const MAX_NODES = 10_000;
const MAX_METADATA_BYTES = 2 ** 26;

/** Marks attributes whose valid range is written with decimals, which JSON.parse would forget. */
export const FLOAT_RANGE = 'fieldgraph:float_range';

/** Python writes NaN and Infinity, which are not JSON, and a 64-bit fill value does not fit a double. */
function parse(bytes: Buffer, label: string): Properties {
  try {
    if (bytes.length > MAX_METADATA_BYTES) throw new Error(`it is larger than ${MAX_METADATA_BYTES / 2 ** 20} MiB`);
    const json = new TextDecoder()
      .decode(bytes)
      .replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?Infinity|NaN|(?<![\d.])-?\d{17,20}(?![\d.e]))/g, (match, bare) =>
        bare ? `"${bare}"` : match,
      )
      .replace(/(?<!\\)"valid_(?:range|min|max)"\s*:[\s[]*-?\d+\./g, `"${FLOAT_RANGE}": true, $&`);
    return objectIn(JSON.parse(json));
  } catch (cause) {
    throw new InputError(`${label} is damaged: ${messageOf(cause)}.`, { cause });
  }
}

export const objectIn = (value: unknown): Properties => (isObject(value) ? value : {});

const within = (path: string, name: string): string => posix.join(path, name).replace(/^\.$/, '');

/** Undefined if no store is there. */
export async function openHierarchy(files: Files): Promise<Hierarchy | undefined> {
  let denied: unknown;
  let consolidated: Map<string, Properties> | undefined;
  const document = async (path: string): Promise<Properties | undefined> => {
    if (consolidated && !path.startsWith('..')) return consolidated.get(path);
    const bytes = await files.read(path).catch((error) => {
      // A bucket that may not be listed answers so for what it does not have.
      if (!(error.cause instanceof Failure && error.cause.facts.status === 403)) throw error;
      denied ??= error;
    });
    // Some servers have a web page for every address.
    return bytes && (files.list || /^\s*\{/.test(bytes.toString('utf8', 0, 100)))
      ? parse(bytes, files.labelOf(path))
      : undefined;
  };
  const load = async (path: string, version: 2 | 3): Promise<Node | undefined> => {
    const read = (name: string): Promise<Properties | undefined> => document(within(path, name));
    const metadata = version === 3 ? await read('zarr.json') : ((await read('.zarray')) ?? (await read('.zgroup')));
    if (metadata?.zarr_format === undefined) return undefined;
    if (Number(metadata.zarr_format) !== version)
      throw new InputError(`${files.labelOf(path)} is in a draft or a later version of Zarr. Write it as Zarr 2 or 3.`);
    const attributes = objectIn(version === 3 ? metadata.attributes : await read('.zattrs'));
    const shape = Array.isArray(metadata.shape) ? metadata.shape.map(Number) : undefined;
    const names = [metadata.dimension_names ?? attributes._ARRAY_DIMENSIONS].flat();
    return {
      path,
      version,
      metadata,
      attributes,
      shape,
      dimensions: shape?.map((_, at) => String(names[at] ?? '')) ?? [],
    };
  };

  let root = await load('', 3);
  // In a folder the files themselves are as quick to read, and are never out of date.
  const listed = files.list
    ? undefined
    : objectIn(root ? root.metadata.consolidated_metadata : await document('.zmetadata')).metadata;
  if (isObject(listed))
    consolidated = new Map(
      Object.entries(listed).map(([path, value]) => [root ? `${path}/zarr.json` : path, objectIn(value)]),
    );
  root ??= await load('', 2);
  if (!root && denied) throw denied;
  if (!root) return undefined;

  const { version } = root;
  const known = new Map<string, Promise<Node | undefined>>([['', Promise.resolve(root)]]);
  const at: Hierarchy['at'] = (path) => known.get(path) ?? known.set(path, load(path, version)).get(path)!;
  const below = async (path: string, depth: number): Promise<Node[]> => {
    const found: Node[] = [];
    for (const name of await files.list!(path)) {
      if (known.size > MAX_NODES)
        throw new InputError(`${files.labelOf('')} has more than ${MAX_NODES} arrays. Name one with --variable.`);
      const node = await at(within(path, name));
      if (node) found.push(...(node.shape ? [node] : depth < MAX_DEPTH ? await below(node.path, depth + 1) : []));
    }
    return found;
  };
  return {
    files,
    root,
    at,
    async arrays() {
      if (files.list) return below('', 0);
      const paths = consolidated && new Set([...consolidated.keys()].map((path) => within(path, '..')));
      return (
        paths && (await Promise.all([...paths].sort().map(at))).filter((node): node is Node => Boolean(node?.shape))
      );
    },
    async beside({ path }, name) {
      const last = posix.basename(name);
      if (/^\.*$|[\\\0]/.test(last)) return undefined;
      for (let [group, depth] = [within(path, '..'), 0]; depth < MAX_DEPTH && (await at(group)); depth++) {
        const node = await at(within(group, last));
        if (node?.shape) return node;
        if (/\.zarr(\?|$)/i.test(files.labelOf(group))) break;
        group = within(group, '..');
      }
      return undefined;
    },
  };
}
