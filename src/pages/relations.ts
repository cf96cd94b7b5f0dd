// How a field stands to its own past, and to the fields of other collections.
import { isDeepStrictEqual } from 'node:util';
import type { Field } from '../fields/field.js';
import { type Content, html } from '../markup.js';
import { encodeSegment } from '../rdf/iris.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import type { LinkKind, ReleaseEntry } from '../store/format.js';
import { historyOf, publishedReleases } from '../store/history.js';
import { day, hectares, percent } from './format.js';
import { to } from './layout.js';
import { lines, section, table } from './parts.js';
import { link } from './terms.js';

const MAX_SHOWN = 50;

const EVENTS = { added: 'Added', changed: 'Changed', retired: 'Retired' };

/** As seen from the first collection, and from the second. */
const RELATIONS: Record<LinkKind, [string, string]> = {
  same: ['The same land as', 'The same land as'],
  split: ['Split into', 'Split from'],
  merged: ['Merged into', 'Merged from'],
  overlapping: ['Overlaps', 'Overlaps'],
};

function differences(before: Field, after: Field): Content {
  const shown = (value: unknown): string =>
    value === undefined ? 'none' : typeof value === 'object' ? '…' : String(value).slice(0, 60);
  const names = Object.keys({ ...before.properties, ...after.properties }).filter(
    (name) => !isDeepStrictEqual(before.properties[name], after.properties[name]),
  );
  const [was, is] = [before, after].map(({ area }) => hectares(area ?? 0));
  return lines([
    ...(before.identifier === after.identifier
      ? []
      : [`Id: ${shown(before.identifier)} to ${shown(after.identifier)}`]),
    ...(before.boundary === after.boundary ? [] : [was === is ? 'Shape: redrawn' : `Shape: ${was} to ${is}`]),
    ...names
      .slice(0, MAX_SHOWN)
      .map((name) => `${name}: ${shown(before.properties[name])} to ${shown(after.properties[name])}`),
  ]);
}

/** A release by its day, and by its season if it has one. */
export function whenOf({ created, season }: ReleaseEntry): string {
  const when = day(created.slice(0, 10));
  return season === undefined ? when : `season ${season}, published ${when}`;
}

export function historySection(site: Site, collection: PublishedCollection, id: string): Content {
  if (publishedReleases(collection).length === 1) return undefined;
  const events = historyOf(collection, id);
  const rows = events.map(({ kind, entry, field }, i) => [
    link(site, site.iris.release(collection.slug, entry.id), whenOf(entry)),
    kind === 'retired'
      ? EVENTS[kind]
      : html`<a href="${to(site, `memento/${collection.slug}/${entry.id}/${encodeSegment(id)}.html`)}">${EVENTS[kind]}</a>`,
    kind === 'changed' && differences(events[i - 1]!.field, field),
  ]);
  return section('History', table('History', ['Release', 'Event', 'What changed'], rows.reverse()));
}

export function linksSection(site: Site, { slug }: PublishedCollection, { id }: Field): Content {
  const rows = [...site.folder.linksets.values()].flatMap((linkset) => {
    const { from, to: target } = linkset.entry;
    if (!linkset.current || ![from.slug, target.slug].includes(slug)) return [];
    const first = from.slug === slug;
    return linkset
      .by(first ? 'source' : 'target', id)
      .slice(0, MAX_SHOWN)
      .map((found) => {
        const [other, otherId, share] = first
          ? [target.slug, found.to, found.fromShare]
          : [from.slug, found.from, found.toShare];
        return [
          RELATIONS[found.kind][first ? 0 : 1],
          [link(site, site.iris.field(other, otherId), otherId), ' in ', link(site, site.iris.collection(other))],
          link(site, site.iris.link(linkset.slug, found.key), percent(share)),
        ];
      });
  });
  return (
    rows.length > 0 &&
    section('In other collections', table('Links', ['Relation', 'Field', '#Share of this field'], rows))
  );
}
