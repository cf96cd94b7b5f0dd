import { hash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { portableName } from '../file-names.js';
import { discard } from '../held-files.js';
import { VERSION } from '../package.js';
import type { Cache } from '../store/cache.js';
import type { Collection, DataFolder } from '../store/folder.js';
import type { Catalogue } from '../store/format.js';
import { Thread } from '../threads.js';
import type { ExportHandlers } from './worker.js';

const IDLE_MS = 3000;

/** Differs whenever the collection does, and starts with its time, so that an earlier edition sorts first. */
function editionOf({ collections }: Catalogue, slug: string): string {
  const { changed, releases, timeline } = collections.find((entry) => entry.slug === slug)!;
  const state = releases.map(({ id, file, about, season, withdrawn }) => [id, file, about, season, withdrawn]);
  return `${changed.replace(/\D/g, '')}-${hash('sha256', JSON.stringify([state, timeline])).slice(0, 8)}-${VERSION}`;
}

/** Writes each download the first time that it is asked for, one at a time and in another thread. */
export class ExportCache {
  readonly #cache: Cache;
  readonly #pending = new Map<string, Promise<string>>();
  /** When each file was last changed, as of the time that it was written or found intact. */
  readonly #verified = new Map<string, number | undefined>();
  #thread: Thread<ExportHandlers> | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** The path of the collection's current release, or of a season, in that format. */
  async file(
    { path: data, catalogue }: DataFolder,
    { slug }: Collection,
    extension: string,
    season?: number,
  ): Promise<string> {
    const [home, edition] = [this.#cache.folder('exports', portableName(slug)), editionOf(catalogue, slug)];
    const fileName = `${season ?? slug}.${extension}`;
    const output = join(home, edition, portableName(season ? `${slug}-${fileName}` : fileName));
    const stamp = (): number | undefined => statSync(output, { throwIfNoEntry: false })?.ctimeMs;
    if (this.#verified.has(output) && this.#verified.get(output) === stamp()) return output;
    if (!this.#pending.has(output)) {
      clearTimeout(this.#idle);
      if (!this.#thread?.alive) this.#thread = new Thread('export/worker.js');
      const written = this.#thread.call('write', { data, catalogue, slug, output, fileName, season }).then(() => {
        for (const other of readdirSync(home)) if (other < edition) discard(join(home, other), 0);
        this.#verified.set(output, stamp());
        return output;
      });
      this.#pending.set(
        output,
        written.finally(() => this.#done(output)),
      );
    }
    return this.#pending.get(output)!;
  }

  /** Deletes the files of earlier states, once those that are being written are done. */
  async purge(current: () => Catalogue): Promise<void> {
    await Promise.allSettled(this.#pending.values());
    const [home, catalogue] = [this.#cache.folder('exports'), current()];
    for (const name of readdirSync(home)) {
      const slug = catalogue.collections.find((entry) => portableName(entry.slug) === name)?.slug;
      for (const edition of readdirSync(join(home, name)))
        if (!slug || edition !== editionOf(catalogue, slug)) discard(join(home, name, edition), 0);
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.#idle);
    await this.#thread?.stop();
  }

  #done(output: string): void {
    this.#pending.delete(output);
    if (this.#pending.size === 0) this.#idle = setTimeout(() => void this.#thread?.stop(), IDLE_MS).unref();
  }
}
