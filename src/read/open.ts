import { basename, dirname, join, relative, resolve } from 'node:path';
import { InputError, quote } from '../errors.js';
import { type Budget, unpack } from './archive/unpack.js';
import { companionsOf, filesIn, isFolder, labelWithin, readStart } from './files.js';
import { fileGeodatabaseLayers, recognise } from './formats.js';
import { withoutNulls } from './nulls.js';
import { withPartitions } from './partitions.js';
import type { Layer, Place, ReadContext } from './source.js';
import { whyUnreadable } from './unreadable.js';

const MAX_ARCHIVE_NESTING = 8;

/** A layer, or the way to layers that are wanted only if there are no others. */
type Found = Layer | (() => Promise<Layer[]>);

/** Every layer in a file, a folder or an archive, at any depth. */
export async function findLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const found = await search(place, context, { bytes: context.maxUnpackedBytes, unpacked: 0 }, 0);
  const layers = found.filter((item) => typeof item !== 'function');
  if (layers.length === 0) for (const item of found) if (typeof item === 'function') layers.push(...(await item()));
  const { nulls = [] } = context;
  // The folder that the user names may be a partition itself, or lie in one.
  const above = /(?:[/\\][^/\\=]+=[^/\\]*)*$/.exec(
    resolve(isFolder(place.path) ? place.path : dirname(place.path)),
  )![0];
  const parted = withPartitions(layers, ({ file }) =>
    join(above, file === place.label ? 'file' : relative(place.label, file)),
  );
  if (layers.length > 0) return nulls.length > 0 ? parted.map((layer) => withoutNulls(layer, nulls)) : parted;
  throw new InputError(`${place.label} ${await whyUnreadable(place, found.length > 0)}`);
}

async function search(place: Place, context: ReadContext, budget: Budget, depth: number): Promise<Found[]> {
  if (isFolder(place.path)) return searchFolder(place, context, budget, depth);
  const kind = recognise(await readStart(place.path, place.label));
  if (kind !== 'archive') {
    const layers = async (): Promise<Layer[]> => (await kind?.format.layers(place, context)) ?? [];
    return kind?.doubtful ? [layers] : layers();
  }
  if (depth === MAX_ARCHIVE_NESTING)
    throw new InputError(`${place.label} lies in archives that nest more than ${MAX_ARCHIVE_NESTING} deep.`);
  return searchFolder(
    { path: await unpack(place, context.scratch('unpacked'), budget), label: place.label },
    context,
    budget,
    depth + 1,
  );
}

async function searchFolder(
  { path, label }: Place,
  context: ReadContext,
  budget: Budget,
  depth: number,
): Promise<Found[]> {
  const files = filesIn(path);
  const inside = (name: string): Place => ({ path: join(path, name), label: labelWithin(label, name), root: path });
  const geodatabases = new Set(
    files.filter((name) => basename(name).toLowerCase() === 'a00000001.gdbtable').map(dirname),
  );
  const found: Found[] = [];
  const byPath = new Map<string, Found[]>();
  for (const name of geodatabases) found.push(...(await fileGeodatabaseLayers(inside(name), context)));
  for (const name of files) {
    // An index starts as its Shapefile does.
    if (geodatabases.has(dirname(name)) || /\.(shx|sbn|sbx|docx|odt|ods|qgz)$/i.test(name)) continue;
    const more = await search(inside(name), context, budget, depth);
    // Archives often hold JSON that describes the data.
    byPath.set(
      inside(name).path,
      more.filter((item) => typeof item !== 'function' || !/\.json$/i.test(name)),
    );
  }
  // Of files that link to each other in a circle, the first stays.
  for (const items of byPath.values())
    for (const linked of items.flatMap((item) => (typeof item === 'function' ? [] : (item.linked ?? []))))
      byPath.delete(linked);
  return [...found, ...[...byPath.values()].flat()];
}

/** The Shapefile that a .dbf, .shx, .prj or .cpg belongs to, and otherwise the path itself. */
export function mainFile(path: string): string {
  return (/\.(shx|dbf|prj|cpg)$/i.test(path) && companionsOf(path).get('.shp')) || path;
}

/** The layers to publish: those that `wanted` names, or the one that holds polygons, which may come in several files. */
export function chooseLayers(layers: Layer[], label: string, wanted: string | undefined): Layer[] {
  const filled = layers.filter(({ rows }) => rows !== 0);
  const polygons = filled.filter(({ geometry }) => geometry !== 'other');
  const chosen =
    wanted === undefined
      ? [polygons, filled, layers.slice(0, 1)].find((some) => some.length > 0)!
      : layers.filter((layer) => isNamed(layer, wanted));
  const parts =
    new Set(chosen.map(({ file }) => file)).size === chosen.length &&
    new Set(chosen.map(({ structure }) => structure)).size === 1;
  if (parts || (wanted?.includes('*') && chosen.length > 0)) return chosen;
  const choices = (chosen.length > 0 ? chosen : layers).map((layer) => `\n  ${describeLayer(layer, layers)}`).join('');
  const problem = chosen.length > 0 ? 'has several layers that may hold the fields' : `has no layer ${quote(wanted)}`;
  throw new InputError(`${label} ${problem}. Choose one with --layer:${choices}`);
}

function isNamed({ name, file }: Layer, wanted: string): boolean {
  const pattern = new RegExp(`^${wanted.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')}$`, 'i');
  return [name, basename(file), `${file}:${name}`].some((text) => pattern.test(text));
}

/** A layer by the shortest name that `--layer` tells it from the others by. */
export function describeLayer(layer: Layer, all: Layer[]): string {
  const { name, file, rows, geometry } = layer;
  const unique = all.filter((other) => other.name === name).length === 1;
  const facts = [
    rows !== undefined && `${rows.toLocaleString('en')} rows`,
    geometry !== 'any' && (geometry === 'polygon' ? 'polygons' : 'no polygons'),
  ];
  return `${unique ? name : `${file}:${name}`} (${[...facts, `in ${basename(file)}`].filter(Boolean).join(', ')})`;
}
