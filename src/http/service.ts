import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type DamageError, InputError, messageOf } from '../errors.js';
import { ExportCache } from '../export/cache.js';
import { type Log, SILENT } from '../log.js';
import { createIris, type Iris } from '../rdf/iris.js';
import { Engine } from '../sparql/engine.js';
import type { LoadProgress } from '../sparql/engines/backend.js';
import { DEFAULT_LIMITS, type Limits } from '../sparql/limits.js';
import { Cache } from '../store/cache.js';
import { catalogueFile } from '../store/catalogue.js';
import { damageIn } from '../store/check.js';
import { configFile } from '../store/config.js';
import { DataFolder } from '../store/folder.js';
import type { Catalogue } from '../store/format.js';
import { publish } from './publication.js';
import type { Publication } from './route.js';

export interface ServiceOptions {
  /** The data folder. */
  data: string;
  /** The public URL that every IRI starts with. It may have a path. */
  base: string;
  /** The namespace of `fg:`, for publishers who share one. By default it is `def/field#` under the base. */
  namespace?: string | undefined;
  limits?: Partial<Limits> | undefined;
  log?: Log | undefined;
  /** Called while the disk engine loads. */
  onProgress?: ((progress: LoadProgress) => void) | undefined;
}

const POLL_MS = 250;

function withholdsMore(earlier: DataFolder, { catalogue }: DataFolder): boolean {
  const withheld = ({ collections }: Catalogue): string[] =>
    collections.flatMap(({ slug, withheld = [] }) => withheld.map((column) => JSON.stringify([slug, column])));
  const before = withheld(earlier.catalogue);
  return withheld(catalogue).some((column) => !before.includes(column));
}

/** A data folder that is being published. It follows the folder's catalogue until it is closed. */
export class Service {
  readonly iris: Iris;
  readonly engine: Engine;
  readonly exports: ExportCache;
  readonly log: Log;
  readonly #cache: Cache;
  readonly #path: string;
  readonly #federated: boolean;
  readonly #timer: NodeJS.Timeout;
  #publication: Publication;
  /** How many requests that wait for something are using each publication. */
  readonly #users = new Map<Publication, number>();
  readonly #damage = new WeakMap<Publication, DamageError | undefined>();
  #seen: string;
  #closed = false;
  /** Of every store that it has had. The last is the current one's. */
  #keys: string[] = [];
  #loaded = Promise.resolve();

  constructor({ data, base, namespace, limits, log = SILENT, onProgress }: ServiceOptions) {
    this.iris = createIris(base, namespace);
    this.log = log;
    this.#path = resolve(data);
    this.#federated = (limits?.federate?.length ?? 0) > 0;
    this.#cache = new Cache(this.#path);
    this.exports = new ExportCache(this.#cache);
    this.engine = new Engine(this.#cache, { ...DEFAULT_LIMITS, ...limits }, log, onProgress);
    this.#seen = this.#stamp();
    this.#publication = this.#open();
    this.#timer = setInterval(() => this.refresh(), POLL_MS).unref();
  }

  get publication(): Publication {
    return this.#publication;
  }

  /** Runs `work` on the current publication, whose releases stay open until it is done. */
  use(work: (publication: Publication) => void | Promise<void>): void | Promise<void> {
    const publication = this.#publication;
    const pending = work(publication);
    if (!pending) return;
    this.#users.set(publication, (this.#users.get(publication) ?? 0) + 1);
    return pending.finally(() => {
      const left = this.#users.get(publication)! - 1;
      if (left > 0) return void this.#users.set(publication, left);
      this.#users.delete(publication);
      if (publication !== this.#publication) publication.site.folder.close();
    });
  }

  /** For a request that failed for no known reason. It reads every file, so it does that once for each publication. */
  damage(): DamageError | undefined {
    const publication = this.#publication;
    if (!this.#damage.has(publication)) this.#damage.set(publication, damageIn(publication.site.folder));
    return this.#damage.get(publication);
  }

  /** Resolves when the SPARQL store is current, or has been given up: see `engine.status`. */
  async settled(): Promise<void> {
    this.refresh();
    for (let awaited: unknown; awaited !== this.#loaded; ) {
      awaited = this.#loaded;
      await awaited;
    }
  }

  /** Resolves when SPARQL answers from the current releases, or has been given up. A store may still be loading behind the columns. */
  async answering(): Promise<void> {
    this.refresh();
    for (let awaited: unknown; awaited !== this.engine.answering; ) {
      awaited = this.engine.answering;
      await awaited;
    }
  }

  /** Switches to the catalogue and configuration on disk if they have changed. If that cannot be opened, what is published stays. */
  refresh(): void {
    const stamp = this.#stamp();
    if (stamp === this.#seen) return;
    this.#seen = stamp;
    const earlier = this.#publication;
    try {
      this.#publication = this.#open(earlier);
      if (!this.#users.has(earlier)) earlier.site.folder.close();
      this.log.info({ collections: this.#publication.site.collections.size }, 'The catalogue has changed');
    } catch (error) {
      this.log.error(
        { reason: messageOf(error) },
        'The changed data folder cannot be opened, so its earlier state is still served',
      );
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    await Promise.all([this.engine.close(), this.exports.close()]);
    this.#cache.close();
    this.#publication.site.folder.close();
  }

  #open(earlier?: Publication): Publication {
    const folder = new DataFolder(this.#path);
    try {
      const { plan, ...publication } = publish(folder, this.iris, this.#federated);
      const dismissed = earlier && withholdsMore(earlier.site.folder, folder) ? this.engine.dismiss() : undefined;
      this.#keys = [...this.#keys.filter((key) => key !== plan.key), plan.key];
      // The disk engine would start from a copy of its earlier store.
      if (dismissed) void this.#purge(() => this.#cache.purge(this.#keys.slice(0, -1), folder.catalogue));
      this.#loaded = this.engine.load(plan);
      if (dismissed) this.#loaded = Promise.all([this.#loaded, this.#purgeAfter(dismissed)]).then(() => {});
      return publication;
    } catch (error) {
      folder.close();
      throw (error instanceof InputError ? undefined : damageIn(folder)) ?? error;
    }
  }

  /** The dismissed workers may have saved the earlier data after `edit` had cleared the cache, or in a temporary one. */
  #purgeAfter(dismissed: Promise<void>): Promise<void> {
    const current = (): Catalogue => this.#publication.site.folder.catalogue;
    return this.#purge(async () => {
      await dismissed;
      if (this.#closed) return;
      this.#cache.purge(this.#keys.slice(0, -1), current());
      await this.exports.purge(current);
    });
  }

  async #purge(clear: () => void | Promise<void>): Promise<void> {
    try {
      await clear();
    } catch (error) {
      this.log.warn({ reason: messageOf(error) }, 'The cache could not be cleared');
    }
  }

  #stamp(): string {
    const stamps = [catalogueFile(this.#path), configFile(this.#path)].map((file) => {
      try {
        const { ino, mtimeMs, size } = statSync(file, { throwIfNoEntry: false }) ?? {};
        return [ino, mtimeMs, size];
      } catch {
        return 'unreadable';
      }
    });
    return stamps.join();
  }
}
