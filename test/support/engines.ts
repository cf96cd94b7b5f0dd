import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Parser } from 'n3';
import { ingest } from '../../src/index.js';
import { freePort } from '../../src/ports.js';
import { later, tempFile } from './files.js';
import { FIELDS, REGIONS } from './grid.js';
import { fusekiCommand } from './maven.js';
import { useNativeOxigraph } from './outside.js';
import { newData, post } from './product.js';
import { literal, ring, wkt } from './spatial-queries.js';

export const BASE = 'http://example.org/';

/** Starts a program, and waits until `ready` is true. */
export async function startProgram([program, ...args]: string[], ready: () => Promise<boolean>, options: object = {}) {
  const child = spawn(program!, args, { stdio: ['ignore', 'ignore', 'inherit'], ...options });
  const ended = once(child, 'exit');
  const stop = () => child.kill('SIGKILL') && ended;
  later(stop);
  while (!(await ready().catch(() => false))) {
    if (child.exitCode !== null) throw new Error(`${program} ended with ${child.exitCode}`);
    await sleep(250);
  }
  return { stop };
}

export async function startFuseki(...options: string[]) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/ds/sparql` as const;
  const command = fusekiCommand(['--port', String(port), ...options, '--mem', '/ds']);
  return { url, ...(await startProgram(command, async () => (await fetch(`${url}?query=ASK%7B%7D`)).status < 500)) };
}

/** Native Oxigraph as a store of the publisher's own. */
export async function startOxigraph(...options: string[]) {
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}/query` as const;
  const command = [useNativeOxigraph(), 'serve', '--bind', address, '--union-default-graph', ...options];
  await startProgram(command, async () => (await fetch(`${url}?query=ASK%7B%7D`)).ok, { stdio: 'ignore' });
  return url;
}

const OWN = `@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . ${REGIONS}
  :Region rdfs:subClassOf :Place . <${BASE}def/field#cropCode> rdfs:subPropertyOf :code .
  <${BASE}id/field/grid/g0> a <${BASE}def/field#Field> ; rdfs:label "Één \\"veld\\""@nl .`;

export async function gridData() {
  const data = newData();
  await ingest([tempFile(FIELDS), tempFile(OWN, 'regions.ttl')], { data });
  return data;
}

const SHAPE = '?f a fg:Field ; geo:hasGeometry/geo:asWKT ?w';
const POINT = literal('POINT (5.012 52.013)');

