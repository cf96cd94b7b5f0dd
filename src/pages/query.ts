import { type Content, html, type Markup } from '../markup.js';
import type { Site } from '../rdf/site.js';
import type { JsonResults } from '../sparql/request.js';
import { count, href, layout, table } from './layout.js';
import { link } from './terms.js';

const MAX_ROWS_SHOWN = 1000;

interface QueryView {
  query: string;
  results?: JsonResults;
  graph?: string;
  /** Why queries cannot be run. */
  notice?: string | undefined;
}

export function queryPage(site: Site, { query, results, graph, notice }: QueryView): Markup {
  const content = html`${notice && html`<p role="alert"><strong>${notice}</strong></p>`}
<form action="${href(site.iris, site.iris.at('sparql'))}" method="post">
<label for="query">Query. The prefixes fg:, geo:, geof:, dct:, skos: and the like are already declared.</label>
<textarea id="query" name="query" rows="10" spellcheck="false" required>\n${query}</textarea>
<button>Run</button> <button name="format" value="csv">Download as CSV</button>
</form>
${results && resultsHtml(site, results)}${graph !== undefined && html`<pre>${graph}</pre>`}`;
  return layout(site.iris, 'SPARQL', content);
}

function resultsHtml(site: Site, { head: { vars = [] }, results, boolean }: JsonResults): Content {
  if (!results) return html`<p>The answer is <strong>${boolean ? 'yes' : 'no'}</strong>.</p>`;
  const total = results.bindings.length;
  const rows = results.bindings.slice(0, MAX_ROWS_SHOWN).map((row) =>
    vars.map((name) => {
      const term = row[name];
      return term?.type === 'uri' ? link(site, term.value) : term?.value;
    }),
  );
  const cut = total > rows.length && ` The first ${count(rows.length)} are shown; the CSV has all.`;
  return [html`<p>${count(total)} ${total === 1 ? 'row' : 'rows'}.${cut}</p>`, table(vars, rows)];
}
