import { html, type Markup } from '../markup.js';
import { a, owl, rdfs } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { bySubject, type Iri, localName, type Triple, valuesOf } from '../rdf/terms.js';
import { type Alternate, layout } from './layout.js';
import { chips, reuse, section } from './parts.js';
import { leadIn } from './resource.js';
import { facts, labelIn } from './terms.js';

const SAID_ABOVE = [a, rdfs('label'), rdfs('comment'), rdfs('isDefinedBy')];

/** A document that defines classes and properties. `prefix` is what queries and Turtle call its namespace. */
export function ontologyPage(
  site: Site,
  subject: Iri,
  prefix: string,
  triples: Triple[],
  alternates: Alternate[],
): Markup {
  const terms = bySubject(triples);
  const own = terms.get(subject) ?? [];
  terms.delete(subject);
  const group = (heading: string, classes: boolean): Markup | false => {
    const chosen = [...terms].filter(([, its]) => valuesOf(its, a).includes(owl('Class')) === classes);
    const cards = chosen.map(
      ([
        term,
        its,
      ]) => html`<li id="${localName(term)}"><h3>${labelIn(its)} <code>${prefix}:${localName(term)}</code></h3>
<p>${leadIn(its)}</p>${facts(
        site,
        its.filter(([, predicate]) => !SAID_ABOVE.includes(predicate)),
      )}</li>\n`,
    );
    const index = chips(chosen.map(([term, its]) => [labelIn(its), `#${localName(term)}`]));
    return (
      chosen.length > 0 && section(heading, [chosen.length > 6 && index, html`<ul class="cards wide">${cards}</ul>`])
    );
  };
  const content = [
    group('Kinds of thing', true),
    group('Properties', false),
    terms.size === 0 && html`<p class="notice">It defines no terms.</p>`,
    reuse(site, subject, alternates),
  ];
  return layout(site, {
    title: labelIn(own) ?? prefix,
    kind: 'Terms',
    trail: [],
    lead: leadIn(own),
    content,
    alternates,
  });
}
