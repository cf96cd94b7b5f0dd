import type { Field } from '../fields/field.js';
import { writeReference } from '../fields/metadata.js';
import { extentOf } from '../geo/antimeridian.js';
import { ringsOf, type Shape } from '../geo/shape.js';
import { html, type Markup } from '../markup.js';
import type { PublishedCollection, Site } from '../rdf/site.js';
import { type Alternate, hectares, layout } from './layout.js';
import { sections, uri } from './resource.js';
import { link } from './terms.js';

export function fieldPage(site: Site, collection: PublishedCollection, field: Field, alternates: Alternate[]): Markup {
  const subject = site.iris.field(collection.slug, field.id);
  const { license, attribution } = collection.release.info.about;
  const credit = [license && `Licence: ${writeReference(license)}.`, attribution].filter(Boolean).join(' ');
  const content = [
    uri(subject),
    html`<p>${field.area === null ? 'A location' : hectares(field.area)} in ${link(site, site.iris.collection(collection.slug))}. ${credit}</p>`,
    field.area !== null && outline(field.shape),
    sections(site, subject, collection.lift(field)),
  ];
  return layout(site.iris, `Field ${field.identifier}`, content, alternates);
}

function outline(shape: Shape): Markup {
  const [west, south, east, north] = extentOf(shape);
  const squeeze = Math.cos((((south + north) / 2) * Math.PI) / 180);
  const fromWest = (longitude: number): number =>
    (longitude < west ? longitude + 360 - west : longitude - west) * squeeze;
  const scale = 300 / Math.max(fromWest(east), north - south);
  const path = ringsOf(shape).map((ring) => {
    const points = ring.map((value, i) => ((i % 2 === 0 ? fromWest(value) : north - value) * scale).toFixed(1));
    return `M${points.join(' ')}Z`;
  });
  const [width, height] = [fromWest(east), north - south].map((side) => Math.ceil(side * scale) + 4);
  return html`<svg class="outline" role="img" aria-label="The field's shape, north up" width="${width}" height="${height}" viewBox="-2 -2 ${width} ${height}"><path d="${path}"/></svg>`;
}
