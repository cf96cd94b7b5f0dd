import { isDeepStrictEqual } from 'node:util';
import type { About } from '../fields/metadata.js';
import { ABOUT_OPTIONS, ABOUT_PARTS, aboutOf, plain } from '../ingest/memory.js';
import { aboutFrom } from '../ingest/options.js';
import { currentRelease } from '../store/catalogue.js';
import type { Draft } from '../store/draft.js';
import type { ReleaseEntry } from '../store/format.js';
import type { EditOptions } from './options.js';

/**
 * Corrects the description of one release, or else of the current one and of those that said the same or nothing. A past
 * release that had another licence keeps it.
 */
export function describe({ data, entry }: Draft, options: EditOptions, only: ReleaseEntry | undefined): void {
  const parts = ABOUT_PARTS.filter((part) => options[ABOUT_OPTIONS[part]] !== undefined);
  if (parts.length === 0) return;
  const [said, current] = [aboutFrom(options), currentRelease(entry)];
  const withParts = (about: About, some: (keyof About)[]): About =>
    plain({ ...about, ...Object.fromEntries(some.map((part) => [part, said[part]])) });
  const mistaken = aboutOf(data, entry.slug, only ?? current);
  for (const release of only ? [only] : entry.releases) {
    const about = aboutOf(data, entry.slug, release);
    const own = parts.filter((part) => about[part] === undefined || isDeepStrictEqual(about[part], mistaken[part]));
    if (isDeepStrictEqual(about, withParts(about, own))) continue;
    release.about = withParts(about, own);
    forgetInput(release);
  }
  if ((only ?? current) === current) entry.memory!.given = withParts(entry.memory!.given, parts);
}

/** The same input would now give another release, so an ingest must read it again. */
export function forgetInput(release: ReleaseEntry): void {
  release.input.digest = '';
}
