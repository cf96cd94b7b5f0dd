// A variable of a Zarr store as a raster.
import { InputError } from '../../../errors.js';
import { isUrl, parseUrl } from '../../remote/address.js';
import type { Pixels, Raster, RasterOptions } from '../raster.js';
import { filesOf } from './files.js';
import { openHierarchy } from './hierarchy.js';
import { chooseVariable } from './variable.js';

const FILE_NAME = /\.(tiff?|csv|tsv|txt|xlsx|parquet|zip|gz)$/i;

/** A store that is called so counts even if it cannot be read, so that opening it says why. */
export async function isZarr(source: string, options: RasterOptions): Promise<boolean> {
  const path = isUrl(source) ? parseUrl(source).pathname : source;
  if (/\.zarr[/\\]*$/i.test(path)) return true;
  if (isUrl(source) && FILE_NAME.test(path)) return false;
  try {
    return (await openHierarchy(filesOf(source, options))) !== undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return !isUrl(source) || /\.zarr\//i.test(path) || options.variable !== undefined;
  }
}

export async function openZarr(source: string, options: RasterOptions): Promise<Raster> {
  const files = filesOf(source, options);
  const label = files.labelOf('');
  const store = await openHierarchy(files);
  if (!store)
    throw new InputError(
      `There is no Zarr store at ${label}: it would have a zarr.json, a .zgroup or a .zarray in it.`,
    );
  const [{ openArray, requireSmallChunks }, { layoutOf }, { unpackingOf }] = await Promise.all([
    import('./array.js'),
    import('./layout.js'),
    import('./values.js'),
  ]);
  const notes: string[] = [];
  const variable = await chooseVariable(store, options.variable);
  const array = await openArray(files, variable);
  const { x, y, time, fixed, days, transform, crs } = await layoutOf(store, variable, options);
  const unpacking = unpackingOf(variable, array, options, notes);
  const { chunks } = array;
  requireSmallChunks(files.labelOf(variable.path), chunks, unpacking.Pixels.BYTES_PER_ELEMENT);
  const [width, height] = [x, y].map(({ at, length }) => Math.min(chunks[at]!, length)) as [number, number];
  const steps = time ? Math.min(chunks[time.at]!, time.length) : 1;
  const text = (name: string): string | undefined => {
    const value = variable.attributes[name];
    return (typeof value === 'string' && value.trim()) || undefined;
  };
  const labelled = notes.map((note) => `${label}: ${note}.`);
  const onAbsent = `${label} leaves out chunks, which count as ${array.fill ?? 0}. A writer does so if they hold only that. If the store is not whole, copy it again.`;
  return {
    label,
    width: x.length,
    height: y.length,
    crs,
    transform,
    days,
    chunk: { width, height, steps },
    packing: unpacking.packing,
    title: text('long_name'),
    unit: text('units'),
    notes: labelled,
    async read(column, row, slab) {
      const place = fixed.map((index, at) =>
        at === x.at ? column : at === y.at ? row : at === time?.at ? slab : Math.floor(index / chunks[at]!),
      );
      const { data, stride, isAbsent } = await array.chunk(place);
      const start = fixed.reduce((sum, index, at) => sum + (index % chunks[at]!) * stride[at]!, 0);
      let any = false;
      const all = Array.from({ length: steps }, (_, step): Pixels => {
        const pixels = new unpacking.Pixels(width * height);
        const from = start + (time ? step * stride[time.at]! : 0);
        for (let line = 0; line < height; line++)
          if (unpacking.row(data, from + line * stride[y.at]!, stride[x.at]!, pixels, line * width, width)) any = true;
        return pixels;
      });
      if (any && isAbsent && !labelled.includes(onAbsent)) labelled.push(onAbsent);
      return any ? all : undefined;
    },
    close() {},
  };
}
