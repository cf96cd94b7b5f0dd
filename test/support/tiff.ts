import { deflateSync } from 'node:zlib';

export interface TiffOptions {
  width: number;
  height: number;
  value(column: number, row: number, band: number): number;
  /** The corner of the first pixel and the size of one. By default 5°E, 52.01°N and 0.001°. `null` leaves it out. */
  place?: [west: number, north: number, size: number] | null;
  /** By default 4326. */
  epsg?: number | null;
  type?:
    | Uint8ArrayConstructor
    | Uint16ArrayConstructor
    | Int16ArrayConstructor
    | Float32ArrayConstructor
    | Float64ArrayConstructor;
  bands?: number;
  /** The side of a tile. Without it the image is one strip. */
  tile?: number;
  deflate?: boolean;
  nodata?: string;
  /** The items of GDAL's metadata, as XML. */
  items?: string;
  /** Others, of short integers, by their numbers. */
  tags?: Record<number, number[]>;
}

/** A little-endian GeoTIFF with its header first. */
export function tiffBytes(options: TiffOptions) {
  const {
    width,
    height,
    value,
    place = [5, 52.01, 0.001],
    epsg = 4326,
    type = Float32Array,
    bands = 1,
    tile,
  } = options;
  const [across, down] = [tile ?? width, tile ?? height];
  const pieces: Buffer[] = [];
  for (let top = 0; top < height; top += down) {
    for (let left = 0; left < width; left += across) {
      const values = new type(across * down * bands);
      for (let i = 0; i < values.length; i++) {
        const pixel = Math.floor(i / bands);
        values[i] = value(left + (pixel % across), top + Math.floor(pixel / across), i % bands);
      }
      pieces.push(options.deflate ? deflateSync(values, { level: 1 }) : Buffer.from(values.buffer));
    }
  }
  const [shorts, longs] = [(...all: number[]) => Uint16Array.from(all), (...all: number[]) => Uint32Array.from(all)];
  const [offsets, counts] = [new Uint32Array(pieces.length), Uint32Array.from(pieces, ({ length }) => length)];
  const tags = Object.entries<any>({
    256: longs(width),
    257: longs(height),
    258: shorts(...Array(bands).fill(8 * type.BYTES_PER_ELEMENT)),
    259: shorts(options.deflate ? 8 : 1),
    262: shorts(1),
    277: shorts(bands),
    339: shorts(...Array(bands).fill({ U: 1, I: 2, F: 3 }[type.name[0]!])),
    ...(tile ? { 322: shorts(tile), 323: shorts(tile), 324: offsets, 325: counts } : { 273: offsets, 279: counts }),
    33550: place && Float64Array.of(place[2], place[2], 0),
    33922: place && Float64Array.of(0, 0, 0, place[0], place[1], 0),
    34735: epsg && shorts(1, 1, 0, 2, 1024, 0, 1, epsg === 4326 ? 2 : 1, epsg === 4326 ? 2048 : 3072, 0, 1, epsg),
    42112: options.items && new TextEncoder().encode(`<GDALMetadata>${options.items}</GDALMetadata>\0`),
    42113: options.nodata && new TextEncoder().encode(`${options.nodata}\0`),
    ...Object.fromEntries(Object.entries(options.tags ?? {}).map(([tag, values]) => [tag, shorts(...values)])),
  }).filter(([, values]) => values);
  const head = Buffer.alloc(14 + 12 * tags.length);
  head.write('49492a0008000000', 'hex');
  head.writeUInt16LE(tags.length, 8);
  let end = tags.reduce((sum, [, values]) => sum + values.byteLength, head.length);
  for (const [i, piece] of pieces.entries()) [offsets[i], end] = [end, end + piece.length];
  end = head.length;
  const data = tags.map(([tag, values], i) => {
    const [at, bytes] = [10 + 12 * i, Buffer.from(values.buffer)];
    head.writeUInt16LE(Number(tag), at);
    head.writeUInt16LE({ 1: 2, 2: 3, 4: 4, 8: 12 }[values.BYTES_PER_ELEMENT as 1], at + 2);
    head.writeUInt32LE(values.length, at + 4);
    if (bytes.length <= 4) bytes.copy(head, at + 8);
    else head.writeUInt32LE(end, at + 8);
    end += bytes.length;
    return bytes;
  });
  return Buffer.concat([head, ...data, ...pieces]);
}
