import { isKnown } from '../fields/fiboa.js';
import type { Field } from '../fields/field.js';
import { SIZE_CLASSES } from '../fields/summary.js';
import { extentOf } from '../geo/antimeridian.js';
import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { sum } from '../rdf/site/void.js';
import { DUMP_FORMATS } from '../rdf/write/formats.js';
import { seasonsOf } from '../store/catalogue.js';
import type { ListFilter } from '../store/selection.js';
import { COLOURS, type Crop, colourOf, cropsOf, fieldTable, legend } from './crops.js';
import { count, counted, day, hectares } from './format.js';
import { type Alternate, href, layout, to } from './layout.js';
import { boundsOf, layerOf, map, unwrapped } from './map.js';
import {
  type Bar,
  barChart,
  chips,
  columns,
  copyable,
  factList,
  figures,
  lines,
  pager,
  type Row,
  reuse,
  section,
  table,
} from './parts.js';
import { seriesSection } from './series.js';
import { sketch } from './sketch.js';
import { asDataset } from './structured.js';
import { licenseHtml, link, referenceHtml } from './terms.js';

/** One page of a collection's list. A filtered list has no numbered pages. */
export interface FieldList {
  filter: ListFilter;
  numbered?: { page: number; pages: number } | undefined;
  fields: Field[];
  /** The values of the query that lead to the pages before and after it. */
  previous?: Record<string, string | undefined> | undefined;
  next?: Record<string, string | undefined> | undefined;
}

const MAX_CROP_CHOICES = 1000;

export function collectionPage(
  site: Site,
  collection: PublishedCollection,
  list: FieldList,
  alternates: Alternate[],
): Markup {
  const { slug, release } = collection;
  const { fields, polygons, area, about, extent } = release.info;
  const crops = cropsOf(site, collection);
  const view = {
    bounds: unwrapped(extent),
    layers: [layerOf(site, collection, list.filter.crop === undefined ? undefined : [list.filter.crop])],
  };
  const standIn = sketch(
    'The fields in the list below',
    boundsOf(list.fields.map(({ shape }) => extentOf(shape))) ?? extent,
    list.fields.map((field) => ({ shape: field.shape, colour: colourOf(site, collection, field) })),
    list.fields.length < fields ? `The ${counted(list.fields.length, 'field')} in the list below` : undefined,
  );
  const content = [
    figures([
      ['Fields', count(fields)],
      polygons > 0 && ['Area', hectares(area)],
      polygons > 0 && ['Average field', hectares(area / polygons)],
      crops.size > 0 && ['Crops', count(crops.size)],
    ]),
    map(site, view, standIn, legend(site, collection)),
    columns(
      crops.size > 0 && section('Area by crop', cropChart(site, [...crops.values()])),
      polygons > 0 && section('Fields by size', sizeChart(collection)),
    ),
    seasonsHtml(site, collection),
    seriesSection(site, collection),
    columns(section('About the data', factList([...sourceRows(site, collection), ...contentRows(site, collection)])), [
      section('Download', downloads(site, slug)),
      reuse(site, site.iris.collection(slug), alternates),
    ]),
    section('Fields', listHtml(site, collection, list), 'fields'),
  ];
  return layout(site, {
    title: titleOf(collection),
    kind: 'Collection',
    trail: [],
    lead: about.description,
    content,
    alternates,
    structured: asDataset(site, collection),
  });
}

/** Where a collection comes from, and on what terms. */
export function sourceRows(site: Site, { slug, release }: PublishedCollection): Row[] {
  const { about, created, id, sources } = release.info;
  return [
    ['Provider', lines((about.providers ?? []).map((provider) => referenceHtml(site, provider)))],
    ['Licence', licenseHtml(site, about.license)],
    ['Attribution', about.attribution],
    ['Source file', lines(sources.slice(0, 10).map(({ name }) => name))],
    ['Published', link(site, site.iris.release(slug, id), day(created.slice(0, 10)))],
  ];
}

