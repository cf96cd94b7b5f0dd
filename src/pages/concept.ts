import type { CropTotal } from '../fields/summary.js';
import { type Content, html, type Markup } from '../markup.js';
import { sum } from '../rdf/catalogue.js';
import { titleOf } from '../rdf/collection.js';
import { cropScheme, HCAT_SCHEME } from '../rdf/lift.js';
import { a, skos } from '../rdf/namespaces.js';
import type { PublishedCollection, Site } from '../rdf/site.js';
import { bySubject, type Iri, localName, type Triple } from '../rdf/terms.js';
import { type Found, fieldTable } from './crops.js';
import { count, hectares } from './format.js';
import { type Alternate, layout, to } from './layout.js';
import { boundsOf, layerOf, map } from './map.js';
import { columns, figures, reuse, section, table } from './parts.js';
import { leadIn } from './resource.js';
import { facts, labelIn, link, valuesOf } from './terms.js';

const EXAMPLES = 10;
const MAX_LISTED = 2000;

/** The crops of one collection that a concept covers. */
interface Use {
  collection: PublishedCollection;
  /** The column of the release that holds their codes. */
  column: 'crop' | 'hcat';
  crops: CropTotal[];
}

function usesOf(site: Site, scheme: string, code: string): Use[] {
  const uses = [...site.collections.values()].map((collection): Use => {
    const { crops, hcat } = collection.release.info;
    if (scheme === HCAT_SCHEME) return { collection, column: 'hcat', crops: hcat.filter((used) => used.code === code) };
    const own = scheme === cropScheme(collection.slug) ? crops : [];
    const iri = site.iris.concept(scheme, code);
    return { collection, column: 'crop', crops: own.filter((used) => site.iris.concept(scheme, used.code) === iri) };
  });
  return uses.filter(({ crops }) => crops.length > 0);
}

function total(uses: Use[], measure: 'fields' | 'area'): number {
  return sum(uses.flatMap(({ crops }) => crops.map((crop) => crop[measure])));
}

export function conceptPage(
  site: Site,
  scheme: string,
  code: string,
  triples: Triple[],
  alternates: Alternate[],
): Markup {
  const subject = triples[0]![0];
  const uses = usesOf(site, scheme, code);
  const content = [
    uses.length > 0 && [
      figures([
        ['Fields', count(total(uses, 'fields'))],
        ['Area', hectares(total(uses, 'area'))],
      ]),
      usesMap(site, uses),
    ],
    columns(
      section(
        'Facts',
        facts(
          site,
          triples.filter(([, predicate]) => predicate !== a),
        ),
      ),
      reuse(site, subject, alternates),
    ),
    uses.length > 0 &&
      columns(section('By collection', usesTable(site, uses)), section('Some of its fields', examples(site, uses))),
  ];
  const home = site.iris.scheme(scheme);
  return layout(site, {
    title: labelIn(triples) ?? code,
    kind: 'Concept',
    trail: [[labelIn(site.subjects.get(home)) ?? scheme, home]],
    lead: leadIn(triples),
    content,
    alternates,
  });
}

function usesMap(site: Site, uses: Use[]): Content {
  const layers = uses.map(({ collection, crops }) =>
    layerOf(
      site,
      collection,
      crops.map(({ code }) => code),
    ),
  );
  return map(
    site,
    { layers, bounds: boundsOf(uses.map(({ collection }) => collection.release.info.extent)) },
    undefined,
  );
}

function usesTable(site: Site, uses: Use[]): Markup {
  const rows = uses.map((use) => {
    const { collection, column, crops } = use;
    const filter = column === 'crop' ? { crop: crops[0]!.code } : {};
    return [
      html`<a href="${to(site, `doc/collection/${collection.slug}.html`, filter)}#fields">${titleOf(collection)}</a>`,
      count(total([use], 'fields')),
      hectares(total([use], 'area')),
    ];
  });
  return table('Fields by collection', ['Collection', '#Fields', '#Area'], rows);
}

function examples(site: Site, uses: Use[]): Markup {
  const found = uses.slice(0, EXAMPLES).flatMap(({ collection, column, crops }) => {
    const codes = crops.map(({ code }) => (column === 'hcat' ? Number(code) : code));
    return collection.release
      .where(`${column} IN (SELECT value FROM json_each(?)) LIMIT ?`, [
        JSON.stringify(codes),
        Math.ceil(EXAMPLES / uses.length),
      ])
      .map((field): Found => [collection, field]);
  });
  return fieldTable(site, found, uses.length > 1);
}

export function schemePage(site: Site, scheme: string, triples: Triple[], alternates: Alternate[]): Markup {
  const subject = site.iris.scheme(scheme);
  const subjects = bySubject(triples);
  const own = (subjects.get(subject) ?? []).filter(([, predicate]) => ![a, skos('hasTopConcept')].includes(predicate));
  const concepts = [...subjects].filter(([, its]) => valuesOf(its, a).includes(skos('Concept')));
  const listed = concepts.slice(0, MAX_LISTED).map(([iri, its]) => {
    const code = valuesOf(its, skos('notation'))[0] ?? localName(iri as Iri);
    return { iri, code, definition: leadIn(its), uses: usesOf(site, scheme, code) };
  });
  const used = listed.some(({ uses }) => uses.length > 0);
  const rows = listed.map(({ iri, code, definition, uses }) => [
    link(site, iri),
    code,
    ...(used ? [count(total(uses, 'fields')), hectares(total(uses, 'area'))] : [definition]),
  ]);
  const content = [
    section('Concepts', table('Concepts', ['Name', 'Code', ...(used ? ['#Fields', '#Area'] : ['Definition'])], rows)),
    concepts.length > rows.length && html`<p class="notice">The other formats have all ${count(concepts.length)}.</p>`,
    columns(section('Facts', facts(site, own)), reuse(site, subject, alternates)),
  ];
  return layout(site, {
    title: labelIn(own) ?? scheme,
    kind: 'Code list',
    trail: [],
    lead: leadIn(own),
    content,
    alternates,
  });
}
