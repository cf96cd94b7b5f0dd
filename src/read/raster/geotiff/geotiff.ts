import { InputError } from '../../../errors.js';
import { isUrl, withoutSecrets } from '../../remote/address.js';
import { type Bytes, fileBytes } from '../bytes.js';
import { urlBytes } from '../ranges.js';
import type { Raster, RasterOptions } from '../raster.js';
import { chooseBands } from './bands.js';
import { JPEG } from './codecs.js';
import { type Directory, isTiff, type Layout, readTiff, type Tiff } from './directory.js';
import { crsIn } from './georeference.js';
import { layoutOf } from './layout.js';
import { beside, metadataOf } from './metadata.js';
import { isLarge, MAX_VALUES, rowReader } from './pieces.js';
import { meaningOf, meant, unapplied } from './values.js';
import { type Image, readWindow } from './window.js';

/** The bits of a directory's subfile type. */
const [OVERVIEW, MASK] = [1, 4];
const PALETTE = 3;
/** Thin strips are read together up to so many pixels. */
const CHUNK_PIXELS = 2 ** 18;

/** `options.scratch` is required. */
export async function openGeoTiff(source: string, options: RasterOptions): Promise<Raster> {
  const [opened, notes]: [Bytes[], string[]] = [[], []];
  const close = (): void => {
    for (const bytes of opened.splice(0)) bytes.close();
  };
  const open = async (name: string): Promise<Tiff> => {
    const [label, bytes] = [withoutSecrets(name), isUrl(name) ? await urlBytes(name, options, notes) : fileBytes(name)];
    opened.push(bytes);
    if (isTiff(await bytes.read(0, 4))) return readTiff(bytes, label);
    if (/^\s*<(!doctype )?html/i.test(Buffer.from(await bytes.read(0, Math.min(100, bytes.size))).toString()))
      throw new InputError(
        `${label} is a web page, and not a TIFF file. Its server may want you to log in, or to follow a link.`,
      );
    throw new InputError(`${label} is ${bytes.size === 0 ? 'empty' : 'not a TIFF file'}. Copy or download it again.`);
  };
  try {
    const raster = await describe(source, options, open);
    return { ...raster, notes: [...notes, ...raster.notes], close };
  } catch (error) {
    close();
    throw error;
  }
}

function ofType({ directories }: Tiff, type: number): Directory[] {
  return directories.filter(({ subfileType }) => ((subfileType?.[0] ?? 0) & (OVERVIEW | MASK)) === type);
}

async function describe(
  source: string,
  options: RasterOptions,
  open: (name: string) => Promise<Tiff>,
): Promise<Omit<Raster, 'close'>> {
  const [tiff, path] = [await open(source), isUrl(source) ? undefined : source];
  const { label } = tiff;
  const [directory = tiff.directories[0]!, ...pages] = ofType(tiff, 0);
  const layout = layoutOf(tiff, directory);
  const { width, height } = layout;
  const metadata = metadataOf(tiff, directory, layout.bands, path);
  const { transform } = metadata;
  if (!transform) {
    const why = directory.tiePoints
      ? 'has control points and no regular grid. Give it one with gdalwarp'
      : 'does not say where it lies. Export it as a GeoTIFF, or put its world file (.tfw) beside it';
    throw new InputError(`${label} has no georeference: it ${why}.`);
  }

  const hasNodata = metadata.bands[0]!.has('@nodatavalue');
  const hasAlpha = layout.bands > 1 && [1, 2].includes(directory.extraSamples?.at(-1) ?? 0);
  const { bands, days, stamp, notes } = chooseBands(label, metadata, hasAlpha ? layout.bands - 1 : undefined, options);
  // As in GDAL, a nodata value takes the alpha band's place.
  const alpha = hasAlpha && !hasNodata && !bands.includes(layout.bands - 1) ? [layout.bands - 1] : [];
  const meanings = bands.map((band) => meaningOf(metadata.bands[band]!, layout, options));
  const image: Image = { layout, readRows: rowReader(layout, source, options), absent: hasNodata ? NaN : 0 };
  const mask = await maskOf(layout, source, options, open);
  if (alpha.length > 0)
    notes.push(`${label} marks band ${layout.bands} as alpha, so pixels have no data where that is 0.`);
  if (pages.length > 0) notes.push(`${label} has ${pages.length + 1} images. The first was read.`);
  if (layout.compression === JPEG)
    notes.push(`${label} is compressed with JPEG, whose values differ a little between programs.`);
  if (!hasNodata && !mask && alpha.length === 0 && (layout.counts as Float64Array).includes(0))
    notes.push(
      `${label} leaves out empty blocks and has no nodata value, so they count as 0. If they are no data, add --null 0.`,
    );

  const chunk = chunkOf(layout, bands.length);
  const first = metadata.bands[bands[0]!]!;
  const isMasked = hasNodata || mask !== undefined || alpha.length > 0;
  notes.push(...unapplied(label, [first, metadata.file], meanings[0]!));
  return {
    label,
    width,
    height,
    crs: options.crs ?? metadata.crs ?? (await crsIn(directory)) ?? metadata.otherwiseCrs,
    transform,
    days,
    stamp,
    mayPadWithZeros: !isMasked && layout.format === 'unsigned' && layout.bits === 16,
    hasPalette: directory.photometric?.[0] === PALETTE,
    packing: { scale: meanings[0]!.scale, offset: meanings[0]!.offset },
    chunk,
    title: (days.length === 1 && !stamp?.ofBand && first.get('@description')) || first.get('long_name') || undefined,
    unit: first.get('@unittype') || first.get('units') || undefined,
    notes,
    async read(column, row, slab) {
      const window = { left: column * chunk.width, top: row * chunk.height, width: chunk.width, height: chunk.height };
      const own = bands.slice(slab * chunk.steps, (slab + 1) * chunk.steps);
      const stored = await readWindow(image, window, [...own, ...alpha]);
      const masks = stored.splice(own.length);
      const masked = mask ? await readWindow(mask, window, mask.layout.bands > 1 ? own : [0]) : [];
      return stored.map((values, i) =>
        meant(values, meanings[slab * chunk.steps + i]!, mask ? [...masks, masked[i] ?? masked[0]!] : masks),
      );
    },
  };
}

async function maskOf(
  { tiff, width, height }: Layout,
  source: string,
  options: RasterOptions,
  open: (name: string) => Promise<Tiff>,
): Promise<Image | undefined> {
  const [inner] = ofType(tiff, MASK);
  const name = inner || isUrl(source) ? undefined : beside(source, '.msk');
  const file = name ? await open(name) : tiff;
  const directory = name ? file.directories[0] : inner;
  if (!directory) return undefined;
  const layout = layoutOf(file, directory);
  if (layout.width !== width || layout.height !== height)
    throw new InputError(
      `The mask in ${file.label} has another size than the image. Write the file again, or delete the mask.`,
    );
  return { layout, readRows: rowReader(layout, name ?? source, options), absent: 0 };
}

function chunkOf(layout: Layout, days: number): Raster['chunk'] {
  const { pieceWidth: width, pieceHeight, stride, isTiled } = layout;
  const rows = Math.ceil(Math.min(CHUNK_PIXELS, MAX_VALUES / stride) / width);
  const strips = Math.ceil(Math.min(rows, layout.height) / pieceHeight);
  const height = isLarge(layout) ? rows : isTiled ? pieceHeight : strips * pieceHeight;
  return { width, height, steps: stride === 1 ? 1 : days };
}
