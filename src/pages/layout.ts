import { stringifyJson } from '../fields/value.js';
import { type Content, html, Markup } from '../markup.js';
import type { Site } from '../rdf/site/site.js';
import type { Format } from '../rdf/write/formats.js';

/** The same document in one of its formats. */
export interface Alternate {
  format: Format;
  url: string;
}

export interface Page {
  title: string;
  /** What kind of thing it shows. */
  kind?: string | undefined;
  /** The sentence below the title. */
  lead?: Content;
  /** The pages above it, after the home page. */
  trail?: [label: string, iri: string][] | undefined;
  content: Content;
  alternates?: Alternate[] | undefined;
  /** Its description in schema.org's terms. */
  structured?: object | undefined;
  /** What stands in the search box. */
  search?: string | undefined;
  /** The home page has its search box in its heading. */
  home?: boolean;
}

const NAVIGATION = [
  ['Data', ''],
  ['Query', 'sparql'],
  ['Vocabularies', 'vocabularies'],
  ['Terms', 'def/field'],
  ['API', 'service'],
];

/**
 * A link to one of our IRIs, by its path alone. The page then works at whatever address it is reached by,
 * such as 127.0.0.1 for localhost.
 */
export function href({ iris }: Site, iri: string): string {
  return iri.startsWith(iris.base) ? iri.slice(iris.base.indexOf('/', 'https://'.length)) : iri;
}

/** A link to a path from the base URL. */
export function to(site: Site, path: string, query: Record<string, string | undefined> = {}): string {
  const pairs = Object.entries(query).filter((pair): pair is [string, string] => pair[1] !== undefined);
  return href(site, site.iris.at(path)) + (pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : '');
}

export function searchForm(site: Site, text = ''): Markup {
  return html`<form class="search" role="search" action="${to(site, 'search')}"><input type="search" name="q" value="${text}" aria-label="Search by id, FLIK, crop or coordinates" placeholder="Id, FLIK, crop or coordinates" required><button>Search</button></form>`;
}

export function layout(site: Site, page: Page): Markup {
  const { title, kind, lead, trail, content, alternates = [], structured, search, home } = page;
  const others = alternates.filter(({ format }) => format.extension !== 'html');
  const crumbs = trail && [['Home', site.iris.base], ...trail];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}${!home && ` · ${site.title}`}</title>
${typeof lead === 'string' && html`<meta name="description" content="${lead.slice(0, 300)}">`}
<link rel="icon" href="${to(site, 'logo')}">
<link rel="stylesheet" href="${to(site, 'static/site.css')}">
<script type="module" src="${to(site, 'static/site.js')}"></script>
${others.map(({ format, url }) => html`<link rel="alternate" type="${format.mediaType}" href="${url}">\n`)}${structured && dataScript(structured)}
</head>
<body>
<a class="skip" href="#content">Skip to the content</a>
<header><div class="wrap">
<a class="brand" href="${to(site, '')}"><img src="${to(site, 'logo')}" alt="" height="36"><span><strong>${site.title}</strong>${site.config.publisher?.name && html`<small>${site.config.publisher.name}</small>`}</span></a>
<nav aria-label="Site">${NAVIGATION.map(([label, path]) => html`<a href="${to(site, path!)}">${label}</a>`)}</nav>
${!home && searchForm(site, search)}
</div></header>
<main id="content">
<div class="${home ? 'heading hero' : 'heading'}"><div class="wrap">
${crumbs && html`<nav class="trail" aria-label="Breadcrumbs">${crumbs.map(([label, iri]) => html`<a href="${href(site, iri!)}">${label}</a>`)}${kind && html`<span>${kind}</span>`}</nav>`}
<h1>${title}</h1>
${lead && html`<p class="lead">${lead}</p>`}
${home && searchForm(site)}
</div></div>
<div class="wrap">${content}</div>
</main>
<footer><div class="wrap">
<p>${credit(site)}</p>
${others.length > 0 && html`<p>This page as ${others.map(({ format, url }) => html`<a href="${href(site, url)}">${format.label}</a> `)}</p>`}
</div></footer>
</body>
</html>
`;
}

function credit({ config: { publisher = {} } }: Site): Content {
  const { name, url, email } = publisher;
  return [
    name
      ? html`Published by ${url ? html`<a href="${url}">${name}</a>` : name} with Fieldgraph.`
      : 'Published with Fieldgraph.',
    email && html` Contact: <a href="mailto:${email}">${email}</a>`,
  ];
}

/** A script's text is not unescaped, so a "<" is written as JSON's escape for it. */
function dataScript(data: object): Markup {
  const json = stringifyJson({ '@context': 'https://schema.org/', ...data }).replaceAll('<', '\\u003c');
  return new Markup(`<script type="application/ld+json">${json}</script>`);
}
