import { type About, readAbout } from '../fields/metadata.js';
import type { RemoteOptions } from '../read/remote/session.js';
import type { Identity } from '../store/format.js';
import type { Progress } from './report.js';

/** What is said about the collections, in place of what the sources and the mapping say. */
export interface AboutOptions {
  title?: string | undefined;
  description?: string | undefined;
  /** An SPDX id, or `Name <https://…>`. */
  license?: string | undefined;
  attribution?: string | undefined;
  /** `Name <https://…>`. */
  provider?: string | undefined;
}

export function aboutFrom({ title, description, license, attribution, provider }: AboutOptions): About {
  return readAbout(JSON.parse(JSON.stringify({ title, description, license, attribution, provider })));
}

export interface IngestOptions extends RemoteOptions, AboutOptions {
  /** The data folder. It is made if it does not exist. */
  data: string;
  /** Publishes all rows as the collection with this slug. */
  collection?: string | undefined;
  /** The layer, inner file or service's collection to read. `*` in it matches anything. */
  layer?: string | undefined;
  /** A YAML file, or the name of a mapping that ships with Fieldgraph. Without it the collection's is used, and false drops that. */
  mapping?: string | false | undefined;
  variant?: string | undefined;
  /** What a URI stays with. Without it the collection goes on as it was last told, or else goes by id where a row has one. */
  identity?: Identity | undefined;
  /** The year that the fields describe. */
  season?: number | undefined;
  /** Fails at the first row that cannot be published, where otherwise it would be set aside. */
  strict?: boolean | undefined;
  /** While a URL is fetched, the progress has a unit other than rows, and a total of 0 if that is not known. */
  onProgress?: ((progress: Progress & { unit?: string }) => void) | undefined;
}
