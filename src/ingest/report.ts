import type { Column } from '../fields/columns.js';
import type { About } from '../fields/metadata.js';
import type { Changes } from '../store/format.js';
import type { Addition } from '../timeline/add-release.js';
import type { Severity } from '../validate/checker.js';
import type { Whereabouts } from './whereabouts.js';

/** Something that happened to one or more rows, and where it first did. */
export interface Finding {
  message: string;
  /** 0 if it is about a whole file. */
  rows: number;
  first: string;
}

/** A way in which rows break the schemas that they declare, or the rules for ids, geometry and area. */
export interface Check {
  severity: Severity;
  message: string;
  rows: number;
  /** The first few ids, each with the value at fault. */
  examples: string[];
}

export interface CollectionReport extends Omit<Addition, 'release' | 'isCurrent'>, Partial<Inheritance> {
  slug: string;
  release: string;
  fields: number;
  /** Against the release before it, if there is one. */
  changes?: Changes | undefined;
  season?: number | undefined;
  /** False if the release fills in a past season. */
  current?: boolean;
  /** This release and the one before it, as far as they lack a season although others have one. */
  withoutSeason?: string[];
  /** The crop codes that another season spells differently, each with that spelling. */
  respeltCodes?: [own: string, other: string][];
  /** The columns that earlier releases publish and this one leaves out. */
  stillPublic?: string[];
  /** The collection that has most of this new one's shapes, and may leave out columns that this publishes. */
  sameFieldsAs?: string | undefined;
  /** The input says just what the current release does, so that stays. */
  kept?: boolean;
  /** The pairs of collections whose links are no longer served. */
  outdatedLinks?: string[][];
  /** Undefined if no fields were read. */
  whereabouts?: Whereabouts;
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
  /** Left out by the mapping's filter. */
  filtered: number;
  /** Holds each rejected row with its reason, as lines of JSON. */
  rejectedFile?: string | undefined;
  repairs: Finding[];
  rejections: Finding[];
  notes: Finding[];
  checks: Check[];
  /** The version of fiboa or Vecorel that each source declares. */
  versions: { source: string; version: string | undefined }[];
  collections: CollectionReport[];
  /** Metadata that catalogues require, and where to set it. */
  missing: { what: string; where: string }[];
  /** What to try next, such as a mapping that fits. */
  advice: string[];
  /** The RDF files. */
  graphs: { slug: string; triples: number }[];
}

export interface Progress {
  stage: 'fetching' | 'reading' | 'writing';
  label: string;
  done: number;
  total: number;
}

export function emptyReport(): IngestReport {
  const counts = { read: 0, published: 0, repaired: 0, rejected: 0, filtered: 0 };
  return {
    unchanged: false,
    ...counts,
    repairs: [],
    rejections: [],
    notes: [],
    checks: [],
    versions: [],
    collections: [],
    missing: [],
    advice: [],
    graphs: [],
  };
}

const MAX_KINDS = 20;

export function record(findings: Finding[], message: string, first: () => string, rows = 1): void {
  const kind = findings.length < MAX_KINDS || findings.some((f) => f.message === message) ? message : 'other reasons';
  const finding = findings.find((other) => other.message === kind);
  if (finding) finding.rows += rows;
  else findings.push({ message: kind, rows, first: first() });
}

const MAX_CHECKS = 100;
export const MAX_EXAMPLES = 3;

/** Without an id, it is about the file. */
export function recordCheck(
  checks: Check[],
  severity: Severity,
  message: string,
  id: string | undefined,
  value?: string,
): void {
  const find = (text: string): Check | undefined =>
    checks.find((other) => other.message === text && other.severity === severity);
  const kind = find(message) || checks.length < MAX_CHECKS ? message : 'there are further kinds of finding';
  const check = find(kind) ?? { severity, message: kind, rows: 0, examples: [] };
  if (!checks.includes(check)) checks.push(check);
  if (id !== undefined && ++check.rows <= MAX_EXAMPLES)
    check.examples.push(value === undefined ? id : `${id} (${value})`);
}

/** Adds what one chunk found. */
export function addReport(total: IngestReport, part: IngestReport): void {
  for (const key of ['read', 'published', 'repaired', 'rejected', 'filtered'] as const) total[key] += part[key];
  for (const key of ['repairs', 'rejections', 'notes'] as const) {
    for (const { message, first, rows } of part[key]) record(total[key], message, () => first, rows);
  }
  for (const check of part.checks) {
    const same = total.checks.find(({ message, severity }) => message === check.message && severity === check.severity);
    if (same)
      Object.assign(same, {
        rows: same.rows + check.rows,
        examples: [...same.examples, ...check.examples].slice(0, MAX_EXAMPLES),
      });
    else total.checks.push(check);
  }
  total.versions = part.versions;
  total.advice = [...new Set([...total.advice, ...(part.advice ?? [])])];
}

export interface Inheritance {
  /** What this ingest was not told, and has from the collection: "mapping", and the names of options such as "license". */
  recalled: string[];
  /** What the next ingest need not be told. */
  remembers: string[];
  /** The name of the mapping that was used, and of the one that --no-mapping has dropped. */
  mapping?: string | undefined;
  droppedMapping?: string | undefined;
  memoryNotes: string[];
  /** The columns of this input that are not published, because of `edit`. */
  hidden: string[];
  erased: string[];
  /** Those of them that this ingest has taken for a withheld column. The notes say why. */
  newlyWithheld: string[];
  /** The public columns that the release before did not have. */
  newColumns: string[];
}
