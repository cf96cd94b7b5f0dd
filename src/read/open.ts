import { basename, dirname, join } from 'node:path';
import { InputError, quote } from '../errors.js';
import { type Budget, unpack } from './archive/unpack.js';
import { companionsOf, filesIn, isFolder, readStart } from './files.js';
import { FORMAT_NAMES, fileGeodatabaseLayers, recognise } from './formats.js';
import type { Layer, Place, ReadContext } from './source.js';

const MAX_ARCHIVE_NESTING = 8;

/** A layer, or the way to layers that are wanted only if there are no others. */
type Found = Layer | (() => Promise<Layer[]>);

/** Every layer in a file, a folder or an archive, at any depth. */
export async function findLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const found = await search(place, context, { bytes: context.maxUnpackedBytes, unpacked: 0 }, 0);
  const layers = found.filter((item) => typeof item !== 'function');
  if (layers.length === 0) for (const item of found) if (typeof item === 'function') layers.push(...(await item()));
  if (layers.length > 0) return layers;
  throw new InputError(`${place.label} ${await describeUnreadable(place, found.length > 0)}`);
}

async function describeUnreadable({ path }: Place, hasTables: boolean): Promise<string> {
  const start = isFolder(path) ? undefined : (await readStart(path)).toString('latin1');
  if (start === '') return 'is empty.';
  if (/^\s*<(!doctype html|html)/i.test(start ?? '')) return 'is a web page. Download the file that it links to.';
  const report = /<(?:\w+:)?(?:ExceptionText|ServiceException)\b[^>]*>([^<]*)/.exec(start ?? '')?.[1];
  if (report) return `is a server's error message: ${quote(report.trim())}.`;
  if (/\.(dbf|shx|prj)$/i.test(path)) return 'is a part of a Shapefile, whose .shp is missing.';
  const formats = `${FORMAT_NAMES.join(', ')} and RDF are read; a table needs a column of WKT.`;
  return `${hasTables ? 'has no geometries' : 'holds no fields in a known format'}. ${formats}`;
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
  const inside = (name: string): Place => ({ path: join(path, name), label: join(label, name) });
  const geodatabases = new Set(
    files.filter((name) => basename(name).toLowerCase() === 'a00000001.gdbtable').map(dirname),
  );
  const found: Found[] = [];
  for (const name of geodatabases) found.push(...(await fileGeodatabaseLayers(inside(name), context)));
  for (const name of files) {
    // An index starts as its Shapefile does.
    if (geodatabases.has(dirname(name)) || /\.(shx|sbn|sbx|docx|odt|ods|qgz)$/i.test(name)) continue;
    const more = await search(inside(name), context, budget, depth);
    // Archives often hold JSON that describes the data.
    found.push(...more.filter((item) => typeof item !== 'function' || !/\.json$/i.test(name)));
  }
  return found;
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
