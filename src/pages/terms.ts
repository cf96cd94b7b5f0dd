import type { Reference } from '../fields/metadata.js';
import { type Content, html, type Markup } from '../markup.js';
import { licenseIri } from '../rdf/licenses.js';
import { DATATYPES } from '../rdf/literals.js';
import { a, dct, foaf, geo, rdfs, skos } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { byPredicate, externalIri, type Iri, localName, localStart, type Term, type Triple } from '../rdf/terms.js';
import { asWords, day, hectares, metres } from './format.js';
import { href, to } from './layout.js';
import { factList, lines, type Row } from './parts.js';

const LABELS = [dct('title'), skos('prefLabel'), rdfs('label'), foaf('name')];

const PREDICATE_LABELS = new Map([
  [a, 'type'],
  [dct('isPartOf'), 'collection'],
  [geo('hasMetricArea'), 'area'],
  [geo('hasMetricPerimeterLength'), 'perimeter'],
  [geo('asWKT'), 'as WKT'],
  [skos('prefLabel'), 'name'],
  [skos('altLabel'), 'other name'],
  [skos('notation'), 'code'],
]);

/** The label in English, or else the first. */
export function labelIn(triples: Triple[] | undefined): string | undefined {
  const labels = (triples ?? []).flatMap(([, predicate, object]) =>
    LABELS.includes(predicate) && typeof object === 'object' ? [object] : [],
  );
  const label = labels.find(({ language }) => language === 'en') ?? labels[0];
  return label && (triples!.some(([, , object]) => object === skos('Concept')) ? asWords(label.value) : label.value);
}

/** A link, unless the IRI is of a kind that a browser should not follow. */
export function link(site: Site, iri: string, label?: Content): Markup {
  const own = iri.startsWith(site.iris.base);
  const prefix = site.prefixes.get(iri.slice(0, localStart(iri as Iri)));
  const short = prefix ? `${prefix}:${localName(iri as Iri)}` : own ? iri.slice(site.iris.base.length) || iri : iri;
  const text = label ?? labelIn(site.subjects.get(iri as Iri)) ?? short;
  if (!own && site.subjects.get(iri as Iri)?.some(([, , object]) => object === skos('Concept')))
    return html`<a href="${to(site, 'concept', { iri })}">${text}</a>`;
  return own || externalIri(iri) ? html`<a href="${href(site, iri)}">${text}</a>` : html`${text}`;
}

export function referenceHtml(site: Site, { name, url }: Reference): Content {
  return url === undefined ? name : link(site, url, name);
}

export function licenseHtml(site: Site, license: Reference | undefined): Content {
  return license ? referenceHtml(site, { name: license.name, url: licenseIri(license) ?? license.url }) : 'Not stated';
}

export function longText(value: string, kind = 'long'): Markup {
  return html`<details class="${kind}"><summary>${value.slice(0, 40)}…</summary><code>${value}</code></details>`;
}

function termHtml(site: Site, predicate: Iri, term: Term): Content {
  if (typeof term === 'string') return link(site, term);
  const { value, datatype, language } = term;
  const { fg } = site.iris;
  if ([geo('hasMetricArea'), fg('statedArea'), fg('totalArea')].includes(predicate)) return hectares(Number(value));
  if ([geo('hasMetricPerimeterLength'), fg('statedPerimeter')].includes(predicate)) return metres(Number(value));
  if (datatype === DATATYPES.date || datatype === DATATYPES['date-time']) return day(value);
  if (datatype === DATATYPES.boolean) return value === 'true' ? 'Yes' : 'No';
  if (value.length > (datatype === DATATYPES.string || language ? 2000 : 120)) return longText(value);
  return language ? html`<span lang="${language}">${value}</span>` : value;
}

/** One subject's triples as labelled facts. */
export function factRows(site: Site, triples: Triple[]): Row[] {
  return [...byPredicate(triples)].map(([predicate, objects]) => {
    const words = localName(predicate).replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
    const label = PREDICATE_LABELS.get(predicate) ?? labelIn(site.subjects.get(predicate)) ?? words;
    return [link(site, predicate, label), lines(objects.map((object) => termHtml(site, predicate, object)))];
  });
}

export function facts(site: Site, triples: Triple[]): Markup {
  return factList(factRows(site, triples));
}
