// Each fault of Oxigraph that src/sparql/workarounds/oxigraph/ mends. The right values are the standard's. When the
// bare engine gives one of them, its workaround can go.
import oxigraph from 'oxigraph';
import { beforeAll, describe, expect, it } from 'vitest';
import { FAULT_DATA, FAULT_PROLOGUE, FAULTS, faultData, rowsAt, rowsOfCsv } from '../support/faults.js';
import { post, select, startServer } from '../support/product.js';

const BASE = 'http://example.org/';
const bare = new oxigraph.Store();
let url: string;

beforeAll(async () => {
  ({ url } = await startServer(await faultData(), { base: BASE, limits: { workers: 1 } }));
  for (const [name, text] of Object.entries(FAULT_DATA))
    bare.load(text, { format: 'text/turtle', to_graph_name: oxigraph.namedNode(`${BASE}id/graph/${name}`) });
});

function onBareEngine(query: string) {
  try {
    const options = { base_iri: BASE, results_format: 'csv', use_default_graph_as_union: true };
    return rowsOfCsv(query, bare.query(FAULT_PROLOGUE + query, options) as string);
  } catch (error) {
    return String(error);
  }
}

it.each(Object.entries(FAULTS))('%s', async (_, [query, right]) => {
  expect(await rowsAt(url, query)).toBe(right);
  expect(onBareEngine(query)).not.toBe(right);
});

describe('a query that only went wrong on its way', () => {
  const computed = async (expression: string) => (await select(url, `SELECT (${expression} AS ?x) {}`))[0]!.x;

  it('has its own BASE, beside a spatial call too', async () => {
    const query = (filter: string) => `BASE <http://example.org/x/> SELECT (IRI("a") AS ?i) { ${filter} }`;
    for (const filter of [
      '',
      'FILTER (geof:isSimple("POINT (0 0)"^^geo:wktLiteral))',
      'FILTER (geof:isSimple(geof:metricBuffer("POINT (0 0)"^^geo:wktLiteral, RAND() + 1)))',
    ])
      expect(await select(url, query(filter))).toEqual([{ i: 'http://example.org/x/a' }]);
    expect(await computed('IRI("a")')).toBe(`${BASE}a`);
  });

  it('may have variables that look like hidden ones', async () => {
    const rows = await select(
      url,
      'SELECT * { <urn:x:a> <urn:x:p>/<urn:x:n> ?__1 BIND (?__1 * 1.5 * 0.5 * ?__1 AS ?__2) }',
    );
    expect(rows).toEqual([{ __1: '2', __2: '3' }]);
  });

  it('gives its rows when it selects no variable', async () => {
    expect(await (await post(url, 'SELECT * { [] <urn:x:n> [] }')).json()).toEqual({
      head: { vars: [] },
      results: { bindings: [{}, {}, {}] },
    });
  });

  it('counts a row once that two branches give, one of them through an EXISTS', async () => {
    const query = 'SELECT (COUNT(DISTINCT *) AS ?n) { { ?s :k ?k FILTER EXISTS { ?t :k ?k } } UNION { ?s :k ?k } }';
    expect(await rowsAt(url, query)).toBe('3');
  });

  it('lets HAVING read what SELECT defines', async () => {
    const query =
      'SELECT ?k (COUNT(*) AS ?n) (?n * 2 AS ?m) { ?s <urn:x:k> ?k } GROUP BY ?k HAVING (?m > 2 && BOUND(?n))';
    expect(await select(url, query)).toEqual([{ k: 'x', n: '2', m: '4' }]);
  });

  it('may be long', async () => {
    const numbers = Array.from({ length: 5000 }, (_, n) => n);
    expect(await computed(numbers.map((n) => `4999 = ${n}`).join(' || '))).toBe('true');
    expect(await computed(`1000${' - 1'.repeat(400)}`)).toBe('600');
    expect(await computed(`${'REPLACE('.repeat(50)}"a"${', "a", "b")'.repeat(50)}`)).toBe('b');
    expect(
      await select(url, `SELECT (?a${' * ?b / ?b'.repeat(60)} AS ?x) { VALUES (?a ?b) { (0 1.5) (2.5 0.5) } }`),
    ).toEqual([{ x: '0' }, { x: '2.5' }]);
  });

  it('may nest GRAPH in GRAPH, up to a limit', async () => {
    const nested = (each: string) =>
      `SELECT ?s { ${[...'abcdefgh'].map((name) => `GRAPH ?${name} { ${each}`).join(' ')} ${'}'.repeat(8)} }`;
    expect(await select(url, nested('?s <urn:x:flag> true'))).toEqual([{ s: 'urn:x:b' }]);
    const response = await post(url, nested('?s <urn:x:flag> true MINUS { ?s a ?s }'));
    expect([response.status, await response.text()]).toEqual([422, expect.stringContaining('FROM NAMED')]);
  });

  it('draws a random number for each solution', async () => {
    const digits = (name: string) =>
      `{ SELECT ?${name} ?one { VALUES ?${name} { 0 1 2 3 4 5 6 7 8 9 } BIND (1 AS ?one) } }`;
    const [{ n }] = await select(
      url,
      `SELECT (COUNT(*) AS ?n) { ${[...'abcd'].map(digits).join(' ')} FILTER (RAND() < 0.5) }`,
    );
    // Ten standard deviations.
    expect(Math.abs(Number(n) - 5000)).toBeLessThan(500);
  });
});

it.each([
  ['9223372036854775807 + 1', /too large to compute with/],
  ['10000000000 * 10000000000', /Write a double/],
  ['?x > 100000000000000000000', /too large to compute with/],
  ['REGEX("aa", "(a)\\\\1")', /back-reference/],
  ['REPLACE("a", "a(?=b)", "")', /look-around/],
  ['REGEX("a", "*a")', /malformed/],
  ['REGEX("a", "a", "g")', /cannot have the flags "g"/],
])('%s would have no value in silence, and is refused', async (expression, message) => {
  const response = await post(url, `SELECT (${expression} AS ?y) {}`);
  expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(message)]);
  expect(onBareEngine(`SELECT (${expression} AS ?y) { BIND (1 AS ?x) }`)).toBe('');
});
