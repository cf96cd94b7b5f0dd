import { LICENSE_GROUPS } from '../fields/licenses.js';
import { type Content, html, Markup } from '../markup.js';
import type { Vocabulary } from '../rdf/describe/registry.js';
import { skos } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { valuesOf } from '../rdf/terms.js';
import { RDF_FORMATS } from '../rdf/write/formats.js';
import { count, counted, day } from './format.js';
import { type Alternate, layout, to } from './layout.js';
import { columns, factList, reuse, section, table } from './parts.js';
import { folded, matcherFor } from './search.js';
import { licenseHtml, link } from './terms.js';

export type RegistryFilter = Partial<Record<'q' | 'status' | 'license', string>>;

const texts = new WeakMap<Vocabulary, string>();

function textOf(vocabulary: Vocabulary): string {
  const { slug, title, description, current } = vocabulary;
  if (!texts.has(vocabulary))
    texts.set(
      vocabulary,
      folded([slug, title, description?.text, ...valuesOf(current.triples(), skos('prefLabel'))].join(' ')),
    );
  return texts.get(vocabulary)!;
}

export function searchRegistry({ registry }: Site, { q, status, license }: RegistryFilter): Vocabulary[] {
  const matches = matcherFor(q?.slice(0, 300) ?? '');
  return [...registry.values()]
    .filter(
      ({ current, licenseGroup }) =>
        (status ?? current.status) === current.status && (license ?? licenseGroup) === licenseGroup,
    )
    .filter((vocabulary) => q === undefined || matches(textOf(vocabulary)))
    .sort((a, b) => a.title.localeCompare(b.title, 'en'));
}

function choice(label: string, name: keyof RegistryFilter, values: readonly string[], filter: RegistryFilter): Content {
  const options = values.map((value) => html`<option${value === filter[name] && ' selected'}>${value}</option>`);
  return html`<label>${label} <select name="${name}"><option value="">any</option>${options}</select></label>`;
}

export function registryPage(site: Site, filter: RegistryFilter, found: Vocabulary[], alternates: Alternate[]): Markup {
  const cards = found.map(
    ({ iri, title, description, license, current }) => html`<li><h2>${link(site, iri, title)}</h2>
${description && html`<p class="clamp">${description.text}</p>`}
<p class="meta"><strong>${counted(current.concepts, 'concept')}</strong> · ${current.status} · Licence: ${licenseHtml(site, license)}</p></li>`,
  );
  const content = [
    html`<form class="filter" action="${to(site, 'vocabularies')}"><label>Words <input name="q" value="${filter.q}"></label>
${choice('Status', 'status', ['published', 'deprecated'], filter)}${choice('Licence', 'license', LICENSE_GROUPS, filter)}<button>Filter</button></form>`,
    found.length > 0 ? html`<ul class="cards">${cards}</ul>` : html`<p class="notice">No vocabulary matches.</p>`,
  ];
  return layout(site, {
    title: 'Vocabularies',
    kind: 'Vocabularies',
    trail: [],
    lead: 'The lists of crops and other codes that give the data its meaning.',
    content,
    alternates,
  });
}

export function vocabularyPage(site: Site, vocabulary: Vocabulary, alternates: Alternate[]): Markup {
  const { iri, title, description, license, licenseGroup, versions, current } = vocabulary;
  const rows = versions
    .toReversed()
    .map((version) => [
      link(site, version.iri, version.label),
      version === current ? `${version.status}, current` : version.status,
      version.created && day(version.created.slice(0, 10)),
      count(version.concepts),
      RDF_FORMATS.map(({ extension, label }) => html`${link(site, `${version.iri}.${extension}`, label)} `),
    ]);
  const facts = factList([
    ['Concepts', link(site, current.iri, `Browse all ${count(current.concepts)}`)],
    ['Status', current.status],
    ['Licence', [licenseHtml(site, license), license && ` (${licenseGroup})`]],
    ['Graph in SPARQL', html`<code>${current.graph}</code>`],
  ]);
  const content = [
    current.status === 'deprecated' &&
      html`<p class="notice">This vocabulary is deprecated. Its addresses keep working, but do not use it for new data.</p>`,
    // It was sanitised when it was added.
    description && html`<div class="lead">${new Markup(description.html)}</div>`,
    columns(section('Facts', facts), reuse(site, iri, alternates)),
    section('Versions', table('Versions', ['Version', 'Status', 'Added', '#Concepts', 'Download'], rows)),
  ];
  return layout(site, {
    title,
    kind: 'Vocabulary',
    trail: [['Vocabularies', site.iris.at('vocabularies')]],
    content,
    alternates,
  });
}
