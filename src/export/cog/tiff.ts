// The start of a TIFF or BigTIFF in the layout of GDAL's COG driver: https://gdal.org/drivers/raster/cog.html

const TYPES = { text: [2, 1], short: [3, 2], long: [4, 4], double: [12, 8], long8: [16, 8] } as const;

/** An `offset` is a long, or in BigTIFF a long8. */
export type Tag =
  | [id: number, type: 'short' | 'long' | 'double' | 'offset', values: ArrayLike<number>]
  | [id: number, type: 'text', text: string];

/** The tags of the tiles' offsets and sizes. They come after all the others, so that a reader gets those in one request. */
export const [TILE_OFFSETS, TILE_SIZES] = [324, 325];

const LAYOUT = [
  'LAYOUT=IFDS_BEFORE_DATA',
  'BLOCK_ORDER=ROW_MAJOR',
  'BLOCK_LEADER=SIZE_AS_UINT4',
  'BLOCK_TRAILER=LAST_4_BYTES_REPEATED',
  'KNOWN_INCOMPATIBLE_EDITION=NO',
  // GDAL needs the space to turn that NO into a YES.
  ' ',
].join('\n');
const GHOST = `GDAL_STRUCTURAL_METADATA_SIZE=${String(LAYOUT.length).padStart(6, '0')} bytes\n${LAYOUT}`;

/** A tile's bytes between the leader and the trailer that `LAYOUT` promises. */
export function framed(tile: Buffer): Buffer {
  const leader = Buffer.alloc(4);
  leader.writeUInt32LE(tile.length);
  return Buffer.concat([leader, tile, tile.subarray(-4)]);
}

export const [LEADER, FRAME] = [4, 8];

/** All that stands before the tiles. Its length does not depend on the values of numbers. */
export function tiffHead(images: Tag[][], big: boolean): Buffer {
  const word = big ? 8 : 4;
  const [countSize, entrySize] = [big ? 8 : 2, 4 + 2 * word];
  let end = 2 * word + GHOST.length;
  const reserve = (bytes: number): number => {
    const start = end + (end % 2);
    end = start + bytes;
    return start;
  };
  const directories: number[] = [];
  const entries = images.map((tags) => {
    const directory = reserve(countSize + tags.length * entrySize + word);
    directories.push(directory);
    return tags
      .toSorted(([a], [b]) => a - b)
      .map(([id, kind, given], i) => {
        const type: keyof typeof TYPES = kind === 'offset' ? (big ? 'long8' : 'long') : kind;
        const values = typeof given === 'string' ? Buffer.from(`${given}\0`) : given;
        const at = directory + countSize + i * entrySize;
        const bytes = values.length * TYPES[type][1];
        const isLate = id === TILE_OFFSETS || id === TILE_SIZES;
        const place = bytes <= word ? at + 4 + word : isLate ? undefined : reserve(bytes);
        return { id, type, values, at, bytes, place };
      });
  });
  for (const entry of entries.flat()) entry.place ??= reserve(entry.bytes);

  const head = Buffer.alloc(end);
  const put = (value: number, at: number, size: number): unknown => head.writeUIntLE(value, at, Math.min(size, 6));
  head.write(big ? 'II+\0\x08' : 'II*', 'latin1');
  put(directories[0]!, word, word);
  head.write(GHOST, 2 * word);
  entries.forEach((image, i) => {
    put(image.length, directories[i]!, countSize);
    put(directories[i + 1] ?? 0, image.at(-1)!.at + entrySize, word);
    for (const { id, type, values, at, bytes, place } of image) {
      const [code, size] = TYPES[type];
      put(id, at, 2);
      put(code, at + 2, 2);
      put(values.length, at + 4, word);
      if (bytes > word) put(place!, at + 4 + word, word);
      for (let n = 0; n < values.length; n++) {
        if (type === 'double') head.writeDoubleLE(values[n]!, place! + n * size);
        else put(values[n]!, place! + n * size, size);
      }
    }
  });
  return head;
}
