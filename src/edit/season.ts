import type { CollectionEntry, ReleaseEntry } from '../store/format.js';

/** Names a release's season. It moves no further than the order of seasons needs, so it keeps its place among those without. */
export function setSeason({ releases }: CollectionEntry, release: ReleaseEntry, season: number): void {
  const was = releases.indexOf(release);
  releases.splice(was, 1);
  release.season = season;
  const isBefore = (other: ReleaseEntry): boolean =>
    other.season! < season || (other.season === season && other.created < release.created);
  const first = releases.findLastIndex(isBefore) + 1;
  const last = releases.findIndex((other) => other.season !== undefined && !isBefore(other));
  releases.splice(Math.max(first, last < 0 ? was : Math.min(was, last)), 0, release);
}

/** Only one release stands for a season, so the others drop out of the rotations. */
export function sharedSeason({ releases }: CollectionEntry, { season }: ReleaseEntry): string[] {
  const ids = releases.filter((other) => other.season === season && !other.withdrawn).map(({ id }) => id);
  return ids.length > 1 ? [`${ids.join(' and ')} have the season ${season}, and only the last of them counts.`] : [];
}
