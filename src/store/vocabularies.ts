import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, quote } from '../errors.js';
import { flush, readCatalogue, vocabularyFile } from './catalogue.js';
import type { Catalogue, VersionEntry, VocabularyEntry } from './format.js';
import { putInDoubt } from './pending.js';
import { change } from './transaction.js';

/** The last version that is published, or else the last that is deprecated. Undefined if all are drafts. */
export function currentVersion<V extends Pick<VersionEntry, 'status'>>(versions: V[]): V | undefined {
  return (
    versions.findLast(({ status }) => status === 'published') ??
    versions.findLast(({ status }) => status === 'deprecated')
  );
}

/** Adds a version. It replaces one of the same id only if that is a draft, or has the same content. */
export function addVersion(folder: string, slug: string, version: VersionEntry, triples: string): void {
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
  change(folder, (catalogue) => {
    if (!catalogue.vocabularies.some((entry) => entry.slug === slug))
      catalogue.vocabularies.push({ slug, versions: [] });
    const { versions } = findVocabulary(catalogue, slug);
    const replaced = versions.find(({ id }) => id === version.id);
    if (replaced && replaced.status !== 'draft' && replaced.sha256 !== version.sha256)
      throw new InputError(
        `Version ${replaced.id} of ${slug} is ${replaced.status}, and cannot change. Name a new one with --version.`,
      );
    const kept = replaced?.sha256 === version.sha256 ? { file: replaced.file, created: replaced.created } : undefined;
    versions[replaced ? versions.indexOf(replaced) : versions.length] = { ...version, ...kept };
    if (!kept) {
      const file = vocabularyFile(folder, slug, version);
      putInDoubt(folder, file);
      writeFileSync(file, triples);
      for (const path of [file, dirname(file)]) flush(path);
    }
  });
}

/**
 * Gives a version a status, or with none deletes it, and returns the ids of the versions that it changed. Without `id`,
 * publishing is of the last version, deprecating of all that are published, and deleting of all.
 */
export function changeVersions(
  folder: string,
  slug: string,
  id: string | undefined,
  status: 'published' | 'deprecated' | undefined,
): string[] {
  findVocabulary(readCatalogue(folder), slug);
  return change(folder, (catalogue) => {
    const entry = findVocabulary(catalogue, slug);
    const named = entry.versions.filter((version) =>
      id === undefined ? status !== 'published' || version === entry.versions.at(-1) : version.id === id,
    );
    // A deprecated version is served, so a draft must not become one.
    const chosen = named.filter((version) => status !== 'deprecated' || version.status !== 'draft');
    if (chosen.length === 0) {
      const all = entry.versions.map((version) => `${version.id} (${version.status})`).join(', ');
      throw new InputError(
        `${slug} has no such version${status === 'deprecated' ? ' that is published' : ''}. It has ${all}.`,
      );
    }
    if (status) for (const version of chosen) version.status = status;
    else entry.versions = entry.versions.filter((version) => !chosen.includes(version));
    catalogue.vocabularies = catalogue.vocabularies.filter(({ versions }) => versions.length > 0);
    return chosen.map((version) => version.id);
  });
}

function findVocabulary({ vocabularies }: Catalogue, slug: string): VocabularyEntry {
  const found = vocabularies.find((entry) => entry.slug === slug);
  if (found) return found;
  throw new InputError(
    `There is no vocabulary ${quote(slug)}. There are: ${vocabularies.map((entry) => entry.slug).join(', ') || 'none'}.`,
  );
}
