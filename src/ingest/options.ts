import type { ReadOptions } from '../read/source.js';
import type { Progress } from './report.js';

export interface IngestOptions extends ReadOptions {
  /** The data folder. It is made if it does not exist. */
  data: string;
  /** Publishes all rows as the collection with this slug. */
  collection?: string | undefined;
  /** The sources' CRS, in place of what they say. */
  crs?: string | undefined;
  /** Fails at the first row that cannot be published, where otherwise it would be set aside. */
  strict?: boolean | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}
