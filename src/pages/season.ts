import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import { seasonDump, seasonQuery } from '../rdf/describe/season.js';
import { asOf, pastSubjects } from '../rdf/site/past.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { DUMP_FORMATS } from '../rdf/write/formats.js';
import { seasonsOf } from '../store/catalogue.js';
import type { ReleaseEntry } from '../store/format.js';
import { cropChart, sourceRows } from './collection.js';
import { cropsOf } from './crops.js';
import { count, hectares } from './format.js';
import { type Alternate, href, layout, to } from './layout.js';
import { chips, columns, copyable, factList, figures, pager, section } from './parts.js';
import { labelIn, link } from './terms.js';

export function seasonPage(
  site: Site,
  collection: PublishedCollection,
  entry: ReleaseEntry,
  alternates: Alternate[],
): Markup {
  const [{ iris }, { slug }, year] = [site, collection, entry.season!];
  const then = asOf(site, collection, entry);
  const { fields, polygons, area } = then.release.info;
  // Each crop has the colour that it has today. One that nobody grows any more has its name among the past subjects.
  const crops = [...cropsOf(site, then).values()].map((crop) => ({
    ...crop,
    label: labelIn(site.subjects.get(crop.iri) ?? pastSubjects(site).get(crop.iri)) ?? crop.label,
    colour: cropsOf(site, collection).get(crop.code)?.colour ?? 'other',
  }));
  const years = [...seasonsOf(collection.history).keys()];
  const [previous, next] = [-1, 1].map((step) => {
    const other = years[years.indexOf(year) + step];
    return other === undefined ? undefined : href(site, iris.season(slug, other));
  });
  const downloads = DUMP_FORMATS.map(({ extension, label }): [string, string] => [
    label,
    href(site, seasonDump(iris, slug, year, extension)),
  ]);
  const content = [
    figures([
      ['Fields', count(fields)],
      polygons > 0 && ['Area', hectares(area)],
      polygons > 0 && ['Average field', hectares(area / polygons)],
      crops.length > 0 && ['Crops', count(crops.length)],
    ]),
    columns(
      [
        crops.length > 0 && section('Area by crop', cropChart(site, crops)),
        section('About the data', factList(sourceRows(site, then))),
      ],
      [section('Download', chips(downloads)), section('Query it', queryHtml(site, collection, entry, alternates))],
    ),
    years.length > 1 && pager(previous, `Season ${year}`, next),
  ];
  const all = link(site, iris.collection(slug), 'the collection');
  return layout(site, {
    title: `${titleOf(collection)}, ${year}`,
    kind: 'Season',
    trail: [[titleOf(collection), iris.collection(slug)]],
    lead:
      then === collection
        ? html`This is the current season. Its fields are on the map of ${all}.`
        : html`The fields as they were in ${year}. Today's are on the page of ${all}.`,
    content,
    alternates,
  });
}

function queryHtml(site: Site, collection: PublishedCollection, entry: ReleaseEntry, alternates: Alternate[]): Content {
  const query = seasonQuery(site.iris, collection, entry);
  const formats = alternates.filter(({ format }) => format.extension !== 'html');
  return [
    html`<p class="hint">This address is permanent, and names the season's graph. A query sees that graph only if it names it.</p>`,
    copyable(site.iris.season(collection.slug, entry.season!)),
    html`<pre>${query}</pre>`,
    chips([
      ['Run this query', to(site, 'sparql', { query })],
      ...formats.map(({ format, url }): [string, string] => [format.label, href(site, url)]),
    ]),
  ];
}
