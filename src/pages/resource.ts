import { extentOf } from '../geo/antimeridian.js';
import type { Shape } from '../geo/shape.js';
import { type Content, html, type Markup } from '../markup.js';
import { a, dct, rdfs, skos } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { bySubject, type Iri, localName, type Triple, valuesOf } from '../rdf/terms.js';
import { count } from './format.js';
import { type Alternate, layout } from './layout.js';
import { layerOf, map, mapFeature, unwrapped } from './map.js';
import { columns, reuse, section } from './parts.js';
import { sketch } from './sketch.js';
import { facts, labelIn } from './terms.js';

const MAX_SUBJECTS = 500;
const MAX_DRAWN_COLLECTIONS = 12;

/** The page of any resource: its own facts, its shape if it has one, and then each other subject in its document. */
export function resourcePage(
  site: Site,
  subject: Iri,
  triples: Triple[],
  alternates: Alternate[],
  shape?: Shape,
): Markup {
  const subjects = bySubject(triples);
  const own = subjects.get(subject) ?? [];
  subjects.delete(subject);
  const [type] = valuesOf(own, a) as Iri[];
  const others = [...subjects]
    .slice(0, MAX_SUBJECTS)
    .map(
      ([other, its]) =>
        html`<li${other.startsWith(`${subject}#`) && html` id="${localName(other)}"`}><h3>${labelIn(its) ?? localName(other)}</h3>${facts(site, its)}</li>\n`,
    );
  const rest = subjects.size - others.length;
  const content = [
    columns(section('Facts', facts(site, own)), [shape && shapeMap(site, shape), reuse(site, subject, alternates)]),
    others.length > 0 && section('Described with it', html`<ul class="cards wide">${others}</ul>`),
    rest > 0 && html`<p class="notice">The other formats have ${count(rest)} more.</p>`,
  ];
  return layout(site, {
    title: labelIn(own) ?? localName(subject),
    kind: type && (labelIn(site.subjects.get(type)) ?? localName(type)),
    trail: [],
    lead: leadIn(own),
    content,
    alternates,
  });
}

export function leadIn(triples: Triple[]): string | undefined {
  return [dct('description'), skos('definition'), rdfs('comment')].flatMap((predicate) =>
    valuesOf(triples, predicate),
  )[0];
}

export function shapeMap(site: Site, shape: Shape): Content {
  const box = extentOf(shape);
  const layers = [...site.collections.values()]
    .filter(({ release }) => release.boxesIn(box, 1).length > 0)
    .slice(0, MAX_DRAWN_COLLECTIONS)
    .map((collection) => layerOf(site, collection));
  const standIn = sketch('Its shape, north up', box, [{ shape, colour: 'chosen plain' }]);
  return map(site, { bounds: unwrapped(box), layers, features: [mapFeature(shape)] }, standIn);
}
