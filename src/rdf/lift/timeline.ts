// The triples of a timeline. Their terms are used nowhere else, so a query that ignores time does not meet them.
import type { Cultivation, Succession, TimelineInfo } from '../../store/timeline.js';
import { fragment, type Iris } from '../iris.js';
import { double, integer } from '../literals.js';
import { a, dct } from '../namespaces.js';
import { describe, type Iri, type Triple } from '../terms.js';
import { cropScheme, HCAT_SCHEME } from './rules.js';

export function cultivationTriples(iris: Iris, slug: string, { id, season, crop, hcat, share }: Cultivation): Triple[] {
  const field = iris.field(slug, id);
  const self = fragment(field, String(season));
  return [
    [field, iris.fg('cultivation'), self],
    ...describe(
      self,
      [a, iris.fg('Cultivation')],
      [iris.fg('season'), integer(season)],
      [iris.fg('grew'), crop === undefined ? undefined : iris.concept(cropScheme(slug), crop)],
      [iris.fg('grewClass'), hcat === undefined ? undefined : iris.concept(HCAT_SCHEME, hcat)],
      [iris.fg('share'), double(share)],
    ),
  ];
}

export function successionTriples(iris: Iris, slug: string, { from, to }: Succession): Triple[] {
  const [retired, successor] = [iris.field(slug, from), iris.field(slug, to)];
  return [
    [retired, dct('isReplacedBy'), successor],
    [successor, dct('replaces'), retired],
  ];
}

/** How many triples a timeline gives for each predicate. */
export function countTimeline(iris: Iris, { seasons, successions }: TimelineInfo): [Iri, number][] {
  const total = (name: 'cultivations' | 'crops' | 'classes'): number =>
    seasons.reduce((sum, season) => sum + season[name], 0);
  const each = [iris.fg('cultivation'), a, iris.fg('season'), iris.fg('share')];
  const counts: [Iri, number][] = [
    ...each.map((predicate): [Iri, number] => [predicate, total('cultivations')]),
    [iris.fg('grew'), total('crops')],
    [iris.fg('grewClass'), total('classes')],
    [dct('isReplacedBy'), successions],
    [dct('replaces'), successions],
  ];
  return counts.filter(([, count]) => count > 0);
}
