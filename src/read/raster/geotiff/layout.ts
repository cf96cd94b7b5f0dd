import { InputError } from '../../../errors.js';
import { CODECS, OTHER_CODECS } from './codecs.js';
import { type Directory, damaged, type Layout, type Tiff } from './directory.js';

const FORMATS = { 1: 'unsigned', 2: 'signed', 3: 'float', 4: 'unsigned' } as const;
const MAX_ROW_BYTES = 2 ** 27;

export function unsupported({ label }: Tiff, what: string, options = '-of COG'): InputError {
  return new InputError(`${label} ${what}. Convert it with: gdal_translate ${options} FILE converted.tif`);
}

export function layoutOf(tiff: Tiff, directory: Directory): Layout {
  const first = (tag: keyof Directory, usual: number): number => directory[tag]?.[0] ?? usual;
  const [width, height, bands, bits] = [first('width', 0), first('height', 0), first('samples', 1), first('bits', 1)];
  const [compression, isTiled] = [first('compression', 1), directory.tileWidth !== undefined];
  const pieceWidth = first('tileWidth', width);
  const pieceHeight = isTiled ? first('tileHeight', 0) : Math.min(height, first('rowsPerStrip', 0) || height);
  if (![width, height, bands, bits, pieceWidth, pieceHeight].every((size) => Number.isInteger(size) && size > 0))
    throw damaged(tiff, 'its header gives it no size');
  if (!CODECS[compression])
    throw unsupported(
      tiff,
      `is compressed with ${OTHER_CODECS[compression] ?? `method ${compression}`}, which is not read`,
    );

  const format = FORMATS[first('sampleFormat', 1) as keyof typeof FORMATS];
  if (!format) throw unsupported(tiff, 'has complex numbers, which are not read', '-ot Float32');
  const isUsual = bits === 16 || bits === 32 || bits === 64;
  const isKnown = isUsual || (format === 'unsigned' ? bits < 32 && bits !== 24 : format === 'signed' && bits === 8);
  if (!isKnown || directory.bits?.some((other) => other !== bits) || first('fillOrder', 1) !== 1)
    throw unsupported(tiff, `has an unusual kind of ${bits}-bit values, which is not read`, '-ot Float64');
  const predictor = CODECS[compression].predicts ? first('predictor', 1) : 1;
  if (predictor !== 1 && (predictor > 3 || !(isUsual || bits === 8)))
    throw unsupported(tiff, `has the predictor ${predictor} for ${bits}-bit values, which is not read`);

  const stride = first('planar', 1) === 2 ? 1 : bands;
  const rowBytes = Math.ceil((pieceWidth * stride * bits) / 8);
  if (rowBytes > MAX_ROW_BYTES || pieceWidth > 2 ** 24) throw unsupported(tiff, 'has rows that are too long to read');
  const [across, down] = [Math.ceil(width / pieceWidth), Math.ceil(height / pieceHeight)];
  const offsets = directory.tileOffsets ?? directory.stripOffsets ?? [];
  const counts = directory.tileCounts ?? directory.stripCounts ?? [];
  if (Math.min(offsets.length, counts.length) < (across * down * bands) / stride)
    throw damaged(tiff, `its header lists too few ${isTiled ? 'tiles' : 'strips'}`);
  const pieces = { isTiled, pieceWidth, pieceHeight, across, down, stride, rowBytes, offsets, counts };
  return { tiff, directory, width, height, bands, bits, format, compression, predictor, ...pieces };
}
