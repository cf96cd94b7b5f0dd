import type { Chunk } from '../chunks.js';
import type { Mapping } from '../mapping/mapping.js';
import type { Staged } from './groups.js';
import type { Guess } from './guess.js';
import type { SourceFile } from './inputs.js';
import type { IngestOptions } from './options.js';
import type { PartWriter } from './parts.js';
import type { ShapeWorkers } from './shapes.js';

/** The options, with what the mapping says in place of those that are not given. */
export interface Settings extends Omit<IngestOptions, 'mapping'> {
  mapping: Mapping | undefined;
  /** If only the files' names say that the remembered mapping is for these rows. */
  guess?: Guess | undefined;
  /** Only this chunk of the rows is read, and it goes to the writer and is not staged. */
  part?: { chunk: Chunk; writer: PartWriter };
}

/** What all the sources of one ingest share. */
export interface Job extends Staged {
  options: Settings;
  files: SourceFile[];
  workers: ShapeWorkers;
  rejectedFile: string;
}
