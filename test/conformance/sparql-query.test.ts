// The W3C's query tests, through an ingest and the endpoint. Each file of data becomes a graph of the publisher's own.
import { hash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataFactory, Parser, Writer } from 'n3';
import { describe, expect, it } from 'vitest';
import { ingest, serve } from '../../src/index.js';
import { packageFile } from '../../src/package.js';
import { tempFolder } from '../support/files.js';
import { get, newData, startServer } from '../support/product.js';
import {
  expectedAt,
  fromJson,
  fromTriples,
  fromTsv,
  type Result,
  textAt,
  triplesAt,
  W3C_TESTS,
} from './w3c-manifests.js';

const BASE = 'http://fieldgraph.example/';
const evaluations = W3C_TESTS.filter(({ type }) => type === 'QueryEvaluationTest');
const filesOf = ({ data, graphs, from }) => [...new Set<string>([...data, ...graphs, ...from])];

const files = new Map<string, { slug: string; blank: boolean; lines: string[] }>();
for (const file of new Set(evaluations.flatMap(filesOf)))
  files.set(file, { slug: `g${files.size}`, blank: false, lines: [] });
const named = (iri: string) => (files.has(iri) ? `${BASE}id/graph/${files.get(iri)!.slug}` : iri);
for (const [url, file] of files) {
  const quads = await triplesAt(url);
  const term = (node) => (node.termType === 'NamedNode' ? DataFactory.namedNode(named(node.value)) : node);
  file.blank = quads.some(({ subject, object }) => [subject, object].some(({ termType }) => termType === 'BlankNode'));
  file.lines = [
    ...new Set<string>(
      quads.map(({ subject, predicate, object }) =>
        new Writer({ format: 'N-Triples' }).quadToString(term(subject), predicate, term(object)),
      ),
    ),
  ];
}

const repeats = (urls: Iterable<string>) => {
  const lines = [...urls].flatMap((url) => files.get(url)!.lines);
  return new Set(lines).size < lines.length;
};

/** An ingest gives blank nodes IRIs, and keeps a triple in one graph only. */
const applicable = evaluations.filter(
  (test) => !filesOf(test).some((url) => files.get(url)!.blank) && !repeats(filesOf(test)),
);

/** Tests whose data has no triple in common share a server. */
const batches: { urls: Set<string>; tests: typeof applicable }[] = [];
for (const test of applicable) {
  const batch =
    batches.find(({ urls }) => !repeats(new Set([...urls, ...filesOf(test)]))) ??
    batches[batches.push({ urls: new Set(), tests: [] }) - 1]!;
  for (const url of filesOf(test)) batch.urls.add(url);
  batch.tests.push(test);
}

