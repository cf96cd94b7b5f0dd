import { boxShape } from '../geo/window.js';
import { html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { sum } from '../rdf/site/void.js';
import { count, counted, day, hectares } from './format.js';
import { type Alternate, href, layout, to } from './layout.js';
import { boundsOf, layerOf, map, mapFeature } from './map.js';
import { chips, figures, section } from './parts.js';
import { licenseHtml, link } from './terms.js';

/** The others are on the map as outlines. */
const MAX_DRAWN_COLLECTIONS = 12;

const WAYS = [
  [
    'Ask a question',
    'sparql',
    'Query all collections at once with SPARQL, by place, crop or size. There are examples to start from.',
  ],
  [
    'Open it in a GIS',
    'features',
    'QGIS, ArcGIS and GDAL read the fields through OGC API Features, or as vector tiles.',
  ],
  ['Build on it', 'service', 'Each field has a permanent address that gives GeoJSON, JSON-LD or Turtle to a program.'],
];

export function homePage(site: Site, alternates: Alternate[]): Markup {
  const collections = [...site.collections.values()];
  const infos = collections.map(({ release }) => release.info);
  const overview = {
    bounds: boundsOf(infos.map(({ extent }) => extent)),
    layers: collections.slice(0, MAX_DRAWN_COLLECTIONS).map((collection) => layerOf(site, collection)),
    features: collections.map((collection) =>
      mapFeature(boxShape(collection.release.info.extent), {
        label: titleOf(collection),
        href: href(site, site.iris.collection(collection.slug)),
      }),
    ),
  };
  const published = [
    figures([
      ['Fields', count(sum(infos.map(({ fields }) => fields)))],
      ['Area', hectares(sum(infos.map(({ area }) => area)))],
      ['Collections', count(collections.length)],
      infos.length > 0 && [
        'Updated',
        day(
          infos
            .map(({ created }) => created.slice(0, 10))
            .sort()
            .at(-1)!,
        ),
      ],
    ]),
    map(site, overview, undefined),
    section('Collections', html`<ul class="cards">${collections.map((collection) => card(site, collection))}</ul>`),
  ];
  const ways = WAYS.map(
    ([label, path, text]) => html`<li><h3><a href="${to(site, path!)}">${label}</a></h3><p>${text}</p></li>`,
  );
  const graphs = [...site.folder.graphs.keys()];
  const content = [
    collections.length > 0 ? published : html`<p class="notice">Nothing is published yet.</p>`,
    section(
      'Get the data',
      html`<p class="hint">Each collection's page has its downloads. There are also these ways:</p><ul class="cards">${ways}</ul>`,
    ),
    graphs.length > 0 && section('Other data', chips(graphs.map((slug) => [slug, href(site, site.iris.graph(slug))]))),
  ];
  return layout(site, { title: site.title, lead: site.description, home: true, content, alternates });
}

function card(site: Site, collection: PublishedCollection): Markup {
  const { fields, area, about } = collection.release.info;
  return html`<li><h3>${link(site, site.iris.collection(collection.slug), titleOf(collection))}</h3>
${about.description && html`<p class="clamp">${about.description}</p>`}
<p class="meta"><strong>${counted(fields, 'field')}</strong> · ${hectares(area)} · Licence: ${licenseHtml(site, about.license)}</p></li>`;
}
