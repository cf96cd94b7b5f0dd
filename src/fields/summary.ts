import { InputError } from '../errors.js';
import { type Extent, emptyExtent, extend, narrowest } from '../geo/extent.js';
import type { Box } from '../geo/shape.js';
import {
  type CodeTotal,
  type Column,
  type ColumnType,
  commonType,
  type Declaration,
  itemsOf,
  kindOf,
  takesListsApart,
} from './columns.js';
import { isKnown, KNOWN_PROPERTIES } from './fiboa.js';
import { SEARCHED_VALUES } from './personal/personal.js';
import { addToSample, emptySample, personalColumns, type Sampled } from './personal/sample.js';
import type { Properties } from './value.js';

export const MAX_COLUMNS = 2000;
export const MAX_CROP_CODES = 100_000;

/** Where each class of size ends, in hectares. One more class follows the last. */
export const SIZE_CLASSES = [0.1, 0.5, 1, 2, 5, 10, 20, 50];

/** A crop code with the names that most of its fields give it. */
export interface CropTotal extends CodeTotal {
  name?: string | undefined;
  englishName?: string | undefined;
  /** The HCAT codes that its fields have. */
  hcat: string[];
}

/** Totals over a collection, gathered as it is ingested so that no page has to scan it. */
export interface Summary {
  fields: number;
  /** How many are polygons, and so have an area and a perimeter. */
  polygons: number;
  area: number;
  /** How many polygons are in each of the classes of size. */
  sizes: number[];
  /** West exceeds east if it crosses the antimeridian. */
  extent: Box;
  /** The first and last `determination:datetime`. */
  period?: [string, string] | undefined;
  columns: Column[];
  /** The number of categories, over all fields. */
  categories: number;
  crops: CropTotal[];
  hcat: CropTotal[];
  /** The size of all geometries as WKB, and of all properties as JSON. */
  bytes: { geometry: number; properties: number };
}

interface CropTally {
  fields: number;
  area: number;
  names: Map<string, number>;
  englishNames: Map<string, number>;
  hcat: Map<string, number>;
}

interface ColumnTally extends Omit<Column, 'name' | 'type' | 'codes' | 'personal'> {
  kinds: ColumnType[];
  codes: Map<string, CodeTotal> | undefined;
}

/** A summary in the making. */
export interface Tally
  extends Pick<Summary, 'fields' | 'polygons' | 'area' | 'sizes' | 'period' | 'categories' | 'bytes'> {
  extent: Extent;
  columns: Map<string, ColumnTally>;
  crops: Map<string, CropTally>;
  hcat: Map<string, CropTally>;
  /** What is searched for personal data. */
  sample: Sampled;
}

export function emptyTally(): Tally {
  const totals = { fields: 0, polygons: 0, area: 0, categories: 0, bytes: { geometry: 0, properties: 0 } };
  const sizes = Array<number>(SIZE_CLASSES.length + 1).fill(0);
  return {
    ...totals,
    sizes,
    extent: emptyExtent(),
    columns: new Map(),
    crops: new Map(),
    hcat: new Map(),
    sample: emptySample(),
  };
}

export interface Counted {
  box: Box;
  area: number | null;
  blob: Uint8Array;
  json: string;
}

export function count(
  tally: Tally,
  field: Counted,
  properties: Properties,
  declarations: Map<string, Declaration>,
): void {
  tally.fields++;
  if (field.area !== null) {
    tally.polygons++;
    tally.sizes[SIZE_CLASSES.findLastIndex((end) => field.area! >= end * 10_000) + 1]!++;
  }
  tally.area += field.area ?? 0;
  tally.bytes.geometry += field.blob.length;
  tally.bytes.properties += field.json.length;
  extend(tally.extent, field.box);
  let searched = false;
  for (const name in properties) {
    const declared = declarations.get(name);
    let column = tally.columns.get(name);
    if (!column) {
      if (tally.columns.size === MAX_COLUMNS) throw new InputError(`a collection has more than ${MAX_COLUMNS} columns`);
      column = {
        count: 0,
        kinds: [],
        description: declared?.description,
        rdf: declared?.rdf,
        codes: declared?.rdf?.scheme || name === 'category' || name === 'determination:method' ? new Map() : undefined,
      };
      tally.columns.set(name, column);
    }
    if (++column.count <= SEARCHED_VALUES) searched = true;
    if (column.codes || takesListsApart(column.rdf)) countItems(column, itemsOf(properties[name]!), field);
    const kind = isKnown(name) ? KNOWN_PROPERTIES[name].type : kindOf(properties[name]!, declared?.type);
    if (!column.kinds.includes(kind)) column.kinds.push(kind);
  }
  if (searched) addToSample(tally.sample, properties, field.box);
  countKnown(tally, properties, field.area);
}

