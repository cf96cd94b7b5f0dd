// Values over time. Places are percentages, so the chart fills any width while its text keeps its size.
import { type Day, dateOf, dayOf } from '../fields/days.js';
import { html, type Markup } from '../markup.js';
import { day as dayInWords, digitsFor, measured } from './format.js';

export interface Point {
  day: Day;
  value: number;
  /** The least and the greatest value within the field. */
  range?: [number, number] | undefined;
  /** It rests on only a part of the field. */
  isPartial: boolean;
}

/** With more points than this, dots would hide the line. */
const MAX_DOTS = 80;
/** So many labels fit on a telephone. */
const MAX_DATES = 4;

/** Two to six round numbers that span the values. */
export function ticksFor(least: number, most: number): number[] {
  const span = most - least || Math.abs(most) || 1;
  const power = 10 ** Math.floor(Math.log10(span / 4));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= span / 4)!;
  const first = Math.floor(least / step);
  const count = Math.min(5, Math.max(1, Math.ceil(most / step) - first));
  return Array.from({ length: count + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** Up to four starts of months or years with their labels, or for a short span its ends. */
export function datesFor(start: Day, end: Day): [Day, string][] {
  const [first = 0, last = 0] = [start - 1, end]
    .map((day) => new Date(dateOf(day)))
    .map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  const step =
    [1, 2, 3, 6].find((months) => last - first <= MAX_DATES * months) ??
    12 * Math.ceil((last - first) / 12 / MAX_DATES);
  const ticks: [Day, string][] = [];
  for (let month = step * Math.ceil((first + 1) / step); month <= last; month += step) {
    const date = `${String(Math.floor(month / 12)).padStart(4, '0')}-${String((month % 12) + 1).padStart(2, '0')}-01`;
    ticks.push([dayOf(date), step < 12 ? dayInWords(date).slice(2) : date.slice(0, 4)]);
  }
  return ticks.length > 1 ? ticks : [start, end].map((day) => [day, dayInWords(dateOf(day))]);
}

/** `span` is the first and the last day of the series, so that all its fields' charts are alike. */
export function lineChart(label: string, points: Point[], [start, end]: [Day, Day]): Markup {
  const all = points.flatMap(({ value, range = [] }) => [value, ...range]);
  const ticks = ticksFor(
    all.reduce((a, b) => Math.min(a, b)),
    all.reduce((a, b) => Math.max(a, b)),
  );
  const [bottom, top] = [ticks[0]!, ticks.at(-1)!];
  const x = (day: Day): string => ((100 * (day - start)) / (end - start)).toFixed(2);
  const y = (value: number): string => ((100 * (top - value)) / (top - bottom || 1)).toFixed(2);
  const path = (some: Point[], of: (point: Point) => number): string =>
    some.map((point) => `${x(point.day)},${y(of(point))}`).join(' ');
  const ranged = points.filter(({ range }) => range);
  const band = `${path(ranged, ({ range }) => range![0])} ${path(ranged.toReversed(), ({ range }) => range![1])}`;
  const [labels, digits] = [ticks.map((tick) => measured(tick, 12)), digitsFor(points.map(({ value }) => value))];
  const grid = ticks.map(
    (tick, at) =>
      html`<line x1="0" x2="100%" y1="${y(tick)}%" y2="${y(tick)}%"/><text x="-8" y="${y(tick)}%" dy="4" text-anchor="end">${labels[at]}</text>`,
  );
  const dots = (points.length > MAX_DOTS ? [] : points).map(
    ({ day, value, isPartial }) =>
      html`<circle${isPartial && html` class="partial"`} cx="${x(day)}%" cy="${y(value)}%" r="3.5"><title>${dayInWords(dateOf(day))}: ${measured(value, digits)}</title></circle>`,
  );
  const dates = datesFor(start, end).map(
    ([day, text]) =>
      html`<line x1="${x(day)}%" x2="${x(day)}%" y1="0" y2="100%"/><text x="${x(day)}%" y="100%" dy="22" text-anchor="middle">${text}</text>`,
  );
  // An unseen copy of the longest label makes room for all.
  const longest = labels.reduce((a, b) => (b.length > a.length ? b : a));
  return html`<div class="lines"><span>${longest}</span><svg role="img" aria-label="${label}">${grid}${dates}
<svg viewBox="0 0 100 100" preserveAspectRatio="none">${ranged.length > 1 && html`<polygon points="${band}"/>`}<polyline points="${path(points, ({ value }) => value)}"/></svg>
${dots}</svg></div>`;
}
