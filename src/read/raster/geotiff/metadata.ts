// What GDAL says about a GeoTIFF and its bands, in a tag and in files beside it.
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError } from '../../../errors.js';
import { type Element, find, parseXml, textAt } from '../../remote/xml.js';
import type { GeoTransform } from '../raster.js';
import { type Directory, damaged, type Tiff, textOf } from './directory.js';
import { fromCentre, transformIn } from './georeference.js';

/** By names in lower case. GDAL's own are `@scale`, `@offset`, `@unittype`, `@description` and `@nodatavalue`. */
export type Items = Map<string, string>;

export interface Metadata {
  file: Items;
  bands: Items[];
  transform: GeoTransform | undefined;
  /** One that holds against the file's own, and one for a file that has none. */
  crs: string | undefined;
  otherwiseCrs: string | undefined;
}

const ROLES = ['Scale', 'Offset', 'UnitType', 'Description', 'NoDataValue'];

/** The first of the files beside a GeoTIFF that has one of these endings, after its name or in place of its extension. */
export function beside(path: string | undefined, ...endings: string[]): string | undefined {
  if (path === undefined) return undefined;
  const stem = path.slice(0, path.length - parse(path).ext.length);
  const names = endings.flatMap((ending) => [path + ending, stem + ending, stem + ending.toUpperCase()]);
  return names.find((name) => existsSync(name));
}

/** `path` is undefined for a URL, beside which nothing is looked for. As in GDAL, an .aux.xml holds against the file. */
export function metadataOf(tiff: Tiff, directory: Directory, count: number, path: string | undefined): Metadata {
  const [file, nodata] = [new Map<string, string>(), textOf(directory.nodata)?.trim()];
  const bands = Array.from({ length: count }, (): Items => new Map(nodata ? [['@nodatavalue', nodata]] : []));
  const text = textOf(directory.metadata)?.trim();
  const root = text ? parseXml(Buffer.from(text)) : undefined;
  if (text && !root) throw damaged(tiff, 'its metadata, which may hold a scale, is not XML');
  for (const { attributes, text } of find(root, 'Item')) {
    const { name = '', role, sample } = attributes;
    // GDAL escapes these texts twice.
    const value = parseXml(Buffer.from(`<a>${text}</a>`))?.text ?? text;
    (sample === undefined ? file : bands[Number(sample)])?.set((role ? `@${role}` : name).toLowerCase(), value.trim());
  }

  const auxiliary = path !== undefined && existsSync(`${path}.aux.xml`) ? readAuxiliary(`${path}.aux.xml`) : undefined;
  addItems(file, auxiliary);
  for (const band of find(auxiliary, 'PAMRasterBand')) addItems(bands[Number(band.attributes.band) - 1], band);
  const given = sixNumbers(textAt(auxiliary, 'GeoTransform'));
  const [world, projection] = [beside(path, '.tfw', '.tifw', '.tiffw', '.wld'), beside(path, '.prj')].map(
    (name) => name && readFileSync(name, 'utf8').trim(),
  );
  const lines = sixNumbers(world);
  const fromWorld = lines && fromCentre([lines[4], lines[0], lines[2], lines[5], lines[1], lines[3]]);
  const transform = given ?? transformIn(directory) ?? fromWorld;
  return { file, bands, transform, crs: textAt(auxiliary, 'SRS'), otherwiseCrs: projection || undefined };
}

function readAuxiliary(path: string): Element {
  const root = parseXml(readFileSync(path));
  if (root) return root;
  throw new InputError(`${path} is not XML, and may hold the raster's CRS or scale. Repair or delete it.`);
}

function addItems(items: Items | undefined, element: Element | undefined): void {
  for (const { attributes, text } of find(element, 'Metadata', 'MDI'))
    items?.set(attributes.key?.toLowerCase() ?? '', text.trim());
  for (const role of ROLES) {
    const value = textAt(element, role);
    if (value) items?.set(`@${role.toLowerCase()}`, value);
  }
}

function sixNumbers(text: string | undefined): GeoTransform | undefined {
  const numbers =
    text
      ?.split(/,\s|\s+/)
      .filter(Boolean)
      .flatMap((word) => word.split(','))
      .map(Number) ?? [];
  return numbers.length === 6 && numbers.every(Number.isFinite) ? (numbers as GeoTransform) : undefined;
}
