import { type Content, html, type Markup } from '../markup.js';
import { a, geo, rdfs } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { countTriples } from '../rdf/site/void.js';
import { type Iri, localName, localStart, type Triple, valuesOf } from '../rdf/terms.js';
import type { Position } from '../sparql/errors.js';
import type { JsonResults, ResultTerm } from '../sparql/request.js';
import { examplesFor } from './examples.js';
import { count, counted } from './format.js';
import { layout, to } from './layout.js';
import { map } from './map.js';
import { table } from './parts.js';
import { link, longText } from './terms.js';

const MAX_ROWS_SHOWN = 1000;
const MAX_GRAPH_SHOWN = 200_000;

export interface QueryView {
  /** By default, the first example. */
  query?: string | undefined;
  results?: JsonResults;
  graph?: string;
  /** Why the query, or any, cannot be run. */
  problem?: { message: string; position?: Position | undefined } | undefined;
}

/** `description` is the endpoint's, which names its functions. */
export function queryPage(site: Site, description: Triple[], { query, results, graph, problem }: QueryView): Markup {
  const examples = examplesFor(site);
  const items = examples.map(
    ([title, text]) => html`<li><a href="${to(site, 'sparql', { query: text })}">${title}</a></li>`,
  );
  const prefixes = [...site.prefixes].map(([namespace, prefix]) => `PREFIX ${prefix}: <${namespace}>\n`);
  const content = html`<div class="aside">
<nav id="examples" aria-label="Examples"><h2>Examples</h2><ul>${items}</ul></nav>
<div><form id="editor" action="${to(site, 'sparql')}" method="post" data-terms="${JSON.stringify(termsOf(site, description))}">
<textarea name="query" rows="10" aria-label="Query" spellcheck="false">\n${query ?? examples[0]![1]}</textarea>
<div class="actions"><button>Run</button><button class="quiet" name="format" value="${graph === undefined ? 'csv' : 'ttl'}">Download</button><button class="quiet" type="button" data-copy="" hidden>Copy a link</button></div>
</form>
<details><summary>Prefixes that need no declaration</summary><pre>${prefixes}</pre></details>
<div id="results" aria-live="polite">
${problem && html`<p class="notice error" role="alert" data-line="${problem.position?.line}" data-column="${problem.position?.column}">${problem.message}</p>`}
${results && resultsHtml(site, results)}${graph !== undefined && graphHtml(graph)}
</div></div></div>`;
  const lead = 'Ask a question across all collections in SPARQL, with GeoSPARQL for places and distances.';
  return layout(site, { title: 'Query the data', kind: 'SPARQL', trail: [], lead, content });
}

/** The names that the editor completes, each with what it means. */
function termsOf(site: Site, description: Triple[]): [name: string, meaning: string][] {
  const used = [...site.collections.values()].flatMap((collection) => [...countTriples(site, collection).keys()]);
  const iris = [
    ...used,
    ...['Feature', 'Geometry', 'wktLiteral'].map(geo),
    ...site.ontology.map(([subject]) => subject),
    ...[...site.schemes.values()].flatMap((triples) => triples.slice(0, 500).map(([, predicate]) => predicate)),
    ...description.flatMap(([, , object]) => (typeof object === 'string' ? object : [])),
  ];
  const terms = [...new Set(iris)].flatMap((iri): [string, string][] => {
    const prefix = site.prefixes.get(iri.slice(0, localStart(iri)));
    if (iri === a || prefix === 'sd' || (!prefix && !used.includes(iri))) return [];
    return [
      [prefix ? `${prefix}:${localName(iri)}` : `<${iri}>`, valuesOf(site.subjects.get(iri), rdfs('comment'))[0] ?? ''],
    ];
  });
  const relations = terms
    .filter(([name]) => /^geof:(sf|eh|rcc8)/.test(name))
    .map(([name]) => name.replace('geof', 'geo'));
  return [...terms, ...[...relations, 'uom:metre', 'uom:degree'].map((name): [string, string] => [name, ''])];
}

function cell(site: Site, term: ResultTerm | undefined): Content {
  if (term?.type === 'uri') return link(site, term.value as Iri);
  if (term?.datatype === geo('wktLiteral')) return longText(term.value, 'wkt');
  return term && term.value.length > 400 ? longText(term.value) : term?.value;
}

function resultsHtml(site: Site, { head: { vars = [] }, results, boolean }: JsonResults): Content {
  if (!results) return html`<p class="status">The answer is <strong>${boolean ? 'yes' : 'no'}</strong>.</p>`;
  const total = results.bindings.length;
  const shown = results.bindings.slice(0, MAX_ROWS_SHOWN);
  const cut = total > shown.length && ` The first ${count(shown.length)} are shown; the download has all.`;
  const spatial = shown.some((row) => Object.values(row).some((term) => term?.datatype === geo('wktLiteral')));
  const headings = vars.map((name) =>
    /#(integer|double|decimal)$/.test(shown[0]?.[name]?.datatype ?? '') ? `#${name}` : name,
  );
  return [
    html`<p class="status">${counted(total, 'row')}.${cut}</p>`,
    spatial && map(site, { outlined: false }, undefined),
    total > 0 &&
      table(
        'Results',
        headings,
        shown.map((row) => vars.map((name) => cell(site, row[name]))),
      ),
  ];
}

function graphHtml(turtle: string): Markup {
  const cut = turtle.length > MAX_GRAPH_SHOWN && ' Its start is shown; the download has all.';
  return html`<p class="status">A graph, in Turtle.${cut}</p><pre>${turtle.slice(0, MAX_GRAPH_SHOWN)}</pre>`;
}
