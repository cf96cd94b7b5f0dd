import { type Content, html, type Markup } from '../markup.js';
import { a, dct, foaf, geo, rdfs, skos } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site.js';
import { byPredicate, externalIri, type Iri, localName, localStart, type Term, type Triple } from '../rdf/terms.js';
import { href } from './layout.js';

const LABELS = [dct('title'), skos('prefLabel'), rdfs('label'), foaf('name')];

const PREDICATE_LABELS = new Map([
  [a, 'type'],
  [dct('isPartOf'), 'collection'],
  [geo('hasMetricArea'), 'area (m²)'],
  [geo('hasMetricPerimeterLength'), 'perimeter (m)'],
  [geo('asWKT'), 'as WKT'],
]);

export function labelIn(triples: Triple[] | undefined): string | undefined {
  const object = triples?.find(([, predicate]) => LABELS.includes(predicate))?.[2];
  return typeof object === 'object' ? object.value : undefined;
}

/** A link, unless the IRI is of a kind that a browser should not follow. */
export function link(site: Site, iri: string, label?: Content): Markup {
  const own = iri.startsWith(site.iris.base);
  const prefix = site.prefixes.get(iri.slice(0, localStart(iri as Iri)));
  const short = prefix ? `${prefix}:${localName(iri as Iri)}` : own ? iri.slice(site.iris.base.length) || iri : iri;
  const text = label ?? labelIn(site.subjects.get(iri as Iri)) ?? short;
  return own || externalIri(iri) ? html`<a href="${href(site.iris, iri)}">${text}</a>` : html`${text}`;
}

export function termHtml(site: Site, term: Term): Markup {
  if (typeof term === 'string') return link(site, term);
  if (term.value.length > 400)
    return html`<details><summary>${term.value.slice(0, 60)}…</summary><code>${term.value}</code></details>`;
  return term.language ? html`<span lang="${term.language}">${term.value}</span>` : html`${term.value}`;
}

/** One subject's triples as a list of labelled facts. */
export function facts(site: Site, triples: Triple[]): Markup {
  const rows = [...byPredicate(triples)].map(([predicate, objects]) => {
    const words = localName(predicate).replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
    const label = PREDICATE_LABELS.get(predicate) ?? labelIn(site.subjects.get(predicate)) ?? words;
    return html`<div><dt>${link(site, predicate, label)}</dt>${objects.map((object) => html`<dd>${termHtml(site, object)}</dd>`)}</div>\n`;
  });
  return html`<dl>${rows}</dl>`;
}