function contentRows(site: Site, { slug, release, history }: PublishedCollection): Row[] {
  const { period, columns: all } = release.info;
  const others = history.filter(({ id }) => id !== release.info.id).reverse();
  const linksets = [...site.folder.linksets.values()].filter(
    ({ current, entry }) => current && [entry.from.slug, entry.to.slug].includes(slug),
  );
  const own = all.filter(({ name }) => !isKnown(name));
  return [
    ['Boundaries from', period && [...new Set(period.map((time) => day(time.slice(0, 10))))].join(' to ')],
    [
      'Other releases',
      lines(
        others.map(({ id, created, season, withdrawn }) => [
          link(site, site.iris.release(slug, id), day(created.slice(0, 10))),
          season !== undefined && `, for ${season}`,
          withdrawn && ' (withdrawn)',
        ]),
      ),
    ],
    [
      'Links',
      lines(
        linksets.map(({ slug: name, entry: { from, to: target } }) =>
          link(site, site.iris.linkset(name), `With ${from.slug === slug ? target.slug : from.slug}`),
        ),
      ),
    ],
    ['Its own columns', own.length > 0 && link(site, site.iris.columns(slug), counted(own.length, 'column'))],
  ];
}

function seasonsHtml(site: Site, collection: PublishedCollection): Content {
  const rows = [...seasonsOf(collection.history)].reverse().map(([year, entry]): Content[] => {
    const { fields, polygons, area, id } = collection.open(entry).info;
    const season = link(site, site.iris.season(collection.slug, year), String(year));
    return [[season, id === collection.release.info.id && ' (current)'], count(fields), polygons > 0 && hectares(area)];
  });
  return rows.length > 0 && section('Seasons', table('Seasons', ['Season', '#Fields', '#Area'], rows), 'seasons');
}

export function cropChart(site: Site, crops: Crop[]): Markup {
  const bars = crops.slice(0, COLOURS).map(
    ({ iri, label, area, colour }): Bar => ({
      label: link(site, iri, label),
      value: area,
      shown: hectares(area),
      colour,
    }),
  );
  const rest = sum(crops.slice(COLOURS).map(({ area }) => area));
  const other = {
    label: counted(crops.length - COLOURS, 'other crop'),
    value: rest,
    shown: hectares(rest),
    colour: 'other',
  };
  return barChart('Area by crop', crops.length > COLOURS ? [...bars, other] : bars);
}

function sizeChart({ release }: PublishedCollection): Markup {
  const bars = release.info.sizes.map((fields, i) => {
    const [from, until] = [SIZE_CLASSES[i - 1], SIZE_CLASSES[i]];
    const label =
      from === undefined ? `Under ${until} ha` : until === undefined ? `${from} ha or more` : `${from} to ${until} ha`;
    return { label, value: fields, shown: count(fields) };
  });
  return barChart('Number of fields by size', bars);
}

function downloads(site: Site, slug: string): Content {
  return [
    chips(DUMP_FORMATS.map(({ extension, label }) => [label, href(site, site.iris.dump(slug, extension))])),
    html`<p class="hint">In QGIS or ArcGIS, add this address as an <a href="${to(site, `features/collections/${slug}`)}">OGC API Features</a> service. There are <a href="${to(site, `tiles/${slug}.json`)}">vector tiles</a>, <a href="${to(site, `dap/${slug}`)}">OPeNDAP</a> and a <a href="${to(site, `stac/${slug}`)}">STAC Collection</a> too.</p>`,
    copyable(site.iris.at('features')),
  ];
}

function listHtml(
  site: Site,
  collection: PublishedCollection,
  { filter, numbered, fields, previous, next }: FieldList,
): Content {
  const path = `doc/collection/${collection.slug}.html`;
  const crops = [...cropsOf(site, collection).values()];
  const options = crops
    .filter(({ code }, rank) => rank < MAX_CROP_CHOICES || code === filter.crop)
    .sort((a, b) => a.label.localeCompare(b.label, 'en'))
    .map(
      ({ code, label, fields }) =>
        html`<option value="${code}"${code === filter.crop && ' selected'}>${label} (${count(fields)})</option>`,
    );
  const turn = (query: FieldList['next']): string | undefined => query && `${to(site, path, query)}#fields`;
  return [
    html`<form class="filter" action="${to(site, path)}#fields">
${crops.length > 0 && html`<label>Crop <select name="crop"><option value="">All crops</option>${options}</select></label>`}
<label>Id starts with <input name="id" value="${filter.id}"></label>
<button>Filter</button>${!numbered && html`<a href="${turn({})}">Show all</a>`}</form>`,
    fields.length > 0
      ? fieldTable(
          site,
          fields.map((field) => [collection, field]),
        )
      : html`<p class="notice">No field matches.</p>`,
    pager(turn(previous), numbered && `Page ${count(numbered.page)} of ${count(numbered.pages)}`, turn(next)),
  ];
}
