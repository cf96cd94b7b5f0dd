import type { Field } from '../fields/field.js';
import { extentOf } from '../geo/antimeridian.js';
import { anchorOf, type Box } from '../geo/shape.js';
import { splitAtAntimeridian, widened } from '../geo/window.js';
import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import { a, dct, geo } from '../rdf/namespaces.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import type { FieldEvent } from '../store/history.js';
import { sourceRows } from './collection.js';
import { colourOf, cropHtml, cropOfField, legend } from './crops.js';
import { hectares, metres, position } from './format.js';
import { type Alternate, layout } from './layout.js';
import { layerOf, map, mapFeature, unwrapped } from './map.js';
import { observationsSection } from './observations.js';
import { columns, factList, type Row, reuse, section } from './parts.js';
import { historySection, linksSection, whenOf } from './relations.js';
import { lineageSection, rotationSection } from './rotation.js';
import { sketch } from './sketch.js';
import { asPlace } from './structured.js';
import { factRows, link } from './terms.js';

const MAX_NEIGHBOURS = 150;

/** Why a state is not the current one: the field was retired by that release, or the state is as of it. */
export type Past = Pick<FieldEvent, 'kind' | 'entry'>;

export function fieldPage(
  site: Site,
  collection: PublishedCollection,
  field: Field,
  alternates: Alternate[],
  past?: Past,
): Markup {
  const { iris } = site;
  const subject = iris.field(collection.slug, field.id);
  const home = iris.collection(collection.slug);
  const crop = cropOfField(site, collection, field);
  const nearby = `SELECT ?field ?wkt WHERE {
  <${subject}> geo:hasGeometry/geo:asWKT ?here .
  ?field a fg:Field ; geo:hasGeometry/geo:asWKT ?wkt .
  FILTER (geof:distance(?wkt, ?here, uom:metre) < 200)
}`;
  const content = [
    past && pastNotice(site, subject, past),
    columns(surroundings(site, collection, field), section('Facts', factList(fieldRows(site, collection, field)))),
    columns(
      !past && rotationSection(site, collection, field),
      lineageSection(site, site.collections.get(collection.slug)!, field.id),
    ),
    !past && observationsSection(site, collection, field),
    columns(
      section(
        'Where it comes from',
        factList([['Collection', link(site, home, titleOf(collection))], ...sourceRows(site, collection)]),
      ),
      reuse(site, subject, alternates, [['Query the fields within 200 m', nearby]]),
    ),
    columns(
      historySection(site, site.collections.get(collection.slug)!, field.id),
      !past && linksSection(site, collection, field),
    ),
  ];
  return layout(site, {
    title: `Field ${field.identifier}`,
    kind: 'Field',
    trail: [[titleOf(collection), home]],
    lead: [field.area !== null && hectares(field.area), crop?.label, titleOf(collection)].filter(Boolean).join(' · '),
    content,
    alternates,
    structured: asPlace(site, collection, field),
  });
}

function pastNotice(site: Site, subject: string, { kind, entry }: Past): Markup {
  const when = whenOf(entry);
  if (kind === 'retired')
    return html`<p class="notice"><strong>This field was retired ${entry.season ? `in ${entry.season}` : `on ${when}`}.</strong> This is its last state.</p>`;
  return html`<p class="notice"><strong>This is the field as of ${when}.</strong> ${link(site, subject, 'See it as it is now.')}</p>`;
}

function surroundings(site: Site, collection: PublishedCollection, field: Field): Content {
  const size = Math.max(80, Math.sqrt(field.area ?? 0));
  const view: Box = widened(extentOf(field.shape), size * 0.7);
  const neighbours = splitAtAntimeridian(widened(view, size))
    .flatMap((window) => collection.release.around(window, MAX_NEIGHBOURS))
    .filter(({ id }) => id !== field.id);
  const standIn = sketch("The field's shape among its neighbours, north up", view, [
    ...neighbours.map((other) => ({ shape: other.shape, colour: colourOf(site, collection, other) })),
    { shape: field.shape, colour: `chosen ${colourOf(site, collection, field)}` },
  ]);
  const shown = {
    bounds: unwrapped(view),
    layers: [{ ...layerOf(site, collection), chosen: field.id }],
    features: [mapFeature(field.shape)],
  };
  // Tiles show the current release, so a past state is drawn among the neighbours of its own time.
  if (site.collections.get(collection.slug) !== collection)
    return html`<figure class="map"><div class="frame">${standIn}</div></figure>`;
  return map(site, shown, standIn, legend(site, collection, [field, ...neighbours]));
}

function fieldRows(site: Site, collection: PublishedCollection, field: Field): Row[] {
  const { iris } = site;
  const { area, perimeter, shape, cell, boundary, properties } = field;
  const crop = cropOfField(site, collection, field);
  const shownApart = [
    ...[a, dct('identifier'), dct('isPartOf'), iris.fg('cell'), iris.fg('boundary'), iris.fg('crop')],
    ...['hasMetricArea', 'hasMetricPerimeterLength', 'hasGeometry', 'hasDefaultGeometry', 'asWKT'].map(geo),
    ...(properties['hcat:code'] === undefined ? [] : [iris.fg('hcatName')]),
    ...(!crop || crop.label === properties['crop:name'] ? [iris.fg('cropName')] : []),
    ...(crop?.label === properties['crop:name_en'] ? [iris.fg('cropNameEn')] : []),
  ];
  return [
    ['Area', area !== null && hectares(area)],
    ['Perimeter', perimeter !== null && metres(perimeter)],
    ['Crop', cropHtml(site, collection, field)],
    ...factRows(
      site,
      collection.lift(field).filter(([, predicate]) => !shownApart.includes(predicate)),
    ),
    ['Centre', html`${position(...anchorOf(shape))}`],
    [
      'See also',
      [
        link(site, iris.boundary(boundary), 'Fields with this shape'),
        ', ',
        link(site, iris.cell(cell), 'its grid cell'),
      ],
    ],
  ];
}
