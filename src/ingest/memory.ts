// What a collection keeps for its next ingest: its mapping, and what its publisher has said about it.
import { readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { DamageError } from '../errors.js';
import type { About } from '../fields/metadata.js';
import { amongWithheld, erasedOf } from '../fields/withheld.js';
import { withoutValues } from '../mapping/kept.js';
import { parseMapping } from '../mapping/load.js';
import type { MappingFile } from '../mapping/mapping.js';
import { currentRelease, mappingFile, releaseFile } from '../store/catalogue.js';
import { newReleaseId } from '../store/changes.js';
import type { Draft } from '../store/draft.js';
import type { CollectionEntry, Memory, ReleaseEntry } from '../store/format.js';
import { infoOf } from '../store/release.js';
import { withoutExtensions } from './named.js';

/** The parts of a description, each with its option and its key in a mapping. */
export const ABOUT_OPTIONS = {
  title: 'title',
  description: 'description',
  license: 'license',
  attribution: 'attribution',
  providers: 'provider',
} as const satisfies Record<keyof About, string>;

export const ABOUT_PARTS = Object.keys(ABOUT_OPTIONS) as (keyof About)[];

/** Without the parts that are undefined. */
export function plain(about: About): About {
  return JSON.parse(JSON.stringify(about));
}

export function aboutOf(data: string, slug: string, release: ReleaseEntry): About {
  return infoOf(releaseFile(data, slug, release), release.about).about;
}

/** A collection of format 1 has only its releases to go by. They name their mapping, and do not say who gave their title. */
export function memoryOf(data: string, entry: CollectionEntry | undefined): Memory {
  if (!entry) return { given: {} };
  if (entry.memory) return entry.memory;
  const current = currentRelease(entry);
  const { mapping, sources } = current;
  if (mapping) return { given: {}, mapping: { ...mapping, name: mapping.name.replace(/ \([^()]*\)$/, '') } };
  const { title } = aboutOf(data, entry.slug, current);
  return { given: sources.some(({ name }) => withoutExtensions(name) === title) ? {} : plain({ title }) };
}

/** Undefined if it has no mapping, or only the name of one. */
export function keptMapping(data: string, entry: CollectionEntry | undefined): MappingFile | undefined {
  const id = entry?.memory?.mapping?.file;
  if (!entry || !id) return undefined;
  const path = mappingFile(data, entry.slug, id);
  try {
    const kept: MappingFile = JSON.parse(readFileSync(path, 'utf8'));
    parseMapping(kept);
    return kept;
  } catch (cause) {
    throw new DamageError(path, cause);
  }
}

/** Like `keptMapping`, for a command that is to replace it, and so must not fail if it is damaged. */
export function keptIfWhole(data: string, entry: CollectionEntry | undefined): MappingFile | undefined {
  try {
    return keptMapping(data, entry);
  } catch {
    return undefined;
  }
}

/** Gives a draft the kept copy of a mapping, less the values of its erased columns. */
export function rememberMapping(draft: Draft, memory: Memory, copy: MappingFile): void {
  const { data, entry, before, workspace } = draft;
  const kept = withoutValues(copy, amongWithheld(erasedOf(entry.withheld ?? []), true));
  entry.memory = memory;
  if (isDeepStrictEqual(kept, keptIfWhole(data, before))) return;
  const id = newReleaseId(new Date().toISOString());
  const file = workspace.file(`${id}-${entry.slug}.mapping`);
  writeFileSync(file, JSON.stringify(kept));
  draft.files.set(mappingFile(data, entry.slug, id), file);
  memory.mapping = { name: kept.name, sha256: kept.sha256, file: id };
}

/** What the publisher has given, less the parts on which a mapping says something new. That is the later word. */
export function stillGiven(given: About, earlier: MappingFile | undefined, later: MappingFile | undefined): About {
  if (!later) return given;
  const [was, is] = [earlier, later].map((file) => file && parseMapping(file).data);
  const stands = (part: keyof About): boolean =>
    is![ABOUT_OPTIONS[part]] === undefined || isDeepStrictEqual(is![ABOUT_OPTIONS[part]], was?.[ABOUT_OPTIONS[part]]);
  return plain(Object.fromEntries(ABOUT_PARTS.filter(stands).map((part) => [part, given[part]])));
}
