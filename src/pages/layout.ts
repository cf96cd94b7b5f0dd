import { type Content, html, type Markup } from '../markup.js';
import { SITE_TITLE } from '../rdf/catalogue.js';
import type { Format } from '../rdf/formats.js';
import type { Iris } from '../rdf/iris.js';

/** The same document in one of its formats. */
export interface Alternate {
  format: Format;
  url: string;
}

/**
 * A link to one of our IRIs, by its path alone. The page then works at whatever address it is reached by,
 * such as 127.0.0.1 for localhost.
 */
export function href(iris: Iris, iri: string): string {
  return iri.startsWith(iris.base) ? iri.slice(iris.base.indexOf('/', 'https://'.length)) : iri;
}

export function layout(iris: Iris, title: string, content: Content, alternates: Alternate[] = []): Markup {
  const others = alternates.filter(({ format }) => format.extension !== 'html');
  const to = (path: string): string => href(iris, iris.at(path));
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${to('static/style.css')}">
${others.map(({ format, url }) => html`<link rel="alternate" type="${format.mediaType}" href="${url}">\n`)}</head>
<body>
<header><nav aria-label="Site"><a href="${to('')}"><strong>${SITE_TITLE}</strong></a> <a href="${to('sparql')}">SPARQL</a> <a href="${to('def/field')}">Ontology</a> <a href="${to('service')}">API</a></nav></header>
<main>
<h1>${title}</h1>
${content}
</main>
<footer>${others.length > 0 && html`This page as ${others.map(({ format, url }) => html`<a href="${href(iris, url)}">${format.label}</a> `)}`}</footer>
</body>
</html>
`;
}

export function table(headings: string[], rows: Content[][]): Markup {
  return html`<div class="scroll"><table>
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}

export function count(number: number): string {
  return number.toLocaleString('en');
}

export function hectares(squareMetres: number): string {
  return `${(squareMetres / 10_000).toLocaleString('en', { maximumFractionDigits: squareMetres < 1e6 ? 2 : 0 })} ha`;
}