/** Queries that every engine must answer alike, each with the number of rows or triples that it gives. */
export const SUITE: Record<string, [query: string, rows: number]> = {
  count: ['SELECT (COUNT(*) AS ?n) { ?f a fg:Field }', 1],
  'area by crop': [
    'SELECT ?crop (ROUND(SUM(?m2)) AS ?area) { ?f fg:cropCode ?crop ; geo:hasMetricArea ?m2 } GROUP BY ?crop',
    3,
  ],
  'one field': ['SELECT ?p ?o { <id/field/grid/g0> ?p ?o }', 14],
  'an id with a slash': ['SELECT ?f { ?f dct:identifier "far/off" }', 1],
  'order and slice': ['SELECT ?id { ?f a fg:Field ; dct:identifier ?id } ORDER BY DESC(?id) LIMIT 3 OFFSET 1', 3],
  optional: ['SELECT ?f ?c { ?f dct:isPartOf <id/collection/over> ; a fg:Field OPTIONAL { ?f fg:cropCode ?c } }', 3],
  minus: ['SELECT ?f { ?f a fg:Field MINUS { ?f fg:cropCode ?c } }', 2],
  'not exists': ['SELECT ?f { ?f a fg:Field FILTER NOT EXISTS { ?f fg:cropCode [] } }', 2],
  'a text filter': ['SELECT ?id { ?f a fg:Field ; dct:identifier ?id FILTER (STRSTARTS(?id, "g1")) }', 3],
  'by graph': ['SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?f a fg:Field } } GROUP BY ?g', 2],
  from: ['SELECT ?f FROM <id/collection/over> { ?f a fg:Field }', 3],
  'a graph that is not there': ['SELECT ?f FROM <urn:x:private> { ?f ?p ?o }', 0],
  'crop concepts': ['SELECT DISTINCT ?c ?code { ?f fg:crop ?c . ?c skos:notation ?code }', 4],
  'a path of any length': ['SELECT DISTINCT ?top { ?f fg:cell/fg:parentCell+ ?top . ?top fg:resolution 0 }', 1],
  'an inferred class': ['SELECT ?x { ?x a <urn:x:Place> }', 5],
  'an inferred property': ['SELECT ?f { ?f <urn:x:code> "c0" }', 5],
  ask: ['ASK { <id/field/over/big> a geo:Feature }', 1],
  construct: [
    'CONSTRUCT { ?f rdfs:label ?id } { ?f dct:isPartOf <id/collection/over> ; a fg:Field ; dct:identifier ?id }',
    3,
  ],
  'a window': [`SELECT ?f { ${SHAPE} FILTER (geof:sfIntersects(?w, ${literal(wkt(ring(0.2, 0.2, 1, 0.2)))})) }`, 2],
  'within 300 m': [`SELECT ?f { ${SHAPE} FILTER (geof:distance(?w, ${POINT}, uom:metre) < 300) }`, 3],
  nearest: [`SELECT ?f { ${SHAPE} } ORDER BY geof:metricDistance(?w, ${POINT}) ?f LIMIT 3`, 3],
  neighbours: [`SELECT ?f { ${SHAPE} . <id/field/grid/g0#geometry> geo:asWKT ?v FILTER (geof:sfTouches(?w, ?v)) }`, 3],
  'an empty window': [
    `SELECT (COUNT(*) AS ?n) { ${SHAPE} FILTER (geof:sfIntersects(?w, ${literal('POINT (0 0)')})) }`,
    1,
  ],
  'a relation as a property': ['SELECT ?f { <id/field/grid/g0> geo:sfTouches ?f . ?f a fg:Field }', 3],
  'a spatial join': [
    `SELECT ?f ?r { ${SHAPE} . ?r a <urn:x:Region> ; geo:hasGeometry/geo:asWKT ?v FILTER (geof:sfContains(?w, ?v)) }`,
    2,
  ],
  'a computed geometry': [
    `SELECT ?f (ROUND(geof:metricArea(geof:metricBuffer(?w, 10))) AS ?m2) { ${SHAPE} ; fg:cropCode "c1" }`,
    4,
  ],
  'a spatial aggregate': [
    `SELECT ?crop (geof:aggBoundingBox(?w) AS ?box) { ${SHAPE} ; fg:cropCode ?crop } GROUP BY ?crop`,
    3,
  ],
  'a call in Comunica': [
    `SELECT ?f { ${SHAPE} FILTER (geof:sfContains(geof:metricBuffer(?w, RAND() + 1), ${literal('POINT (5.02 52)')})) }`,
    2,
  ],
};

/** Engines spell numbers differently, so those are compared by value. */
export function termKey(value: string, datatype = '', language = '') {
  return /#(double|decimal|integer)$/.test(datatype)
    ? `${Number(value.replace('INF', 'Infinity'))}`
    : `${value} ${language || datatype.replace(/.*#string$/, '')}`;
}

export async function answerOf(url: string, query: string): Promise<string[]> {
  const graph = query.startsWith('CONSTRUCT');
  const response = await post(url, query, graph ? 'text/turtle' : undefined);
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
  if (graph)
    return new Parser()
      .parse(await response.text())
      .map(({ subject, predicate, object }) => [subject.id, predicate.id, object.id].join(' '))
      .sort();
  const { results, boolean } = await response.json();
  if (!results) return [String(boolean)];
  const rows = results.bindings.map((row: object) =>
    Object.entries(row)
      .map(([name, term]) => `${name}=${termKey(term.value, term.datatype, term['xml:lang'])}`)
      .sort()
      .join(' '),
  );
  return /ORDER BY [^{}]*$/.test(query) ? rows : rows.sort();
}
