import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Parser } from 'n3';
import { PREFIXES } from '../../src/fields/prefixes.js';
import { type Answer, type Answers, measured, type Row } from './answers.js';
import { BASE, type Question } from './questions.js';

const LIMIT_MS = 120_000;

const { geo, geof, uom, dct, skos, rdfs } = PREFIXES;
const PROLOGUE = Object.entries({
  geo,
  geof,
  uom,
  dct,
  skos,
  rdfs,
  fg: `${BASE}def/field#`,
  land: `${BASE}def/collection/land#`,
})
  .map(([prefix, iri]) => `PREFIX ${prefix}: <${iri}>\n`)
  .join('');

const lastSegment = (iri: string): string => iri.replace(/.*[/#]/, '');

function rowsOfSolutions(json: string): Row[] {
  const bindings: Record<string, { type: string; value: string }>[] = JSON.parse(json).results.bindings;
  return bindings.map((binding) =>
    Object.fromEntries(
      Object.entries(binding).map(([name, { type, value }]) => [name, type === 'uri' ? lastSegment(value) : value]),
    ),
  );
}

/** The description of one subject as one row, with a column for each predicate. */
function rowsOfGraph(turtle: string): Row[] {
  const values: Record<string, string[]> = {};
  for (const { predicate, object } of new Parser().parse(turtle)) {
    const column = lastSegment(predicate.value);
    values[column] = [
      ...(values[column] ?? []),
      object.termType === 'Literal' ? object.value : lastSegment(object.value),
    ];
  }
  return [Object.fromEntries(Object.entries(values).map(([column, all]) => [column, all.sort().join()]))];
}

/** The time runs until the answer's last byte. */
async function ask(endpoint: string, query: string, parameters: Record<string, string>): Promise<Answer> {
  const graph = query.startsWith('CONSTRUCT');
  const accept = graph ? 'text/turtle' : 'application/sparql-results+json';
  const headers = { 'content-type': 'application/x-www-form-urlencoded', accept };
  const form = String(new URLSearchParams({ ...parameters, query: PROLOGUE + query }));
  const began = performance.now();
  const sent = request(endpoint, { method: 'POST', headers, signal: AbortSignal.timeout(LIMIT_MS) }).end(form);
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const body = await buffer(response);
  const ms = performance.now() - began;
  if (response.statusCode !== 200) throw new Error(`${response.statusCode} ${body}`);
  return { ms, rows: (graph ? rowsOfGraph : rowsOfSolutions)(body.toString()) };
}

/** Times each question at a SPARQL endpoint. */
export async function askEndpoint(
  endpoint: string,
  questions: Question[],
  parameters: Record<string, string> = {},
): Promise<Answers> {
  const answers: Answers = new Map();
  for (const question of questions)
    answers.set(question, await measured(() => ask(endpoint, question.sparql, parameters)));
  return answers;
}
