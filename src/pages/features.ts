import type { Field } from '../fields/field.js';
import { extentOf } from '../geo/antimeridian.js';
import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { sourceRows } from './collection.js';
import { fieldTable } from './crops.js';
import { count, counted } from './format.js';
import { type Alternate, href, layout, type Page, to } from './layout.js';
import { boundsOf, map, mapFeature } from './map.js';
import { chips, columns, copyable, factList, pager, section, table } from './parts.js';
import { link } from './terms.js';

const TITLE = 'OGC API Features';
const MAX_DRAWN = 1000;

function page(site: Site, title: string, content: Content, alternates: Alternate[], trail: Page['trail'] = []): Markup {
  return layout(site, { title, trail: [[TITLE, site.iris.at('features')], ...trail], content, alternates });
}

function collectionTable(site: Site): Markup {
  const rows = [...site.collections.values()].map((collection) => [
    html`<a href="${to(site, `features/collections/${collection.slug}`)}">${titleOf(collection)}</a>`,
    collection.slug,
    count(collection.release.info.fields),
  ]);
  return table('Collections', ['Collection', 'Id', '#Fields'], rows);
}

export function landingPage(site: Site, alternates: Alternate[]): Markup {
  const content = columns(section('Collections', collectionTable(site)), [
    section('Connect a GIS', [
      html`<p class="hint">In QGIS, choose Layer, Add Layer, Add WFS / OGC API - Features Layer, and give this address.</p>`,
      copyable(site.iris.at('features')),
      chips([
        ['Collections', to(site, 'features/collections')],
        ['Conformance', to(site, 'features/conformance')],
        ['OpenAPI', to(site, 'features/api')],
        ['Documentation', `${to(site, 'service')}#features`],
      ]),
    ]),
  ]);
  return layout(site, {
    title: TITLE,
    kind: 'For GIS',
    trail: [],
    lead: 'Every collection as a layer for your GIS.',
    content,
    alternates,
  });
}

export function conformancePage(site: Site, classes: string[], alternates: Alternate[]): Markup {
  return page(
    site,
    'Conformance',
    table(
      'Classes',
      ['Class'],
      classes.map((iri) => [link(site, iri)]),
    ),
    alternates,
  );
}

export function collectionsPage(site: Site, alternates: Alternate[]): Markup {
  return page(site, 'Collections', collectionTable(site), alternates);
}

export function featureCollectionPage(
  site: Site,
  collection: PublishedCollection,
  filters: string[],
  alternates: Alternate[],
): Markup {
  const { slug, release } = collection;
  const content = [
    chips([
      [`Its ${counted(release.info.fields, 'field')}`, to(site, `features/collections/${slug}/items`)],
      ['Its map and downloads', href(site, site.iris.collection(slug))],
    ]),
    factList([
      ['Description', release.info.about.description],
      ['Extent', release.info.extent.map((side) => side.toFixed(4)).join(', ')],
      ['Period', release.info.period?.join(' to ')],
      ['Filters', ['bbox', 'datetime', ...filters].join(', ')],
      ...sourceRows(site, collection),
    ]),
  ];
  return page(site, titleOf(collection), content, alternates);
}

export function itemsPage(
  site: Site,
  collection: PublishedCollection,
  fields: Field[],
  next: string | undefined,
  alternates: Alternate[],
): Markup {
  const drawn = fields.slice(0, MAX_DRAWN);
  const view = {
    outlined: false,
    bounds: boundsOf(drawn.map(({ shape }) => extentOf(shape))),
    features: drawn.map(({ id, shape }) =>
      mapFeature(shape, { label: `Field ${id}`, href: href(site, site.iris.field(collection.slug, id)) }),
    ),
  };
  const content =
    fields.length === 0
      ? html`<p class="notice">No field matches.</p>`
      : columns(
          [
            fieldTable(
              site,
              fields.map((field) => [collection, field]),
            ),
            pager(undefined, counted(fields.length, 'field'), next && href(site, next)),
          ],
          map(site, view, undefined),
        );
  return page(site, 'Fields', content, alternates, [
    [titleOf(collection), site.iris.at(`features/collections/${collection.slug}`)],
  ]);
}
