import type { Column } from '../fields/columns.js';
import type { About } from '../fields/metadata.js';

/** Something that happened to one or more rows, and where it first did. */
export interface Finding {
  message: string;
  rows: number;
  first: string;
}

export interface CollectionReport {
  slug: string;
  release: string;
  fields: number;
  /** The number of fields in the release that this one follows. */
  replaces?: number | undefined;
  about: About;
  /** Everything that becomes public beside the id and the geometry. */
  columns: Column[];
}

export interface IngestReport {
  /** The same files and options made the current releases, so no fields were read. */
  unchanged: boolean;
  read: number;
  published: number;
  repaired: number;
  rejected: number;
  /** Holds each rejected row with its reason, as lines of JSON. */
  rejectedFile?: string | undefined;
  repairs: Finding[];
  rejections: Finding[];
  notes: Finding[];
  collections: CollectionReport[];
  /** The RDF files. */
  graphs: { slug: string; triples: number }[];
}

export interface Progress {
  stage: 'reading' | 'writing';
  label: string;
  done: number;
  total: number;
}

export function emptyReport(): IngestReport {
  const counts = { read: 0, published: 0, repaired: 0, rejected: 0 };
  return { unchanged: false, ...counts, repairs: [], rejections: [], notes: [], collections: [], graphs: [] };
}

const MAX_KINDS = 20;

export function record(findings: Finding[], message: string, first: () => string): void {
  const kind = findings.length < MAX_KINDS || findings.some((f) => f.message === message) ? message : 'other reasons';
  const finding = findings.find((other) => other.message === kind);
  if (finding) finding.rows++;
  else findings.push({ message: kind, rows: 1, first: first() });
}
