// Jena shares no code with the product. It gets the same Turtle and the same text of each query.
import { beforeAll, describe, expect, it } from 'vitest';
import { ingest } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { freePort } from '../../src/ports.js';
import { PREFIXES } from '../../src/rdf/namespaces.js';
import { BASE, startProgram } from '../support/engines.js';
import { estateData, NAMESPACE, randomFieldQuery } from '../support/estate.js';
import { tempFile } from '../support/files.js';
import { fusekiCommand } from '../support/maven.js';
import { runs } from '../support/mutations.js';
import { useNativeOxigraph } from '../support/outside.js';
import { get, newData, post, select, startServer } from '../support/product.js';
import { PROLOGUE, QUERY_KINDS, randomGraphs, randomQuery, randomTest } from '../support/random-queries.js';
import { type Cell, cellsIn, differences } from '../support/solutions.js';

const SEED = Number(process.env.FIELDGRAPH_TEST_SEED ?? 13);
const GRAPHS = ['one', 'two'];
const endpoints: Record<string, string> = {};

beforeAll(async () => {
  useNativeOxigraph();
  // Its usual engine has faults of its own, and outside strict mode it has operators that SPARQL lacks.
  const port = await freePort();
  const command = fusekiCommand(['--port', String(port), '--set', 'arq:strictSPARQL=true', '--mem', '/ds']);
  endpoints.jena = `http://127.0.0.1:${port}/ds/sparql`;
  await startProgram(
    command.map((word) => (word.endsWith('FusekiMainCmd') ? packageFile('test/interop/ReferenceFuseki.java') : word)),
    async () => (await fetch(`${endpoints.jena}?query=ASK%7B%7D`)).ok,
  );
  const [data, graphs] = [newData(), randomGraphs(SEED)];
  for (const [i, body] of graphs.entries()) {
    const url = endpoints.jena.replace('sparql', `data?graph=${BASE}id/graph/${GRAPHS[i]}`);
    expect((await fetch(url, { method: 'PUT', headers: { 'content-type': 'text/turtle' }, body })).ok).toBe(true);
  }
  await ingest(
    graphs.map((text, i) => tempFile(text, `${GRAPHS[i]}.ttl`)),
    { data },
  );
  for (const engine of ['embedded', 'disk'] as const)
    endpoints[engine] = `${(await startServer(data, { base: BASE, limits: { engine, workers: 1 } })).url}sparql`;
}, 600_000);

function ask(
  endpoint: string,
  query: string,
  accept: string,
  graphs = GRAPHS.map((name) => `${BASE}id/graph/${name}`),
) {
  const dataset = graphs.flatMap((graph) => ['default', 'named'].map((role) => [`${role}-graph-uri`, graph]));
  const body = new URLSearchParams([['query', `BASE <${BASE}> ${PROLOGUE} ${query}`], ...dataset]);
  return get(endpoint, accept, { method: 'POST', body });
}

async function rowsAt(endpoint: string, query: string, graphs?: string[]): Promise<Cell[][] | string> {
  const response = await ask(endpoint, query, 'application/sparql-results+json', graphs);
  const text = await response.text();
  if (!response.ok || !text.trimEnd().endsWith('}')) return `${response.status} ${text.slice(-200)}`;
  return cellsIn(text);
}

/** Jena 5.6 fails on a choice of predicates between two variables, so it gets the UNION that the standard means by it. */
const forJena = (query: string) => query.replace(/(\S+) (:\w)\|(:\w) (\S+) \./g, '{ $1 $2 $4 } UNION { $1 $3 $4 }');

describe.each([
  ['embedded', 400],
  ['disk', 100],
] as const)('the %s engine answers as Jena does', (engine, count) => {
  it.each(QUERY_KINDS)('for random queries with %s', { timeout: 900_000 }, async (kind) => {
    const faults: { query: string }[] = [];
    let answered = 0;
    for (let n = 0; n < runs(count); n++) {
      const query = randomQuery(kind, SEED * 1e6 + n * 7919 + count);
      const [ours, theirs] = await Promise.all([
        rowsAt(endpoints[engine]!, query),
        rowsAt(endpoints.jena!, forJena(query)),
      ]);
      // Jena ends the whole query where a decimal zero divides.
      if (/(divide|\/) by zero/.test(String(theirs)) && typeof ours !== 'string') continue;
      const failed = typeof ours === 'string' || typeof theirs === 'string';
      const fault = failed
        ? { errors: [ours, theirs].map((rows) => (typeof rows === 'string' ? rows : 'none')) }
        : differences(ours, theirs, /ORDER BY [^{}]*$/.test(query));
      if (fault) faults.push({ query, ...fault });
      answered += Number(theirs.length > 0);
    }
    expect(faults.sort((a, b) => a.query.length - b.query.length).slice(0, 5)).toEqual([]);
    expect(answered).toBeGreaterThan(runs(count) / 3);
  });
});

