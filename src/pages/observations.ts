// What was observed of one field.

import { dateOf } from '../fields/days.js';
import type { Field } from '../fields/field.js';
import { type Content, html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import { propertyLabel } from '../rdf/describe/series.js';
import { encodeSegment } from '../rdf/iris.js';
import type { FoundObservation } from '../rdf/lift/observations.js';
import { dateSegment, observationList, observationStart } from '../rdf/lift/observations.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import type { Iri } from '../rdf/terms.js';
import { propertiesOf, type Reading, type Series, type SeriesInfo } from '../store/series.js';
import { asWords, counted, day, digitsFor, measured, percent } from './format.js';
import { type Alternate, layout } from './layout.js';
import { lineChart, type Point } from './line-chart.js';
import { columns, factList, type Row, reuse, section, table } from './parts.js';
import { titleWithUnit, unitOf } from './series.js';
import { licenseHtml, link } from './terms.js';

/** A value that rests on less of the field than this is marked. */
const WHOLE = 0.9;

function shown({ type, labels }: SeriesInfo, value: number, digits?: number): string {
  return type === 'double' ? measured(value, digits) : (labels?.[value] ?? String(value));
}

/** Charts and single values show the first statistic. */
function firstLabel(info: SeriesInfo): string {
  return propertyLabel(info, { statistic: info.statistics[0]! });
}

/** A series has terms of its own, which are not the boundaries'. */
function creditOf(site: Site, { name, title = name, license, attribution }: SeriesInfo): Content {
  if (!license && !attribution) return undefined;
  return html`<p class="hint">${title}: ${license && licenseHtml(site, license)}${license && attribution && '. '}${attribution}</p>`;
}

function hasChart({ type, ranges }: SeriesInfo, readings: Reading[]): boolean {
  // An axis between two values near the largest double would be infinite.
  return type === 'double' && readings.length > 1 && ranges.flat().every((value) => Math.abs(value) < 1e300);
}

function chartOf(info: SeriesInfo, readings: Reading[]): Markup {
  const [least = -1, most = -1] = (['min', 'max'] as const).map((name) => info.statistics.indexOf(name));
  const hasRange = info.statistics[0] === 'mean' && least >= 0 && most >= 0;
  const points = readings.map(
    ({ day: when, values, coverage }): Point => ({
      day: when,
      value: values[0]!,
      range: hasRange ? [values[least]!, values[most]!] : undefined,
      isPartial: coverage < WHOLE,
    }),
  );
  const label = `${titleWithUnit(info, firstLabel(info))} on ${counted(readings.length, 'date')}`;
  const keys = [
    hasRange && 'The band runs from the least value in the field to the greatest.',
    points.some(({ isPartial }) => isPartial) && `A hollow dot rests on less than ${percent(WHOLE)} of the field.`,
  ].filter(Boolean);
  return html`${lineChart(label, points, [info.days[0]!, info.days.at(-1)!])}${keys.length > 0 && html`<p class="hint">${keys.join(' ')}</p>`}`;
}

/** A chart for each series that has several dates, and the last value of each other. */
export function observationsSection(site: Site, { slug, series }: PublishedCollection, field: Field): Content {
  const found = [...series.values()].map((one) => ({ info: one.info, readings: one.readingsOf(field.fid) }));
  const list = ({ name }: SeriesInfo, label: Content): Markup =>
    link(site, observationList(site.iris, slug, name, field.id), label);
  const charts = found
    .filter(({ info, readings }) => hasChart(info, readings))
    .map(
      ({ info, readings }) =>
        html`<div><h3>${titleWithUnit(info, firstLabel(info))}</h3>${chartOf(info, readings)}<p class="hint">${list(info, `All ${counted(readings.length, 'value')}`)}</p></div>`,
    );
  const rows = found
    .filter(({ info, readings }) => !hasChart(info, readings))
    .map(({ info, readings }): Row => {
      const last = readings.at(-1);
      if (!last) return [firstLabel(info), 'No data'];
      const notes = [
        info.dated && day(dateOf(last.day)),
        last.coverage < WHOLE && `from ${percent(last.coverage)} of the field`,
      ].filter(Boolean);
      const value = [shown(info, last.values[0]!), unitOf(info)].filter(Boolean).join('\u00a0');
      return [firstLabel(info), [list(info, value), notes.length > 0 && ` (${notes.join(', ')})`]];
    });
  return (
    found.length > 0 &&
    section(
      'Observations',
      [
        charts.length > 0 && html`<div class="charts">${charts}</div>`,
        rows.length > 0 && factList(rows),
        found.map(({ info, readings }) => readings.length > 0 && creditOf(site, info)),
      ],
      'observations',
    )
  );
}

export function observationsPage(
  site: Site,
  collection: PublishedCollection,
  series: Series,
  field: Field,
  alternates: Alternate[],
): Markup {
  const [{ iris }, { slug }, { info }] = [site, collection, series];
  const readings = series.readingsOf(field.fid);
  const properties = propertiesOf(info);
  const digits = digitsFor(readings.map(({ values }) => values[0]!));
  const rows = readings.map((reading) => [
    ...(info.dated ? [day(dateOf(reading.day)).replaceAll(' ', '\u00a0')] : []),
    ...properties.map(({ name, at }) =>
      link(
        site,
        `${observationStart(iris, slug, name)}${dateSegment(reading.day)}/${encodeSegment(field.id)}`,
        shown(info, reading.values[at]!, digits),
      ),
    ),
    percent(reading.coverage),
  ]);
  const headings = [
    ...(info.dated ? ['Date'] : []),
    ...properties.map(({ statistic }) => `#${statistic === 'majority' ? 'Class' : asWords(statistic)}`),
    '#Coverage',
  ];
  const values =
    rows.length > 0 ? table('Values', headings, rows) : html`<p class="notice">There is no data for this field.</p>`;
  return layout(site, {
    title: `${titleWithUnit(info)} of field ${field.identifier}`,
    kind: 'Observations',
    trail: [
      [titleOf(collection), iris.collection(slug)],
      [`Field ${field.identifier}`, iris.field(slug, field.id)],
    ],
    content: [
      hasChart(info, readings) && section(`${firstLabel(info)} over time`, chartOf(info, readings)),
      columns(
        section('Values', [
          html`<p class="hint">Coverage is the share of the field that had data. ${link(site, iris.series(slug, info.name), 'About this series')}</p>`,
          values,
          creditOf(site, info),
        ]),
        reuse(site, observationList(iris, slug, info.name, field.id), alternates, [], false),
      ),
    ],
    alternates,
  });
}

export function observationPage(
  site: Site,
  collection: PublishedCollection,
  { series: { info }, property, reading }: FoundObservation,
  subject: Iri,
  alternates: Alternate[],
): Markup {
  const [{ iris }, { slug, release }] = [site, collection];
  const { id, identifier } = release.namesBetween(reading.fid, reading.fid)[0]!;
  const [label, date] = [propertyLabel(info, property), info.dated && day(dateOf(reading.day))];
  const facts = factList([
    ['Value', [shown(info, reading.values[property.at]!, 12), unitOf(info)].filter(Boolean).join('\u00a0')],
    ['Of', link(site, iris.property(slug, property.name), label)],
    ['Field', link(site, iris.field(slug, id), identifier)],
    ['Date', date],
    ['Coverage', `${percent(reading.coverage)} of the field had data`],
  ]);
  return layout(site, {
    title: `${label} of field ${identifier}${date ? ` on ${date}` : ''}`,
    kind: 'Observation',
    trail: [
      [titleOf(collection), iris.collection(slug)],
      [`Field ${identifier}`, iris.field(slug, id)],
      [titleWithUnit(info), observationList(iris, slug, info.name, id)],
    ],
    content: columns(section('Facts', [facts, creditOf(site, info)]), reuse(site, subject, alternates)),
    alternates,
  });
}
