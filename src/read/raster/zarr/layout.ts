// Where and when a variable's pixels are.
import { posix } from 'node:path';
import { InputError, quote, UsageError } from '../../../errors.js';
import { CRS84 } from '../../../geo/crs.js';
import type { Raster, RasterOptions } from '../raster.js';
import { readWhole } from './array.js';
import { crsNamedIn, crsOfMapping } from './crs.js';
import { isInKilometres, transformOf } from './grid.js';
import type { Hierarchy, Node } from './hierarchy.js';
import { daysOf } from './times.js';
import { type Dimension, dimensionsOf, namedTimes, wordsIn } from './variable.js';

export interface Layout extends Pick<Raster, 'crs' | 'transform' | 'days'> {
  x: Dimension;
  y: Dimension;
  time: Dimension | undefined;
  /** The place along each of the other dimensions. */
  fixed: number[];
}

export async function layoutOf(store: Hierarchy, variable: Node, options: RasterOptions): Promise<Layout> {
  const { files } = store;
  const label = files.labelOf(variable.path);
  const dimensions = await dimensionsOf(store, variable);
  const withRole = (role: Dimension['role']): Dimension | undefined => dimensions.find((one) => one.role === role);
  const unnamed = dimensions.length > 1 && dimensions.every(({ name }) => name === '');
  const [y, x] = unnamed ? dimensions.slice(-2) : [withRole('y'), withRole('x')];
  if (!x || !y)
    throw new InputError(
      `${label} has the dimensions ${quote(variable.dimensions)}, and so is no raster. Only a regular grid is read, along x and y or longitude and latitude.`,
    );
  if (variable.shape!.includes(0))
    throw new InputError(`${label} is empty: its shape is ${variable.shape!.join(' × ')}.`);

  const named = await namedTimes(store, variable);
  const along = (node: Node): Dimension | undefined =>
    dimensions.find((one) => one !== x && one !== y && one.name === node.dimensions[0]);
  const times = withRole('time')?.coordinates ?? named.find(along) ?? named.find(({ shape }) => shape!.length === 0);
  const time = times && (withRole('time')?.coordinates ? withRole('time') : along(times));
  let days: Layout['days'] = [undefined];
  if (times) {
    const { values, array } = await readWhole(files, times);
    days = daysOf(
      values,
      array.timeUnits ?? times.attributes.units,
      times.attributes.calendar,
      files.labelOf(times.path),
    );
  }

  const [band, ...more] = dimensions.filter((one) => one.length > 1 && ![x, y, time].includes(one));
  const bands = band?.length ?? 1;
  if (typeof options.band === 'string')
    throw new UsageError("A Zarr store's --band is a number. An array is chosen with --variable.");
  if (band && (more.length > 0 || options.band === undefined)) {
    const advice = more.length > 0 ? 'Write a store without them' : `Choose one with --band, from 1 to ${bands}`;
    const steps = [band, ...more].map(({ name, length }) => `${length} steps along ${quote(name)}`).join(' and ');
    throw new InputError(
      `${label} has ${steps}, which ${band.role === 'time' ? 'have no dates' : 'are neither place nor time'}. ${advice}.`,
    );
  }
  if ((options.band ?? 1) > bands)
    throw new InputError(
      `${label} has no band ${options.band}, but only ${bands}. An array is chosen with --variable, and a date with --time.`,
    );
  const fixed = dimensions.map((one) => (one === band ? Number(options.band) - 1 : 0));

  const mapping = (await mappingOf(store, variable))?.attributes ?? {};
  const group = (await store.at(posix.join(variable.path, '..').replace(/^\.$/, '')))?.attributes ?? {};
  const transform = await transformOf(files, label, [x, y], { ...group, ...variable.attributes, ...mapping });
  const crs =
    options.crs ??
    crsNamedIn(mapping) ??
    crsNamedIn(variable.attributes) ??
    crsOfMapping(mapping, isInKilometres(x) ? 1000 : 1, label) ??
    crsNamedIn(group) ??
    (isLongitude(x) ? CRS84 : undefined);
  return { x, y, time, fixed, days, transform, crs };
}

async function mappingOf(store: Hierarchy, variable: Node): Promise<Node | undefined> {
  // The long form is "crs: x y". Xarray drops the attribute in many operations, and keeps the coordinate.
  const [named] = wordsIn(variable.attributes.grid_mapping);
  for (const name of named ? [named.replace(/:$/, '')] : ['spatial_ref', 'crs']) {
    const node = await store.beside(variable, name);
    if (node) return node;
  }
  return undefined;
}

/** That of a rotated pole is in plain "degrees". */
function isLongitude({ name, coordinates }: Dimension): boolean {
  const { standard_name: standard, units } = coordinates?.attributes ?? {};
  if (standard === 'grid_longitude') return false;
  return standard === 'longitude' || /^degrees?_?e/i.test(String(units)) || /^lon(g|gitude)?$/i.test(name);
}
