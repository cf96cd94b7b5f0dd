import { writeReference } from '../../fields/metadata.js';
import { xml } from '../../markup.js';
import { VERSION } from '../../package.js';
import { titleOf } from '../../rdf/describe/collection.js';
import type { Collection } from '../../store/folder.js';
import { type Attributes, statedIn } from '../cube/array.js';
import { type Grid, type Level, TILE } from './grid.js';
import { SAMPLES, type Theme } from './theme.js';
import type { Tag } from './tiff.js';

/** How the pixels of the full raster or of an overview are stored. The names are those of TIFF 6.0. */
export function imageTags({ width, height }: Level, { type, bands, nodata }: Theme, isOverview: boolean): Tag[] {
  const { array, format } = SAMPLES[type];
  const each = (value: number): number[] => bands.map(() => value);
  const tags: Record<string, Tag | false> = {
    NewSubfileType: isOverview && [254, 'long', [1]],
    ImageWidth: [256, 'long', [width]],
    ImageLength: [257, 'long', [height]],
    BitsPerSample: [258, 'short', each(8 * array.BYTES_PER_ELEMENT)],
    // DEFLATE.
    Compression: [259, 'short', [8]],
    PhotometricInterpretation: [262, 'short', [1]],
    SamplesPerPixel: [277, 'short', [bands.length]],
    // Each band has tiles of its own, so that one date is read without the others.
    PlanarConfiguration: [284, 'short', [bands.length > 1 ? 2 : 1]],
    TileWidth: [322, 'short', [TILE]],
    TileLength: [323, 'short', [TILE]],
    ExtraSamples: bands.length > 1 && [338, 'short', each(0).slice(1)],
    SampleFormat: [339, 'short', each(format)],
    GDAL_NODATA: [42113, 'text', String(nodata).toLowerCase()],
  };
  return Object.values(tags).filter((tag) => tag !== false);
}

/** Where the raster lies, in GeoTIFF 1.0: a projected CRS by its code, and pixels as areas. */
export function placeTags({ left, top }: Grid, resolution: number, epsg: number): Tag[] {
  return [
    [33550, 'double', [resolution, resolution, 0]],
    [33922, 'double', [0, 0, 0, left * resolution, -top * resolution, 0]],
    [34735, 'short', [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, epsg]],
  ];
}

/** What gdalinfo shows as metadata, and as each band's description and unit. */
export function metadataTag(collections: Collection[], theme: Theme, more: Attributes): Tag {
  const abouts = collections.map(({ release }) => release.info.about);
  const all = (texts: (string | undefined)[]): string => [...new Set(texts)].filter(Boolean).join('; ');
  const items = statedIn({
    TITLE: all(collections.map(titleOf)),
    LICENSE: all([...abouts.map(({ license }) => license && writeReference(license)), theme.license]),
    ATTRIBUTION: all([...abouts.map(({ attribution }) => attribution), theme.attribution]),
    SOFTWARE: `Fieldgraph ${VERSION}`,
    ...more,
    ...Object.fromEntries(Object.entries(theme.legend ?? {}).map(([value, name]) => [`CLASS_${value}`, name])),
  });
  // GDAL unescapes a value once more after it has parsed the XML.
  const twice = (text: string): string => xml`${text}`.text;
  const bands = theme.bands.map((description, i) => [
    xml`<Item name="DESCRIPTION" sample="${i}" role="description">${twice(description)}</Item>\n`,
    theme.unit && xml`<Item name="UNITTYPE" sample="${i}" role="unittype">${twice(theme.unit)}</Item>\n`,
  ]);
  const own = items.map(([name, value]) => xml`<Item name="${name}">${twice(value)}</Item>\n`);
  return [42112, 'text', xml`<GDALMetadata>\n${own}${bands}</GDALMetadata>`.text];
}
