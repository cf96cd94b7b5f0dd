import type { Field } from '../fields/field.js';
import { html, type Markup } from '../markup.js';
import { describeCollection, titleOf } from '../rdf/collection.js';
import type { PublishedCollection, Site } from '../rdf/site.js';
import { type Alternate, count, hectares, href, layout, table } from './layout.js';
import { sections, uri } from './resource.js';
import { link } from './terms.js';

export interface FieldList {
  page: number;
  pages: number;
  fields: Field[];
}

export function collectionPage(
  site: Site,
  collection: PublishedCollection,
  { page, pages, fields }: FieldList,
  alternates: Alternate[],
): Markup {
  const { iris } = site;
  const { slug, release } = collection;
  const subject = iris.collection(slug);
  const turn = (to: number, rel: string, label: string): Markup | false =>
    to >= 1 &&
    to <= pages &&
    html`<a rel="${rel}" href="${href(iris, iris.at(`doc/collection/${slug}.html?page=${to}`))}#fields">${label}</a>`;
  const rows = fields.map(({ id, area, properties }) => [
    link(site, iris.field(slug, id), id),
    String(properties['crop:name'] ?? properties['crop:code'] ?? properties['hcat:name'] ?? ''),
    area !== null && hectares(area),
  ]);
  const content = html`${uri(subject)}
<p>${count(release.info.fields)} fields, ${hectares(release.info.area)} in all. <a href="#fields">Go to the list.</a></p>
${sections(site, subject, describeCollection(iris, collection))}
<h2 id="fields">Fields</h2>
${table(['Id', 'Crop', 'Area'], rows)}
<nav aria-label="Pages">${turn(page - 1, 'prev', 'Previous')} <span>Page ${count(page)} of ${count(pages)}</span> ${turn(page + 1, 'next', 'Next')}</nav>`;
  return layout(iris, titleOf(collection), content, alternates);
}
