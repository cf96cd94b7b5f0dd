// What a new release takes over from its collection, and what it leaves there for the next.

import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { type About, writeReference } from '../fields/metadata.js';
import { amongWithheld, erasedOf } from '../fields/withheld.js';
import { move } from '../held-files.js';
import { parseMapping } from '../mapping/load.js';
import { currentRelease, releaseFile } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { StagedInfo } from '../store/release.js';
import { allowedHoldings, holdingsOf, reviseRelease } from '../store/withhold.js';
import {
  ABOUT_OPTIONS,
  ABOUT_PARTS,
  aboutOf,
  keptIfWhole,
  memoryOf,
  plain,
  rememberMapping,
  stillGiven,
} from './memory.js';
import type { MappingChoice } from './origin.js';
import type { Inheritance } from './report.js';

/** What holds in place of whatever the sources say. */
export function givenAbout({ data, before }: Draft, flags: About, { copy }: MappingChoice): About {
  return { ...stillGiven(memoryOf(data, before).given, keptIfWhole(data, before), copy), ...plain(flags) };
}

/** What holds where nothing else is said. */
export function standingAbout({ data, before }: Draft): About {
  return before ? plain(aboutOf(data, before.slug, currentRelease(before))) : {};
}

/** Takes the collection's hidden and erased columns out of a new release's file, and gives what is left. */
export async function withhold(
  { entry }: Draft,
  file: string,
  info: StagedInfo,
  mapped: boolean,
  signal: AbortSignal | undefined,
): Promise<StagedInfo> {
  const allowed = entry.withheld && allowedHoldings(holdingsOf(file), entry.withheld, mapped);
  if (!allowed) return info;
  const revised = await reviseRelease(file, `${file}.revised`, allowed, signal);
  move(`${file}.revised`, file);
  return revised;
}

export function newColumnsOf({ data, before }: Draft, { columns }: StagedInfo): string[] {
  if (!before) return [];
  const { shown } = holdingsOf(releaseFile(data, before.slug, currentRelease(before)));
  return columns.map(({ name }) => name).filter((name) => !shown.includes(name));
}

/** Where the text of the collection's mapping is lost, only its releases tell what that left out. */
export function refuseNewColumns(draft: Draft, info: StagedInfo, { how, copy }: MappingChoice): void {
  const { mapping } = memoryOf(draft.data, draft.before);
  if (!mapping || mapping.file || how === 'given' || how === 'dropped' || copy?.sha256 === mapping.sha256) return;
  const columns = newColumnsOf(draft, info);
  if (columns.length === 0) return;
  throw new InputError(
    `${draft.entry.slug} was made with the mapping ${mapping.name}, of which it has no copy. Without it, these columns would become public: ${columns.join(', ')}. Name the mapping with --mapping, or publish them with --no-mapping.`,
  );
}

/** A past season's mapping and description need not suit the next, so they are not kept. */
export function remember(draft: Draft, given: About, { how, copy }: MappingChoice, isCurrent: boolean): void {
  const memory = structuredClone(memoryOf(draft.data, draft.before));
  draft.entry.memory = memory;
  if (isCurrent) memory.given = given;
  if (isCurrent && how === 'dropped') delete memory.mapping;
  if (copy && (isCurrent || how === 'remembered')) rememberMapping(draft, memory, copy);
}

export interface Descriptions {
  flags: About;
  /** By the sources and the mapping. */
  stated: About;
}

/** `all` has the columns before any were withheld. */
export function inheritanceOf(
  draft: Draft,
  [all, info]: [StagedInfo, StagedInfo],
  { flags, stated }: Descriptions,
  { how, copy, notes = [] }: MappingChoice,
): Inheritance {
  const { data, before, entry } = draft;
  const published = info.about;
  const [standing, earlier] = [standingAbout(draft), memoryOf(data, before).mapping];
  const parts = ABOUT_PARTS.filter((part) => published[part] !== undefined);
  const mapped = how === 'remembered' && copy ? parseMapping(copy).data : {};
  const isRecalled = (part: keyof About): boolean =>
    ABOUT_OPTIONS[part] in mapped || !isDeepStrictEqual(stated[part], published[part]);
  const recalled = parts.filter((part) => !flags[part] && isRecalled(part));
  const withheld = all.columns.map(({ name }) => name).filter((name) => !info.columns.some((c) => c.name === name));
  const isErased = amongWithheld(erasedOf(entry.withheld ?? []), copy !== undefined);
  const [was, says, is] = [standing, stated, published].map(({ license }) => license && writeReference(license));
  return {
    recalled: [...(how === 'remembered' ? ['mapping'] : []), ...recalled.map((part) => ABOUT_OPTIONS[part])],
    remembers: [...(entry.memory?.mapping?.file ? ['mapping'] : []), ...parts.map((part) => ABOUT_OPTIONS[part])],
    mapping: copy?.name,
    droppedMapping: entry.memory?.mapping ? undefined : earlier?.name,
    memoryNotes: [
      ...notes,
      ...(how === 'none' && earlier ? [`There is no copy of the mapping ${earlier.name}, so none is used.`] : []),
      ...(!flags.license && says && says !== is
        ? [`The source states the licence ${says}. To take it, use --license.`]
        : []),
      ...(!flags.license && was && was !== is ? [`The licence was ${was}, and the source now states ${is}.`] : []),
    ],
    hidden: withheld.filter((name) => !isErased(name)),
    erased: withheld.filter(isErased),
    newlyWithheld: withheld.filter((name) => !amongWithheld(before?.withheld ?? [], copy !== undefined)(name)),
    newColumns: newColumnsOf(draft, info),
  };
}
