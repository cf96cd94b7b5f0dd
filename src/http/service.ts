import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../errors.js';
import { type Log, SILENT } from '../log.js';
import { createIris, type Iris } from '../rdf/iris.js';
import { Engine } from '../sparql/engine.js';
import { DEFAULT_LIMITS, type Limits } from '../sparql/limits.js';
import { catalogueFile } from '../store/catalogue.js';
import { DataFolder } from '../store/folder.js';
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
}

const POLL_MS = 250;

/** A data folder that is being published. It follows the folder's catalogue until it is closed. */
export class Service {
  readonly iris: Iris;
  readonly engine: Engine;
  readonly log: Log;
  readonly #path: string;
  readonly #federated: boolean;
  readonly #timer: NodeJS.Timeout;
  #publication: Publication;
  #seen: string;
  #loaded = Promise.resolve();

  constructor({ data, base, namespace, limits, log = SILENT }: ServiceOptions) {
    this.iris = createIris(base, namespace);
    this.log = log;
    this.#path = resolve(data);
    this.#federated = (limits?.federate?.length ?? 0) > 0;
    this.engine = new Engine(this.#path, { ...DEFAULT_LIMITS, ...limits }, log);
    this.#seen = this.#stamp();
    this.#publication = this.#open();
    this.#timer = setInterval(() => this.refresh(), POLL_MS).unref();
  }

  get publication(): Publication {
    return this.#publication;
  }

  /** Resolves when the SPARQL store is current, or has been given up: see `engine.status`. */
  async settled(): Promise<void> {
    this.refresh();
    for (let awaited: unknown; awaited !== this.#loaded; ) {
      awaited = this.#loaded;
      await awaited;
    }
  }

  /** Switches to the catalogue on disk if it has changed. If that cannot be opened, what is published stays. */
  refresh(): void {
    const stamp = this.#stamp();
    if (stamp === this.#seen) return;
    this.#seen = stamp;
    const { folder } = this.#publication.site;
    try {
      this.#publication = this.#open();
      // Handlers read a release without waiting in between, so none is using these.
      folder.close();
      this.log.info({ collections: this.#publication.site.collections.size }, 'The catalogue has changed');
    } catch (error) {
      this.log.error(
        { reason: messageOf(error) },
        'The changed catalogue cannot be opened, so the earlier one is still served',
      );
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.engine.close();
    this.#publication.site.folder.close();
  }

  #open(): Publication {
    const { plan, ...publication } = publish(new DataFolder(this.#path), this.iris, this.#federated);
    this.#loaded = this.engine.load(plan);
    return publication;
  }

  #stamp(): string {
    try {
      const { ino, mtimeMs, size } = statSync(catalogueFile(this.#path));
      return [ino, mtimeMs, size].join();
    } catch {
      return 'missing';
    }
  }
}
