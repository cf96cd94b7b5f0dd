import { writeReference } from '../fields/metadata.js';
import { html, type Markup } from '../markup.js';
import { SITE_TITLE } from '../rdf/catalogue.js';
import { DUMP_FORMATS } from '../rdf/formats.js';
import type { Site } from '../rdf/site.js';
import { type Alternate, count, hectares, layout, table } from './layout.js';
import { link } from './terms.js';

export function homePage(site: Site, alternates: Alternate[]): Markup {
  const { iris } = site;
  const rows = [...site.collections.values()].map(({ slug, release: { info } }) => [
    link(site, iris.collection(slug)),
    count(info.fields),
    hectares(info.area),
    info.about.license ? (info.about.license.name ?? writeReference(info.about.license)) : 'Not stated',
    DUMP_FORMATS.map(({ extension, label }) => html`${link(site, iris.dump(slug, extension), label)} `),
  ]);
  const content = html`<p>Every field here has a permanent address that people can open and programs can fetch.
Ask questions across all of them in ${link(site, iris.at('sparql'), 'SPARQL')}.</p>
${rows.length > 0 ? table(['Collection', 'Fields', 'Area', 'Licence', 'Download'], rows) : html`<p>Nothing is published yet.</p>`}
<h2>Code lists</h2>
<ul>${[...site.schemes.keys()].map((scheme) => html`<li>${link(site, iris.scheme(scheme))}</li>`)}</ul>`;
  return layout(iris, SITE_TITLE, content, alternates);
}
