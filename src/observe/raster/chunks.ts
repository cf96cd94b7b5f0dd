// Reads the chunks of many rasters, with a few of them open and the latest chunks kept.

import type { Pixels, Raster, RasterOptions } from '../../read/raster/raster.js';
import type { Patch } from './cover.js';
import type { Scene } from './scenes.js';
import { openRaster } from './sources.js';

export const KEPT_BYTES = 2 ** 25;
const MAX_OPEN = 32;
/** So many are asked for at once, which hides a server's delay. */
const MAX_AHEAD = 6;

type Chunk = Pixels[] | undefined;

export class Chunks {
  /** Those of the rasters that it has read. */
  readonly notes = new Set<string>();
  readonly #options: RasterOptions;
  /** In both, the longest unused comes first. */
  readonly #open = new Map<Scene, Raster>();
  readonly #kept = new Map<string, Chunk>();
  #bytes = 0;

  constructor(options: RasterOptions) {
    this.#options = options;
  }

  async *read(scene: Scene, slab: number, patches: Patch[]): AsyncGenerator<[Patch, Chunk]> {
    const keyOf = ({ column, row }: Patch): string => `${scene.number} ${slab} ${column} ${row}`;
    const missing = patches.filter((patch) => !this.#kept.has(keyOf(patch)));
    for (const patch of patches.filter((one) => this.#kept.has(keyOf(one))))
      yield [patch, this.#keep(keyOf(patch), this.#kept.get(keyOf(patch)))];
    if (missing.length === 0) return;
    const raster = await this.#raster(scene);
    const { width, height, steps } = scene.chunk;
    const ahead = Math.min(MAX_AHEAD, KEPT_BYTES / (8 * width * height * steps));
    const asked: Promise<Chunk>[] = [];
    try {
      for (const [i, patch] of missing.entries()) {
        while (asked.length < ahead && i + asked.length < missing.length) {
          const { column, row } = missing[i + asked.length]!;
          asked.push(raster.read(column, row, slab));
          // A failure is met in its turn.
          asked.at(-1)!.catch(() => {});
        }
        yield [patch, this.#keep(keyOf(patch), await asked.shift())];
      }
    } finally {
      await Promise.allSettled(asked);
      for (const note of raster.notes) this.notes.add(note);
    }
  }

  async close(): Promise<void> {
    for (const raster of this.#open.values()) await raster.close();
    this.#open.clear();
  }

  async #raster(scene: Scene): Promise<Raster> {
    const raster = this.#open.get(scene) ?? (await openRaster(scene, this.#options));
    this.#open.delete(scene);
    this.#open.set(scene, raster);
    if (this.#open.size > MAX_OPEN) {
      const [oldest, unused] = this.#open.entries().next().value!;
      this.#open.delete(oldest);
      await unused.close();
    }
    return raster;
  }

  #keep(key: string, chunk: Chunk): Chunk {
    if (!this.#kept.delete(key)) this.#bytes += bytesOf(chunk);
    for (const [oldest, unused] of this.#kept) {
      if (this.#bytes <= KEPT_BYTES) break;
      this.#kept.delete(oldest);
      this.#bytes -= bytesOf(unused);
    }
    this.#kept.set(key, chunk);
    return chunk;
  }
}

/** With a guess at what keeping it costs. */
function bytesOf(chunk: Chunk): number {
  return (chunk ?? []).reduce((sum, pixels) => sum + pixels.byteLength + 256, 256);
}
