// A stand-in for the Wikidata Query Service. Its label service follows LabelService.java and
// EmptyLabelServiceOptimizer.java of wikimedia/wikidata-query-rdf. Oxigraph evaluates the rest of a query.
import { gzipSync } from 'node:zlib';
import { Store } from 'oxigraph';
import { stub } from './stubs.js';

const ENTITY = 'http://www.wikidata.org/entity/';
const LABEL = 'http://www.w3.org/2000/01/rdf-schema#label';
const SUFFIXES = {
  AltLabel: 'http://www.w3.org/2004/02/skos/core#altLabel',
  Label: LABEL,
  Description: 'http://schema.org/description',
};

export const WIKIDATA_PREFIXES = `PREFIX wd: <${ENTITY}> PREFIX wdt: <http://www.wikidata.org/prop/direct/>
  PREFIX wikibase: <http://wikiba.se/ontology#> PREFIX bd: <http://www.bigdata.com/rdf#>
  PREFIX hint: <http://www.bigdata.com/queryHints#> PREFIX schema: <http://schema.org/>
  PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>\n`;

const LABEL_SERVICE = /SERVICE\s*<http:\/\/wikiba\.se\/ontology#label>\s*\{([^{}]*)\}/;
const HINT = /<http:\/\/www\.bigdata\.com\/queryHints#\w+>\s+<[^>]+>\s+\S+\s*\./g;

/** A call that names no labels resolves the selected variables whose names have one of the suffixes. */
function resolutionsIn(call: string, selected: string[]) {
  const named = [...call.matchAll(/\?(\w+)\s+<([^>]+)>\s+\?(\w+)/g)].map((match) => match.slice(1));
  if (named.length > 0) return named;
  return selected.flatMap((name) => {
    const [suffix, property] = Object.entries(SUFFIXES).find(([ending]) => name.endsWith(ending)) ?? [];
    return suffix ? [[name.slice(0, -suffix.length), property, name]] : [];
  });
}

/** The texts in the first language that has any, joined by commas. An entity without a label has its id for one. */
function resolve(store: Store, entity: string, property: string, languages: string[]) {
  const texts = store.query(`SELECT ?text { <${entity}> <${property}> ?text }`).map((row) => row.get('text'));
  for (const language of languages) {
    const values = texts.filter((text) => text.language === language).map(({ value }) => value);
    if (values.length > 0) return { 'xml:lang': language, type: 'literal', value: values.sort().join(', ') };
  }
  return property === LABEL ? { type: 'literal', value: entity.replace(ENTITY, '') } : undefined;
}

function evaluate(store: Store, query: string) {
  const call = LABEL_SERVICE.exec(query)?.[1];
  const result = JSON.parse(
    store.query(query.replace(LABEL_SERVICE, '').replace(HINT, ''), { results_format: 'json' }),
  );
  if (call === undefined) return result;
  const languages = /#serviceParam>\s+<http:\/\/wikiba\.se\/ontology#language>\s+"([^"]*)"/.exec(call)?.[1].split(',');
  if (!languages) throw new Error('You must provide the label service a list of languages.');
  for (const row of result.results.bindings)
    for (const [subject, property, target] of resolutionsIn(call, result.head.vars))
      if (row[subject]) row[target] = resolve(store, row[subject].value, property, languages);
  return result;
}

export async function startWikidata(turtle: string) {
  const store = new Store();
  store.load(WIKIDATA_PREFIXES + turtle, { format: 'text/turtle' });
  const { url, requests } = await stub(({ headers, url: path }, response, query) => {
    if (!/\(.*(https?:\/\/|@).*\)/.test(headers['user-agent'] ?? '')) return response.writeHead(403).end('No contact');
    if (path.length > 8192) return response.writeHead(414).end();
    try {
      const body = JSON.stringify(evaluate(store, query), null, 2);
      const gzip = /gzip/.test(headers['accept-encoding']);
      response.setHeader('content-type', 'application/sparql-results+json;charset=utf-8');
      response.writeHead(200, gzip ? { 'content-encoding': 'gzip' } : {}).end(gzip ? gzipSync(body) : body);
    } catch (error) {
      response
        .writeHead(500)
        .end(`SPARQL-QUERY: queryStr=${query}\njava.lang.IllegalArgumentException: ${error.message}`);
    }
  });
  return { url: `${url}sparql`, requests };
}
