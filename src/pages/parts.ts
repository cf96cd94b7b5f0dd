import { type Content, html, type Markup } from '../markup.js';
import type { Site } from '../rdf/site/site.js';
import { type Alternate, href, to } from './layout.js';

export function section(heading: Content, content: Content, id?: string): Markup {
  return html`<section${id !== undefined && html` id="${id}"`}><h2>${heading}</h2>\n${content}</section>\n`;
}

export function columns(...parts: Content[]): Content {
  const filled = parts.filter(Boolean);
  return filled.length > 0 && html`<div class="columns">${filled.map((part) => html`<div>${part}</div>`)}</div>`;
}

/** A heading that starts with "#" is that of a column of numbers. */
export function table(label: string, headings: string[], rows: Content[][]): Markup {
  const kinds = headings.map((heading) => heading.startsWith('#') && html` class="number"`);
  return html`<div class="scroll" role="group" aria-label="${label}" tabindex="0"><table>
<thead><tr>${headings.map((heading, i) => html`<th scope="col"${kinds[i]}>${heading.replace(/^#/, '')}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => html`<tr>${cells.map((cell, i) => html`<td${kinds[i]}>${cell}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}

export type Row = [label: Content, value: Content];

/** Rows without a value are left out. */
export function factList(rows: Row[]): Markup {
  const filled = rows.filter(([, value]) => [value].flat().some((part) => part || part === 0));
  return html`<dl class="facts">${filled.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>\n`)}</dl>`;
}

export function figures(rows: (Row | false)[]): Markup {
  return html`<dl class="figures">${rows.map((row) => row && html`<div><dt>${row[0]}</dt><dd>${row[1]}</dd></div>`)}</dl>`;
}

export function lines(items: Content[]): Content {
  return items.length > 1 ? items.map((item) => html`<div>${item}</div>`) : items;
}

export function copyable(text: string): Markup {
  return html`<p class="copy"><code>${text}</code><button type="button" data-copy="${text}" hidden>Copy</button></p>`;
}

export function chips(links: [label: Content, url: string][]): Markup {
  return html`<ul class="chips">${links.map(([label, url]) => html`<li><a href="${url}">${label}</a></li>`)}</ul>`;
}

export function pager(previous: string | undefined, middle: Content, next: string | undefined): Markup {
  return html`<nav class="pager" aria-label="Pages">${previous ? html`<a rel="prev" href="${previous}">Previous</a>` : html`<span></span>`}<span>${middle}</span>${next ? html`<a rel="next" href="${next}">Next</a>` : html`<span></span>`}</nav>`;
}

/** A resource's URI, its other formats, and a query about it. */
export function reuse(
  site: Site,
  subject: string,
  alternates: Alternate[],
  queries: [string, string][] = [],
  isInSparql = true,
): Markup {
  const formats = alternates.filter(({ format }) => format.extension !== 'html');
  const own = ['Query this', `SELECT ?property ?value WHERE {\n  <${subject}> ?property ?value\n}`];
  const asked = isInSparql ? [own, ...queries] : queries;
  return section('Link to it, and use it', [
    subject.startsWith(site.iris.base) &&
      html`<p class="hint">This address is permanent. It gives people this page, and programs the data.</p>`,
    copyable(subject),
    chips([
      ...formats.map(({ format, url }): [string, string] => [format.label, href(site, url)]),
      ...asked.map(([label, query]): [string, string] => [label!, to(site, 'sparql', { query })]),
    ]),
  ]);
}

export interface Bar {
  label: Content;
  value: number;
  shown: string;
  /** One of the classes of colour. */
  colour?: string;
}

/** A bar chart that is a table too. */
export function barChart(caption: string, bars: Bar[]): Markup {
  const most = Math.max(...bars.map(({ value }) => value)) || 1;
  const rows = bars.map(
    ({ label, value, shown, colour = 'plain' }) =>
      html`<tr><th scope="row">${label}</th><td><svg height="16" aria-hidden="true"><rect class="${colour}" rx="2" height="16" width="${((value / most) * 100).toFixed(1)}%"/></svg></td><td class="number">${shown}</td></tr>\n`,
  );
  return html`<table class="chart" aria-label="${caption}">${rows}</table>`;
}
