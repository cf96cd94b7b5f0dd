import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import type { Vocabulary } from '../rdf/describe/registry.js';
import { HCAT_SCHEME } from '../rdf/lift/rules.js';
import { a, skos } from '../rdf/namespaces.js';
import { hierarchyOf, type Use } from '../rdf/site/hierarchy.js';
import type { Site } from '../rdf/site/site.js';
import { sum } from '../rdf/site/void.js';
import { bySubject, type Iri, localName, type Triple, valuesOf } from '../rdf/terms.js';
import { type Found, fieldTable } from './crops.js';
import { count, hectares } from './format.js';
import { type Alternate, layout, to } from './layout.js';
import { boundsOf, layerOf, map } from './map.js';
import { columns, factList, figures, lines, reuse, section, table } from './parts.js';
import { leadIn } from './resource.js';
import { facts, labelIn, link } from './terms.js';

const EXAMPLES = 10;
const MAX_LISTED = 2000;

const MATCHES = {
  exactMatch: 'The same as',
  closeMatch: 'Close to',
  broadMatch: 'A kind of',
  narrowMatch: 'Includes',
  relatedMatch: 'Related to',
};
const SHOWN_APART = [a, ...['broader', 'narrower', ...Object.keys(MATCHES)].map(skos)];

function total(uses: Use[], measure: 'fields' | 'area'): number {
  return sum(uses.flatMap(({ codes }) => codes.map((code) => code[measure])));
}

export function conceptPage(site: Site, triples: Triple[], alternates: Alternate[]): Markup {
  const subject = triples[0]![0];
  const uses = hierarchyOf(site).uses(subject);
  const crops = uses.filter(({ column }) => column === 'crop:code' || column === 'hcat:code');
  const [scheme] = valuesOf(triples, skos('inScheme')) as Iri[];
  const content = [
    uses.length > 0 &&
      figures([
        ['Fields', count(total(uses, 'fields'))],
        ['Area', hectares(total(uses, 'area'))],
      ]),
    crops.length > 0 && usesMap(site, crops),
    columns(
      [
        section(
          'Facts',
          facts(
            site,
            triples.filter(([, predicate]) => !SHOWN_APART.includes(predicate)),
          ),
        ),
        tree(site, subject),
      ],
      [matches(site, subject), reuse(site, subject, alternates)],
    ),
    uses.length > 0 &&
      columns(
        section('By collection', usesTable(site, uses)),
        crops.length > 0 && section('Some of its fields', examples(site, crops)),
      ),
  ];
  return layout(site, {
    title: labelIn(triples) ?? localName(subject),
    kind: 'Concept',
    trail: scheme?.startsWith(site.iris.base)
      ? [[labelIn(site.subjects.get(scheme)) ?? localName(scheme), scheme]]
      : [['Vocabularies', site.iris.at('vocabularies')]],
    lead: leadIn(triples),
    content,
    alternates,
  });
}

/** The concepts above it, itself, and those just below. */
function tree(site: Site, subject: Iri): Content {
  const { linked, uses } = hierarchyOf(site);
  const line = new Set([subject]);
  for (const each of line)
    for (const parent of linked(each, 'broader').slice(0, line.size < 30 ? 1 : 0)) line.add(parent);
  const children = linked(subject, 'narrower')
    .slice(0, MAX_LISTED)
    .map((child) => {
      const area = total(uses(child), 'area');
      return html`<li>${link(site, child)}${area > 0 && html` <span class="hint">${hectares(area)}</span>`}</li>`;
    });
  if (line.size + children.length === 1) return undefined;
  const nested = [...line].reduce<Content>(
    (below, each) =>
      html`<ul><li>${each === subject ? html`<strong>${labelIn(site.subjects.get(each))}</strong>` : link(site, each)}${below}</li></ul>`,
    children.length > 0 && html`<ul>${children}</ul>`,
  );
  return section('In its tree', html`<div class="tree">${nested}</div>`);
}