/** The store has one spelling for each number and time, so those are compared by datatype and value. */
function keyOf({ termType, value, datatype, language }, blanks: Map<string, string>) {
  if (termType === 'BlankNode') return `_:${blanks.get(value)}`;
  if (termType === 'NamedNode') return `<${named(value)}>`;
  const type = datatype.value.replace(/.*#/, '');
  const numeric = ['integer', 'decimal', 'double', 'float'].includes(type) && /^[-+.\d]+(e[-+]?\d+)?$/i.test(value);
  const spelt = numeric
    ? Number(Number(value).toPrecision(type === 'float' ? 7 : 15))
    : type === 'boolean'
      ? ({ 0: 'false', 1: 'true' }[value] ?? value)
      : value;
  return `"${spelt}"${language.toLowerCase() || datatype.value}`;
}

/** Names each blank node by the rows that it stands in, again and again, so that its label does not matter. */
function comparable(result: Result, ordered: boolean, lax: boolean) {
  if ('boolean' in result) return result;
  let names = new Map<string, string>();
  const line = (row) =>
    Object.keys(row)
      .sort()
      .map((name) => `${name}=${keyOf(row[name], names)}`)
      .join(' ');
  for (let round = 0; round < 4; round++) {
    const places = new Map<string, string[]>();
    for (const row of result.rows)
      for (const [name, { termType, value }] of Object.entries(row))
        if (termType === 'BlankNode') places.set(value, [...(places.get(value) ?? []), name + line(row)]);
    names = new Map([...places].map(([label, rows]) => [label, hash('md5', rows.sort().join())]));
  }
  const lines = ordered ? result.rows.map(line) : result.rows.map(line).sort();
  return { variables: result.variables?.toSorted(), rows: lax ? [...new Set(lines)] : lines };
}

async function outcomeOf(test: (typeof applicable)[number], url: string) {
  const written = textAt(test.query);
  const query = `BASE <${test.query}>\n${written.replace(/<([\w.-]+)>/g, (iri, name) => (files.has(new URL(name, test.query).href) ? `<${named(new URL(name, test.query).href)}>` : iri))}`;
  const dataset = [
    ...test.data.map((file) => ['default-graph-uri', named(file)]),
    ...test.graphs.map((file) => ['named-graph-uri', named(file)]),
  ];
  const form = new URLSearchParams([
    ['query', query],
    ...(test.from.length > 0 ? [] : dataset.length > 0 ? dataset : [['default-graph-uri', 'urn:x:empty']]),
  ]);
  const table = test.result.endsWith('.tsv') ? 'text/tab-separated-values' : 'application/sparql-results+json';
  const response = await get(`${url}sparql`, `${table}, application/n-triples`, { method: 'POST', body: form });
  const [text, type] = [await response.text(), response.headers.get('content-type')!];
  const given = !response.ok
    ? undefined
    : type.includes('n-triples')
      ? fromTriples(new Parser().parse(text))
      : type.includes('tab')
        ? fromTsv(text)
        : fromJson(JSON.parse(text));
  const ordered = /ORDER BY[^}]*$/i.test(written) && !type.includes('n-triples');
  return [
    given ? comparable(given, ordered, test.lax) : text,
    comparable(await expectedAt(test.result), ordered, test.lax),
  ];
}

it('the evaluation tests pass, but for those that the docs explain', { timeout: 900_000 }, async () => {
  const misses: Record<string, unknown> = {};
  for (const { urls, tests } of batches) {
    const [data, folder] = [newData(), tempFolder()];
    const paths = [...urls].flatMap((url) => {
      const { slug, lines } = files.get(url)!;
      writeFileSync(join(folder, `${slug}.nt`), lines.join(''));
      return lines.length > 0 ? join(folder, `${slug}.nt`) : [];
    });
    await ingest(paths, { data });
    const server = await serve({ data, port: 0, base: BASE, limits: { workers: 1 } });
    try {
      await server.service.settled();
      for (const test of tests) {
        const [given, expected] = await outcomeOf(test, server.url);
        if (JSON.stringify(given) !== JSON.stringify(expected)) misses[test.name] = { given, expected };
      }
    } finally {
      await server.close();
    }
  }
  const explained = [
    ...readFileSync(packageFile('docs/compliance.md'), 'utf8').matchAll(/`(sparql1[01]\/[\w/-]+)`/g),
  ].map(([, name]) => name!);
  expect(Object.fromEntries(Object.entries(misses).filter(([name]) => !explained.includes(name)))).toEqual({});
  expect([Object.keys(misses).sort(), applicable.length]).toEqual([explained.sort(), 434]);
});

describe('the syntax tests', async () => {
  const tests = W3C_TESTS.filter(({ type }) => type.includes('Syntax'));
  const { url } = await startServer(newData(), { limits: { workers: 1 } });

  it('are some hundred', () => expect(tests.length).toBeGreaterThan(290));

  it.each(tests)('$name', async ({ type, query }) => {
    const body = new URLSearchParams({ query: textAt(query), 'default-graph-uri': 'urn:x:empty' });
    const response = await get(`${url}sparql`, 'application/json', { method: 'POST', body });
    const { line, detail = '' } = await response.json();
    if (type.startsWith('Negative')) expect([response.status, line]).toEqual([400, expect.any(Number)]);
    // Functions of other stores are well-formed, and are refused all the same.
    else if (!detail.includes('custom function')) expect([response.status, detail]).toEqual([200, '']);
  });
});
