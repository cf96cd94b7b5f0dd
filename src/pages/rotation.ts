// What grew on a field's land, and which fields had that land before and after it.
import type { Field } from '../fields/field.js';
import { type Content, html } from '../markup.js';
import { cropScheme, HCAT_SCHEME } from '../rdf/lift/rules.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { seasonsOf } from '../store/catalogue.js';
import type { ReleaseEntry } from '../store/format.js';
import { publishedReleases } from '../store/history.js';
import type { Cultivation, SuccessionKind } from '../store/timeline.js';
import { cropsOf, swatch } from './crops.js';
import { asWords, percent } from './format.js';
import { section, table } from './parts.js';
import { link } from './terms.js';

const MAX_SHOWN = 200;

/** As seen from the retired field, and from its successor. */
const RELATIONS: Record<SuccessionKind, [string, string]> = {
  split: ['Split into', 'Split from'],
  merged: ['Merged into', 'Merged from'],
  reshaped: ['Replaced by', 'Replaces'],
};

export function rotationSection(site: Site, collection: PublishedCollection, { fid }: Field): Content {
  const cultivations = collection.timeline?.cultivationsOf(fid) ?? [];
  if (cultivations.length === 0) return undefined;
  const rows = [...seasonsOf(collection.history)].map(([season, entry]) => {
    const found = cultivations.find((cultivation) => cultivation.season === season);
    return [
      link(site, site.iris.season(collection.slug, season), String(season)),
      found ? cropIn(site, collection, entry, found) : 'None recorded',
      found && percent(found.share),
    ];
  });
  return section('Crop rotation', table('Crop rotation', ['Season', 'Crop', '#Share of this field'], rows.reverse()));
}

/** The name is that season's own, since a code may change its meaning. The colour is the one on today's map. */
function cropIn(
  site: Site,
  collection: PublishedCollection,
  entry: ReleaseEntry,
  { crop, hcat }: Cultivation,
): Content {
  const { info } = collection.open(entry);
  const [code, scheme, totals] =
    crop === undefined ? [hcat!, HCAT_SCHEME, info.hcat] : [crop, cropScheme(collection.slug), info.crops];
  const { name, englishName } = totals.find((total) => total.code === code) ?? {};
  const today = cropsOf(site, collection).get(code);
  const label = asWords(englishName ?? name ?? today?.label ?? code);
  return [swatch(today?.colour ?? 'other'), link(site, site.iris.concept(scheme, code), label)];
}

/** `collection` is as it is now. */
export function lineageSection(site: Site, collection: PublishedCollection, id: string): Content {
  const { slug, timeline } = collection;
  if (!timeline) return undefined;
  const releases = publishedReleases(collection);
  const row = (relation: string, other: string, share: number): Content[] => {
    const last = releases.findLast((entry) => collection.open(entry).field(other))!;
    const until = last !== releases.at(-1) && html` (${last.season ? `until ${last.season}` : 'retired'})`;
    const { identifier } = collection.open(last).field(other)!;
    return [relation, [link(site, site.iris.field(slug, other), identifier), until], percent(share)];
  };
  const [after, before] = (['source', 'target'] as const).map((end) => timeline.successionsBy(end, id));
  const rows = [
    ...after!.slice(0, MAX_SHOWN).map(({ kind, to, fromShare }) => row(RELATIONS[kind][0], to, fromShare)),
    ...before!.slice(0, MAX_SHOWN).map(({ kind, from, toShare }) => row(RELATIONS[kind][1], from, toShare)),
  ];
  const total = after!.length + before!.length;
  return (
    total > 0 &&
    section('Before and after', [
      table('Before and after', ['Relation', 'Field', '#Share of this field'], rows),
      total > rows.length && html`<p class="hint">${rows.length} of ${total} are shown. The field's data has all.</p>`,
    ])
  );
}