function matches(site: Site, subject: Iri): Content {
  const { linked } = hierarchyOf(site);
  const fromHcat = subject.startsWith(site.iris.concept(HCAT_SCHEME, ''));
  const listOf = (other: Iri): string | undefined =>
    other.includes('/agrovoc/')
      ? `AGROVOC${fromHcat ? ', model-labelled' : ''}`
      : labelIn(site.subjects.get(valuesOf(site.subjects.get(other), skos('inScheme'))[0] as Iri));
  const rows = Object.entries(MATCHES).map(([relation, label]): [string, Content] => [
    label,
    lines(
      linked(subject, relation)
        .slice(0, MAX_LISTED)
        .map((other) => html`${link(site, other)} <span class="hint">${listOf(other)}</span>`),
    ),
  ]);
  return linked(subject, ...Object.keys(MATCHES)).length > 0 && section('Matches', factList(rows));
}

/** A map's fields carry the collection's own crop codes, if it has any. */
function usesMap(site: Site, uses: Use[]): Content {
  const layers = uses.map(({ collection, column, codes }) => {
    const wanted = codes.map(({ code }) => code);
    const own = collection.release.info.crops.filter(
      ({ hcat }) => column === 'hcat:code' && hcat.some((code) => wanted.includes(code)),
    );
    return layerOf(site, collection, [...wanted, ...own.map(({ code }) => code)]);
  });
  return map(
    site,
    { layers, bounds: boundsOf(uses.map(({ collection }) => collection.release.info.extent)) },
    undefined,
  );
}

function usesTable(site: Site, uses: Use[]): Markup {
  const rows = uses.map((use) => {
    const { collection, column, codes } = use;
    const code = codes.length === 1 ? codes[0]!.code : undefined;
    const list =
      code !== undefined && column !== 'crop:code'
        ? to(site, `features/collections/${collection.slug}/items`, { [column]: code })
        : `${to(site, `doc/collection/${collection.slug}.html`, { crop: code })}#fields`;
    return [
      html`<a href="${list}">${titleOf(collection)}</a>`,
      count(total([use], 'fields')),
      hectares(total([use], 'area')),
    ];
  });
  return table('Fields by collection', ['Collection', '#Fields', '#Area'], rows);
}

function examples(site: Site, uses: Use[]): Markup {
  const found = uses.slice(0, EXAMPLES).flatMap(({ collection, column, codes }) => {
    const values = codes.map(({ code }) => (column === 'hcat:code' ? Number(code) : code));
    return collection.release
      .where(`${column === 'hcat:code' ? 'hcat' : 'crop'} IN (SELECT value FROM json_each(?)) LIMIT ?`, [
        JSON.stringify(values),
        Math.ceil(EXAMPLES / uses.length),
      ])
      .map((field): Found => [collection, field]);
  });
  return fieldTable(site, found, uses.length > 1);
}

/** The concepts of a scheme, or of a version of a vocabulary. */
export function schemePage(
  site: Site,
  vocabulary: Vocabulary,
  subject: Iri,
  triples: Triple[],
  alternates: Alternate[],
): Markup {
  const subjects = bySubject(triples);
  const own = (subjects.get(subject) ?? []).filter(([, predicate]) => ![a, skos('hasTopConcept')].includes(predicate));
  const concepts = [...subjects].filter(([, its]) => valuesOf(its, a).includes(skos('Concept')));
  const listed = concepts.slice(0, MAX_LISTED).map(([iri, its]) => ({ iri, its, uses: hierarchyOf(site).uses(iri) }));
  const [used, defined] = [listed.some(({ uses }) => uses.length > 0), listed.some(({ its }) => leadIn(its))];
  const rows = listed.map(({ iri, its, uses }) => [
    link(site, iri, labelIn(its)),
    valuesOf(its, skos('notation'))[0],
    ...(defined ? [leadIn(its)] : []),
    ...(used
      ? [uses.length > 0 && count(total(uses, 'fields')), uses.length > 0 && hectares(total(uses, 'area'))]
      : []),
  ]);
  const content = [
    section(
      'Concepts',
      table(
        'Concepts',
        ['Name', 'Code', ...(defined ? ['Definition'] : []), ...(used ? ['#Fields', '#Area'] : [])],
        rows,
      ),
    ),
    concepts.length > rows.length && html`<p class="notice">The other formats have all ${count(concepts.length)}.</p>`,
    columns(section('Facts', facts(site, own)), reuse(site, subject, alternates)),
  ];
  const trail: [string, string][] = [
    ['Vocabularies', site.iris.at('vocabularies')],
    [vocabulary.title, vocabulary.iri],
  ];
  return layout(site, {
    title: vocabulary.title,
    kind: 'Concepts',
    trail,
    lead: vocabulary.description?.text,
    content,
    alternates,
  });
}
