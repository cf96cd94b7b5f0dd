// Which columns a collection withholds, and the revised releases that follow from that.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { InputError, quote, UsageError } from '../errors.js';
import { amongWithheld, columnKey } from '../fields/withheld.js';
import { likenessOf } from '../ingest/respelt-names.js';
import { rulesOf, sourcesOf } from '../mapping/kept.js';
import { nearest } from '../mapping/load.js';
import type { MappingFile } from '../mapping/mapping.js';
import { cacheFolder, releaseFile } from '../store/catalogue.js';
import { requireIntact } from '../store/check.js';
import type { Draft } from '../store/draft.js';
import { allowedHoldings, holdingsOf, reviseRelease } from '../store/withhold.js';
import { forgetInput } from './describe.js';
import { rejectedColumns } from './leftovers.js';
import type { EditOptions } from './options.js';

/** A field is nothing without these. */
const INDISPENSABLE = ['id', 'geometry', 'geom'];

/** Changes the draft's list of withheld columns. */
export async function chooseWithheld(
  draft: Draft,
  { hide = [], unhide = [], erase = [] }: EditOptions,
  mapping: MappingFile | undefined,
): Promise<void> {
  const { data, entry } = draft;
  const contradicted = unhide.find((name) => [...hide, ...erase].map(columnKey).includes(columnKey(name)));
  if (contradicted !== undefined) throw new UsageError(`${quote(contradicted)} cannot be both withheld and shown.`);
  const withheld = new Map(entry.withheld?.map((column) => [columnKey(column.name), column]));
  for (const name of unhide) if (!withheld.delete(columnKey(name))) refuseToUnhide(draft, name);
  const known = [
    ...entry.releases.flatMap((release) => holdingsOf(releaseFile(data, entry.slug, release)).columns),
    ...withheld.values(),
  ].map(({ name }) => name);
  if (mapping) known.push(...rulesOf(mapping).flatMap(([name]) => (name === 'id' ? [] : name)));
  const find = (name: string): string | undefined =>
    known.find((other) => other === name) ?? known.find((other) => columnKey(other) === columnKey(name));
  // A column that a mapping has left out is still in the rejected rows.
  if (erase.some((name) => find(name) === undefined)) known.push(...(await rejectedColumns(data, entry)));
  for (const [typed, erased] of [
    ...hide.map((name) => [name, false] as const),
    ...erase.map((name) => [name, true] as const),
  ]) {
    const name = find(typed) ?? refuseUnknown(draft, typed, known, mapping);
    const earlier = withheld.get(columnKey(name));
    const sources = mapping ? sourcesOf(mapping, (other) => columnKey(other) === columnKey(name)) : [];
    withheld.set(columnKey(name), {
      name,
      sources: [...new Set([...(earlier?.sources ?? []), ...sources])],
      erased: erased || earlier?.erased === true,
    });
  }
  entry.withheld = withheld.size > 0 ? [...withheld.values()] : undefined;
  if (unhide.length > 0) entry.releases.forEach(forgetInput);
}

function refuseUnknown(draft: Draft, name: string, known: string[], mapping: MappingFile | undefined): never {
  const { slug } = draft.entry;
  if (INDISPENSABLE.includes(columnKey(name)))
    throw new InputError(
      `A field's ${name} cannot be withheld. To take it back, run "fieldgraph remove ${slug}", and ingest with a mapping.`,
    );
  const publishes = ([other]: [string, unknown]): boolean =>
    sourcesOf(mapping!, (rule) => rule === other).some((source) => columnKey(source) === columnKey(name));
  const [published] = (mapping && rulesOf(mapping).find(publishes)) ?? [];
  const alike = known.filter((other) => isSlipFor(name, other));
  const hint = published
    ? ` Its mapping publishes that as ${quote(published)}.`
    : nearest(name, alike) + leftOutHint(draft);
  throw new InputError(`${slug} has no column ${quote(name)}.${hint}`);
}

/** Whoever follows a far-fetched suggestion erases the wrong column for good. */
function isSlipFor(typed: string, name: string): boolean {
  const slips = typed.length >= 6 ? 2 : typed.length >= 4 ? 1 : 0;
  return likenessOf(typed, name) !== undefined || distance(columnKey(typed), columnKey(name)) <= slips;
}

function leftOutHint({ data, entry }: Draft): string {
  if (!entry.releases.some(({ mapping }) => mapping)) return '';
  const downloads = join(cacheFolder(data), 'downloads');
  const but = existsSync(downloads) ? `, except in the downloaded sources in ${downloads}, which you may delete` : '';
  return ` A column that a mapping leaves out is not stored${but}.`;
}

function refuseToUnhide({ data, entry }: Draft, name: string): void {
  const withheld = entry.withheld ?? [];
  const owner = withheld.find((column) => amongWithheld([column], false)(name));
  if (owner) throw new InputError(`${quote(name)} is withheld as a part of ${quote(owner.name)}. Unhide that.`);
  // It is shown already, as after a run that was killed at its end.
  const shown = entry.releases.flatMap((release) => holdingsOf(releaseFile(data, entry.slug, release)).shown);
  if (shown.map(columnKey).includes(columnKey(name))) return;
  const names = withheld.map((column) => column.name);
  throw new InputError(`${entry.slug} withholds no column ${quote(name)}.${nearest(name, names)}`);
}

/** Gives each release that holds or shows other columns than it may a revised file. Gives the columns that have moved. */
export async function reviseReleases(draft: Draft, { signal, onProgress }: EditOptions): Promise<string[]> {
  const { data, entry, workspace } = draft;
  const moved = new Set<string>();
  const total = entry.releases.reduce((sum, { fields }) => sum + fields, 0);
  let done = 0;
  for (const release of entry.releases) {
    onProgress?.({ stage: 'writing', label: 'revising', done, total });
    done += release.fields;
    const source = releaseFile(data, entry.slug, release);
    const now = holdingsOf(source);
    const allowed = allowedHoldings(now, entry.withheld ?? [], release.mapping !== undefined);
    if (!allowed) continue;
    requireIntact(data, source);
    release.file = `${release.id}-${randomBytes(4).toString('hex')}`;
    const file = workspace.file(`${release.file}.gpkg`);
    await reviseRelease(source, file, allowed, signal);
    draft.files.set(releaseFile(data, entry.slug, release), file);
    for (const { name } of now.columns) {
      const isHeld = allowed.columns.some((column) => column.name === name);
      if (!isHeld || now.shown.includes(name) !== allowed.shown.includes(name)) moved.add(name);
    }
  }
  return [...moved];
}
