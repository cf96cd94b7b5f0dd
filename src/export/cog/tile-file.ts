import { closeSync, createWriteStream, openSync, readSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { discard } from '../../held-files.js';
import type { Level } from './grid.js';
import type { FieldTile } from './pyramid.js';
import type { Samples } from './theme.js';
import { FRAME, framed, LEADER, type Tag, TILE_OFFSETS, TILE_SIZES, tiffHead } from './tiff.js';

/** So many tiles are compressed in other threads while the next is drawn. */
const AT_ONCE = 8;
const CLASSIC_TIFF_BYTES = 2 ** 32 - 1;

/** Keeps compressed tiles on disk as they come, since a COG has them in another order, and after their index. */
export class TileFile {
  /** How many tiles it has. One that it lacks takes no room in the COG, and is read as nodata. */
  count = 0;
  readonly #path: string;
  readonly #file: number;
  readonly #levels: (Level & { places: Float64Array; sizes: Uint32Array })[];
  readonly #pending: { level: number; index: number; bytes: Promise<Buffer> }[] = [];
  #end = 0;

  constructor(path: string, levels: Level[], bands: number) {
    this.#path = path;
    this.#levels = levels.map((level) => {
      const tiles = level.across * level.down * bands;
      return { ...level, places: new Float64Array(tiles), sizes: new Uint32Array(tiles) };
    });
    this.#file = openSync(path, 'w+');
  }

  async add({ level, column, row }: FieldTile, band: number, pixels: Samples): Promise<void> {
    const { across, down } = this.#levels[level]!;
    const bytes = promisify(deflate)(pixels, { level: 5, chunkSize: 2 ** 16 });
    this.#pending.push({ level, index: (band * down + row) * across + column, bytes });
    this.count++;
    await this.#settle(AT_ONCE);
  }

  /** `images` has the tags of each level. It is a BigTIFF if it would have more than `classicBytes`. */
  async writeCog(
    path: string,
    images: Tag[][],
    advance: (tiles: number) => void,
    classicBytes = CLASSIC_TIFF_BYTES,
  ): Promise<void> {
    await this.#settle(0);
    const levels = this.#levels.map((level) => ({ ...level, offsets: new Float64Array(level.sizes.length) }));
    const tags = levels.map(({ offsets, sizes }, i): Tag[] => [
      ...images[i]!,
      [TILE_OFFSETS, 'offset', offsets],
      [TILE_SIZES, 'long', sizes],
    ]);
    const big = tiffHead(tags, false).length + this.#end > classicBytes;
    let at = tiffHead(tags, big).length;
    // The smallest overview comes first.
    for (const { offsets, sizes } of levels.reverse()) {
      sizes.forEach((size, i) => {
        if (size === 0) return;
        offsets[i] = at + LEADER;
        at += size + FRAME;
      });
    }
    const file = this.#file;
    function* bytes(): Generator<Buffer> {
      yield tiffHead(tags, big);
      for (const { places, sizes } of levels) {
        for (const [i, size] of sizes.entries()) {
          if (size === 0) continue;
          const tile = Buffer.alloc(size + FRAME);
          readSync(file, tile, 0, tile.length, places[i]!);
          advance(1);
          yield tile;
        }
      }
    }
    await pipeline(bytes, createWriteStream(path, { highWaterMark: 2 ** 20 }));
  }

  close(): void {
    closeSync(this.#file);
    discard(this.#path);
  }

  async #settle(left: number): Promise<void> {
    while (this.#pending.length > left) {
      const { level, index, bytes } = this.#pending.shift()!;
      const [tile, { places, sizes }] = [await bytes, this.#levels[level]!];
      writeFileSync(this.#file, framed(tile));
      places[index] = this.#end;
      sizes[index] = tile.length;
      this.#end += tile.length + FRAME;
    }
  }
}