/** Adds to the totals that come from known properties: the period, the categories and the crops. */
export function countKnown(tally: Tally, properties: Properties, area: number | null): void {
  const { category, 'determination:datetime': time } = properties;
  if (Array.isArray(category)) tally.categories += category.length;
  if (typeof time === 'string') {
    tally.period ??= [time, time];
    if (time < tally.period[0]) tally.period[0] = time;
    if (time > tally.period[1]) tally.period[1] = time;
  }
  countCrop(
    tally.crops,
    [properties['crop:code'], properties['crop:name'], properties['crop:name_en'], properties['hcat:code']],
    area,
  );
  // hcat:name_en translates the source's own name for the crop, so it is no name of the HCAT class.
  countCrop(tally.hcat, [properties['hcat:code'], properties['hcat:name']], area);
}

function countItems(column: ColumnTally, items: string[], { area }: Counted): void {
  column.items = (column.items ?? 0) + items.length;
  const { codes } = column;
  for (const code of codes ? items : []) {
    const total = codes!.get(code) ?? codes!.set(code, { code, fields: 0, area: 0 }).get(code)!;
    total.fields++;
    total.area += area ?? 0;
  }
  if (codes && codes.size > MAX_CROP_CODES) throw new InputError(`a scheme has more than ${MAX_CROP_CODES} codes`);
}

function countCrop(
  crops: Map<string, CropTally>,
  [code, name, englishName, hcat]: unknown[],
  area: number | null,
): void {
  if (code === undefined) return;
  let crop = crops.get(String(code));
  if (!crop) {
    if (crops.size === MAX_CROP_CODES) throw new InputError(`a collection has more than ${MAX_CROP_CODES} crop codes`);
    crop = { fields: 0, area: 0, names: new Map(), englishNames: new Map(), hcat: new Map() };
    crops.set(String(code), crop);
  }
  crop.fields++;
  crop.area += area ?? 0;
  vote(crop.names, name);
  vote(crop.englishNames, englishName);
  vote(crop.hcat, hcat?.toString());
}

function vote(votes: Map<string, number>, name: unknown): void {
  if (typeof name === 'string' && (votes.size < 100 || votes.has(name))) votes.set(name, (votes.get(name) ?? 0) + 1);
}

export function summarise({ extent, columns, crops, hcat, sample, ...totals }: Tally): Summary {
  const personal = personalColumns(sample);
  return {
    ...totals,
    area: roundMetres(totals.area),
    extent: narrowest(extent),
    columns: [...columns].map(([name, { kinds, codes, ...column }]) => ({
      name,
      type: commonType(kinds),
      ...column,
      personal: personal.get(name),
      codes:
        codes &&
        [...codes.keys()].sort().map((code) => ({ ...codes.get(code)!, area: roundMetres(codes.get(code)!.area) })),
    })),
    crops: cropTotals(crops),
    hcat: cropTotals(hcat),
  };
}

/** Two decimals: a centimetre, or a hundredth of a square metre. */
export function roundMetres(value: number): number {
  return Math.round(value * 100) / 100;
}

function cropTotals(crops: Map<string, CropTally>): CropTotal[] {
  const winner = (votes: Map<string, number>): string | undefined =>
    [...votes].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))[0]?.[0];
  return [...crops]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([code, { fields, area, names, englishNames, hcat }]) => ({
      code,
      name: winner(names),
      englishName: winner(englishNames),
      hcat: [...hcat.keys()].sort(),
      fields,
      area: roundMetres(area),
    }));
}
