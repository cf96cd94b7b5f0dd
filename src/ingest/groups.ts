import { isDeepStrictEqual } from 'node:util';
import { InputError, quote } from '../errors.js';
import { ABOUT_KEYS, type About, type Metadata, readAbout, writeReference } from '../fields/metadata.js';
import { emptyTally, summarise, type Tally } from '../fields/summary.js';
import type { Properties } from '../fields/value.js';
import type { StagedInfo } from '../store/release.js';
import type { Staging } from '../store/staging.js';
import type { SourceFile } from './inputs.js';
import type { IngestReport } from './report.js';
import { MAX_EXAMPLES } from './report.js';

export const MAX_COLLECTIONS = 500;

/** The rows of an ingest that become one collection. */
export interface Group {
  index: number;
  name: string;
  tally: Tally;
  sources: Map<SourceFile, Metadata>;
  /** The properties that may describe the collection, as long as all its rows have agreed on them. */
  shared: Properties;
}

const SHAREABLE = [...ABOUT_KEYS, 'collection'];

/** The group of that name, which this row joins. */
export function joinGroup(groups: Map<string, Group>, name: string, properties: Properties): Group {
  let group = groups.get(name);
  if (!group) {
    if (groups.size === MAX_COLLECTIONS) {
      throw new InputError(
        `"collection" has more than ${MAX_COLLECTIONS} values. Publish the rows as one collection with --collection`,
      );
    }
    const shared = Object.fromEntries(Object.entries(properties).filter(([key]) => SHAREABLE.includes(key)));
    group = { index: groups.size, name, tally: emptyTally(), sources: new Map(), shared };
    groups.set(name, group);
  }
  for (const key in group.shared) {
    if (!isDeepStrictEqual(group.shared[key], properties[key])) delete group.shared[key];
  }
  return group;
}

/**
 * Describes a group's release, and names the properties that move from its rows to the collection. A title or
 * description on the rows is the collection's only in a merged file; elsewhere it may be the fields' own. The description
 * is the sources' alone: `given` only settles a difference between their licences.
 */
export function describeGroup(
  group: Group,
  merged: boolean,
  given: About,
): [Omit<StagedInfo, 'id' | 'created'>, string[]] {
  const moved = Object.keys(group.shared).filter((key) => {
    if (key === 'title' || key === 'description') return merged && typeof group.shared[key] === 'string';
    return key === 'collection' || Object.values(readAbout({ [key]: group.shared[key]! })).some(Boolean);
  });
  const fromRows = readAbout(Object.fromEntries(moved.map((key) => [key, group.shared[key]!])));
  const metadata = [...group.sources.values()];
  const stated = [fromRows, ...metadata.map(({ about }) => about)];
  if (!given.license && !fromRows.license) requireOneLicense(group);
  const about: About = Object.assign({}, ...stated.reverse().map((part) => JSON.parse(JSON.stringify(part))));
  const schemas = metadata.flatMap(
    ({ schemas, name }) => schemas.get(group.name) ?? schemas.get(name ?? '') ?? schemas.get('') ?? [],
  );
  const summary = summarise(group.tally);
  const info = {
    ...summary,
    columns: summary.columns.filter(({ name }) => !moved.includes(name)),
    name: group.name,
    about,
    schemas: [...new Set(schemas)].sort(),
    sources: [...group.sources.keys()].map(({ name, sha256 }) => ({ name, sha256 })),
  };
  return [info, moved];
}

function requireOneLicense({ name, sources }: Group): void {
  const files = new Map<string, string>();
  for (const [{ label }, { about }] of sources) if (about.license) files.set(writeReference(about.license), label);
  if (files.size < 2) return;
  const list = [...files].map(([license, path]) => `${path} has ${quote(license)}`).join(', ');
  throw new InputError(
    `The files of the collection ${quote(name)} differ in licence: ${list}. Ingest each with its own --collection.`,
  );
}

/** Ends the staging, and reports the ids that repeat. */
export function settleIds({ staging, groups, report }: Staged): void {
  const repeats = staging.settleIds(MAX_EXAMPLES);
  for (const { index, name } of groups.values()) {
    const { rows, examples } = repeats.get(index) ?? {};
    if (!rows || !examples) continue;
    report.notes.push({ message: 'the id repeats, so the URI has a suffix from the shape', rows, first: name });
    report.checks.push({ severity: 'error', message: `the id is not unique in ${quote(name)}`, rows, examples });
  }
}

/** The fields that are on their way to a release. */
export interface Staged {
  staging: Staging;
  groups: Map<string, Group>;
  report: IngestReport;
}
