import type { About } from '../fields/metadata.js';
import type { MappingFile } from '../mapping/mapping.js';
import type { Identity, ReleaseEntry } from '../store/format.js';
import type { SourceFile } from './inputs.js';

/** How an ingest came by its mapping, or by none. */
export interface MappingChoice {
  how: 'given' | 'remembered' | 'dropped' | 'none';
  copy?: MappingFile | undefined;
  /** The digest under which it was remembered. */
  known?: string | undefined;
  notes?: string[] | undefined;
}

/** What a release is made from. */
export interface Origin {
  files: SourceFile[];
  /** Of the files and of all the options that bear on the result. */
  digest: string;
  /** Like `digest`, without what the collection remembers. */
  asked: string;
  about: About;
  choice: MappingChoice;
  /** Whether the user has named the collection. */
  isNamed: boolean;
  mapping: ReleaseEntry['mapping'];
  identity: Identity | undefined;
  /** `dated` is the year that all the fields' dates are in. */
  season: number | 'dated' | undefined;
  strict: boolean;
}
