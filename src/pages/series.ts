// What was observed of a collection.
import { dateOf } from '../fields/days.js';
import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import { STATISTIC_WORDS, seriesDump } from '../rdf/describe/series.js';
import { observationList } from '../rdf/lift/observations.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { unitIri } from '../rdf/units.js';
import { propertiesOf, type Series, type SeriesInfo } from '../store/series.js';
import { count, counted, day, measured } from './format.js';
import { type Alternate, href, layout } from './layout.js';
import { seriesExamples } from './observation-examples.js';
import { chips, columns, factList, figures, lines, reuse, section, table } from './parts.js';
import { licenseHtml, link } from './terms.js';

const MAX_SOURCES = 20;

/** What stands after a value. A ratio has nothing there. */
export function unitOf({ unit }: SeriesInfo): string | undefined {
  return unitIri(unit)?.endsWith('/UNITLESS') ? undefined : unit?.replace(/^https?:.*[/#]/, '');
}

export function titleWithUnit(info: SeriesInfo, title = info.title ?? info.name): string {
  const unit = unitOf(info);
  return unit ? `${title} (${unit})` : title;
}

function periodOf({ days }: SeriesInfo): string {
  return [...new Set([days[0], days.at(-1)])]
    .flatMap((one) => (one === undefined ? [] : day(dateOf(one))))
    .join(' to ');
}

export function seriesSection(site: Site, { slug, series }: PublishedCollection): Content {
  const rows = [...series.values()].map(({ info }) => [
    link(site, site.iris.series(slug, info.name), titleWithUnit(info)),
    periodOf(info),
    info.dated && count(info.days.length),
    count(info.fields),
  ]);
  return (
    rows.length > 0 &&
    section('Observations', table('Observations', ['Series', 'Period', '#Dates', '#Fields'], rows), 'observations')
  );
}

export function seriesPage(
  site: Site,
  collection: PublishedCollection,
  series: Series,
  alternates: Alternate[],
): Markup {
  const [{ iris }, { slug, release }, { info }] = [site, collection, series];
  const { name, sources, ranges } = info;
  const properties = propertiesOf(info).map(({ name: property, statistic, at }) => [
    link(site, iris.property(slug, property), property),
    STATISTIC_WORDS[statistic],
    info.type === 'double' && ranges[at]?.map((value) => measured(value)).join(' to '),
  ]);
  const first = series.example();
  const [field] = first ? release.namesBetween(first.fid, first.fid) : [];
  const about = factList([
    ['Period', periodOf(info)],
    ['Unit', info.unit && (unitIri(info.unit) ? link(site, unitIri(info.unit)!, info.unit) : info.unit)],
    ['Licence', licenseHtml(site, info.license)],
    ['Attribution', info.attribution],
    [
      'Sources',
      lines([
        ...sources.slice(0, MAX_SOURCES).map((source) => source.name),
        ...(sources.length > MAX_SOURCES ? [`and ${count(sources.length - MAX_SOURCES)} more`] : []),
      ]),
    ],
    ['An example', field && link(site, observationList(iris, slug, name, field.id), `Field ${field.identifier}`)],
  ]);
  const downloads = Object.entries({ CSV: 'csv', Turtle: 'ttl' }).map(([label, extension]): [string, string] => [
    label,
    href(site, seriesDump(iris, slug, name, extension)),
  ]);
  const content = [
    figures([
      ['Fields', `${count(info.fields)} of ${count(release.info.fields)}`],
      info.dated && ['Dates', count(info.days.length)],
      ['Observations', count(info.readings * properties.length)],
    ]),
    info.shelved > 0 &&
      html`<p class="notice">The values of ${counted(info.shelved, 'shape')} are not shown, since the current release does not have those shapes.</p>`,
    columns(
      [
        section('About the data', about),
        section('Properties', table('Properties', ['Property', 'Statistic', '#Range'], properties)),
      ],
      [
        section('Download', chips(downloads)),
        reuse(site, iris.series(slug, name), alternates, seriesExamples(iris, collection, info)),
      ],
    ),
  ];
  return layout(site, {
    title: titleWithUnit(info),
    kind: 'Series of observations',
    trail: [[titleOf(collection), iris.collection(slug)]],
    content,
    alternates,
  });
}
