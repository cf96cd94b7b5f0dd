// Which array of a store is meant, and what its dimensions are (CF conventions, chapters 4 and 5).
import { posix } from 'node:path';
import { InputError, quote } from '../../../errors.js';
import type { Hierarchy, Node } from './hierarchy.js';

export interface Dimension {
  name: string;
  /** Its place in the array's shape. */
  at: number;
  length: number;
  coordinates: Node | undefined;
  role: 'x' | 'y' | 'time' | undefined;
}

const MAX_LISTED = 40;

export const wordsIn = (attribute: unknown): string[] =>
  typeof attribute === 'string' ? attribute.trim().split(/\s+/) : [];

export async function chooseVariable(store: Hierarchy, wanted: string | undefined): Promise<Node> {
  const label = store.files.labelOf('');
  const path = wanted
    ?.split(/[/\\]/)
    .filter((part) => !/^\.*$/.test(part))
    .join('/');
  if (store.root.shape) {
    if (!path || label.replace(/\?.*/, '').endsWith(path)) return store.root;
    throw new InputError(
      `${label} is one array, and has no ${quote(wanted)} in it. Leave out --variable, or name the whole store.`,
    );
  }
  const named = path ? await store.at(path) : undefined;
  if (named?.shape) return named;
  const arrays = await store.arrays();
  if (!arrays)
    throw new InputError(
      `${label} ${path ? `has no array ${quote(wanted)}, and` : 'has'} no consolidated metadata to list its arrays. Name one with --variable.`,
    );
  const helpers = new Set(
    arrays.flatMap(({ attributes }) =>
      [attributes.coordinates, attributes.bounds, attributes.climatology].flatMap(wordsIn),
    ),
  );
  const data = arrays.filter(
    (node) => node.shape!.length > 1 && !helpers.has(posix.basename(node.path)) && !/_b(ou)?nds$/.test(node.path),
  );
  const fitting = data.filter((node) => !path || `/${node.path}/`.toLowerCase().includes(`/${path.toLowerCase()}/`));
  if (fitting.length === 1) return fitting[0]!;
  if (data.length === 0) throw new InputError(`${label} has no array of two or more dimensions, and so no raster.`);
  const list = (fitting.length > 0 ? fitting : data).map(
    ({ path, dimensions }) => `\n  ${path} (${dimensions.join(', ')})`,
  );
  const more = list.length > MAX_LISTED ? `\n  and ${list.length - MAX_LISTED} more` : '';
  const problem = fitting.length > 0 ? 'has several variables' : `has no variable ${quote(wanted)}`;
  throw new InputError(`${label} ${problem}. Choose one with --variable:${list.slice(0, MAX_LISTED).join('')}${more}`);
}

/** By axis, standard name, units, and last by name. */
const ROLES = [
  ['time', 'T', /^time$/, /\ssince\s/i, /^(t|time|date|valid_time|year)$/i],
  [
    'x',
    'X',
    /^((grid_)?longitude|projection_x_coordinate)$/,
    /^degrees?_?e(ast)?$/i,
    /^(x|r?lon|long|longitude|easting|xc)$/i,
  ],
  [
    'y',
    'Y',
    /^((grid_)?latitude|projection_y_coordinate)$/,
    /^degrees?_?n(orth)?$/i,
    /^(y|r?lat|latitude|northing|yc)$/i,
  ],
] as const;

export function roleOf(name: string, coordinates: Node | undefined): Dimension['role'] {
  const { axis, standard_name: standard, units } = coordinates?.attributes ?? {};
  if (/M8|datetime64/.test(JSON.stringify(coordinates?.metadata.dtype ?? coordinates?.metadata.data_type) ?? ''))
    return 'time';
  const stated = ROLES.find(
    (role) => axis === role[1] || role[2].test(String(standard)) || role[3].test(String(units)),
  );
  return (stated ?? ROLES.find((role) => role[4].test(name)))?.[0];
}

export async function dimensionsOf(store: Hierarchy, variable: Node): Promise<Dimension[]> {
  const dimensions: Dimension[] = [];
  for (const [at, name] of variable.dimensions.entries()) {
    const length = variable.shape![at]!;
    const found = await store.beside(variable, name);
    const coordinates = found?.shape?.length === 1 ? found : undefined;
    if (coordinates && coordinates.shape![0] !== length)
      throw new InputError(
        `${store.files.labelOf(variable.path)} has ${length} values along ${quote(name)}, which has ${coordinates.shape![0]} coordinates. Write the store again.`,
      );
    dimensions.push({ name, at, length, coordinates, role: roleOf(name, coordinates) });
  }
  return dimensions;
}

/** The coordinates that a variable names and that are times: one for all of it, or one for each step of a dimension. */
export async function namedTimes(store: Hierarchy, variable: Node): Promise<Node[]> {
  const times: Node[] = [];
  for (const name of wordsIn(variable.attributes.coordinates)) {
    const node = await store.beside(variable, name);
    if (node && node.shape!.length < 2 && roleOf(name, node) === 'time') times.push(node);
  }
  // A forecast also has the time at which it was made.
  const isMain = ({ attributes }: Node): number => Number(attributes.standard_name === 'time');
  return times.sort((a, b) => isMain(b) - isMain(a));
}