it('an EXISTS holds where Jena matches its pattern with the values put in, as the standard defines it', {
  timeout: 900_000,
}, async () => {
  const verdicts = new Set();
  for (let n = 0; n < runs(150); n++) {
    const { outer, inner } = randomTest(SEED * 1e6 + n * 7919);
    const query = `SELECT * { ${outer} BIND (EXISTS { ${inner} } AS ?holds) }`;
    const { results } = await (await ask(endpoints.embedded!, query, 'application/sparql-results+json')).json();
    const termOf = ({ type, value, datatype }) =>
      type === 'uri' ? `<${value}>` : `"${value}"${datatype ? `^^<${datatype}>` : ''}`;
    const branches = results.bindings.map((row, at) => {
      const filled = forJena(inner).replace(/BOUND\(\?(\w+)\)|\?(\w+)/g, (text, tested, name) =>
        row[tested] ? 'true' : row[name] ? termOf(row[name]) : text,
      );
      return `{ SELECT (${at} AS ?at) { ${filled} } LIMIT 1 }`;
    });
    const matched = (await rowsAt(
      endpoints.jena!,
      `SELECT ?at { ${branches.join(' UNION ')} } ORDER BY ?at`,
    )) as Cell[][];
    const held = results.bindings.flatMap((row, at) => (row.holds.value === 'true' ? at : []));
    expect(held, query).toEqual(matched.map(([at]) => at!.value));
    verdicts.add(held.length === 0 ? 'none' : held.length < branches.length ? 'some' : 'all');
  }
  expect(verdicts.size).toBe(3);
});

it('the columns answer random questions about fields as Jena does', { timeout: 900_000 }, async () => {
  const data = await estateData(SEED);
  const [columns, store] = await Promise.all(
    [{ engine: 'embedded', storeBytes: 1 } as const, { columns: false }].map((limits) =>
      startServer(data, { base: BASE, limits: { workers: 1, ...limits } }),
    ),
  );
  const graphs = (await select(store!.url, 'SELECT DISTINCT ?g { GRAPH ?g {} }')).map(({ g }) => g!);
  for (const graph of graphs) {
    const body = await (
      await post(store!.url, `CONSTRUCT { ?s ?p ?o } { GRAPH <${graph}> { ?s ?p ?o } }`, 'text/turtle')
    ).text();
    const url = endpoints.jena!.replace('sparql', `data?graph=${encodeURIComponent(graph)}`);
    expect((await fetch(url, { method: 'PUT', headers: { 'content-type': 'text/turtle' }, body })).ok).toBe(true);
  }
  const known = Object.entries({ ...PREFIXES, fg: `${BASE}def/field#`, '': NAMESPACE }).map(
    ([prefix, iri]) => `PREFIX ${prefix}: <${iri}>`,
  );
  const faults: { query: string }[] = [];
  let answered = 0;
  for (let n = 0; n < runs(200); n++) {
    const query = randomFieldQuery(SEED * 1e6 + n * 7919);
    // The dataset is given here. Jena fails on a choice of predicates, takes NaN for the greatest number, and spells doubles otherwise.
    if (/FROM|\|fg:hcat|:n |STR\(\?[xo]\)/.test(query)) continue;
    const [ours, theirs] = await Promise.all(
      [`${columns!.url}sparql`, endpoints.jena!].map((endpoint) =>
        rowsAt(endpoint, `${known.join(' ')} ${query}`, graphs),
      ),
    );
    const failed = typeof ours === 'string' || typeof theirs === 'string';
    const fault = failed
      ? { errors: [ours, theirs].filter((rows) => typeof rows === 'string') }
      : differences(ours!, theirs!, /ORDER BY [^{}]*$/.test(query));
    if (fault) faults.push({ query, ...fault });
    answered += Number(theirs!.length > 0);
  }
  expect(faults.sort((a, b) => a.query.length - b.query.length).slice(0, 5)).toEqual([]);
  expect(answered).toBeGreaterThan(runs(200) / 4);
});
