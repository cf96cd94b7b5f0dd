import { html, type Markup } from '../markup.js';
import type { Site } from '../rdf/site.js';
import { bySubject, type Iri, localName, type Triple } from '../rdf/terms.js';
import { type Alternate, layout } from './layout.js';
import { facts, labelIn } from './terms.js';

/** The page of any resource: its own facts, then those of each other subject in its document. */
export function resourcePage(site: Site, subject: Iri, triples: Triple[], alternates: Alternate[]): Markup {
  const title = labelIn(triples.filter(([other]) => other === subject)) ?? localName(subject);
  return layout(site.iris, title, [uri(subject), sections(site, subject, triples)], alternates);
}

export function uri(subject: Iri): Markup {
  return html`<p class="uri"><code>${subject}</code></p>`;
}

export function sections(site: Site, subject: Iri, triples: Triple[]): Markup[] {
  return [...bySubject(triples)].map(([other, own]) =>
    other === subject
      ? facts(site, own)
      : html`<section id="${localName(other)}"><h2>${labelIn(own) ?? localName(other)}</h2>${facts(site, own)}</section>\n`,
  );
}
