// A store is asked a SELECT in place of a CONSTRUCT or DESCRIBE, and the triples are made here. A graph cannot be told
// to be whole: Virtuoso cuts one at its row limit with no sign, and Fuseki's notice of a timeout is a comment in Turtle.

import { type Select, selectOf, triple } from '../model/query.js';
import { isAggregated } from '../model/walk.js';
import type { ResultTerm } from '../request.js';
import { isVariable, readLiteral } from '../terms.js';
import type { Binding, Solutions } from './solutions.js';
import { turtleTerm } from './write-terms.js';

export type ResultTriple = [subject: ResultTerm, predicate: ResultTerm, object: ResultTerm];

type Pieces = AsyncIterable<Solutions>;

export interface GraphForm {
  select: Select;
  /** Makes the graph from the solutions of `select`. `ask` puts a further question to the store. */
  triples(solutions: Pieces, ask: (select: Select) => Pieces): AsyncIterable<ResultTriple[]>;
}

/** So many resources are described by one request. */
const BATCH = 200;

/** The terms in a query's head, as our writer has spelled them. */
function termsIn(head: string): string[] {
  return head.match(/"(?:[^"\\]|\\.)*"\S*|<[^<>\s]*>|(?:\?|_:)\S+/g) ?? [];
}

/** A blank node of the template is a new one in each row, and differs from all of the store's. */
function valueIn(binding: Binding, row: number, term: string): ResultTerm | undefined {
  if (isVariable(term)) {
    const value = binding.get(term.slice(1));
    return value?.type === 'bnode' ? { ...value, value: `s${value.value}` } : value;
  }
  if (term.startsWith('_:')) return { type: 'bnode', value: `${row}x${term.slice(2)}` };
  const literal = readLiteral(term);
  if (!literal) return { type: 'uri', value: term.slice(1, -1) };
  const { value, language, datatype } = literal;
  return language ? { type: 'literal', value, 'xml:lang': language } : { type: 'literal', value, datatype };
}

/** https://www.w3.org/TR/sparql11-query/#construct */
async function* construct(template: string[], solutions: Pieces): AsyncGenerator<ResultTriple[]> {
  let row = 0;
  for await (const { bindings } of solutions) {
    const triples: ResultTriple[] = [];
    for (const binding of bindings) {
      row++;
      for (let at = 0; at < template.length; at += 3) {
        const [s, p, o] = template.slice(at, at + 3).map((term) => valueIn(binding, row, term));
        if (s && s.type !== 'literal' && p?.type === 'uri' && o) triples.push([s, p, o]);
      }
    }
    yield triples;
  }
}

/** A description is the triples that have the resource as their subject, as on the other engines. */
async function* describe(
  targets: string[],
  solutions: Pieces,
  ask: (select: Select) => Pieces,
): AsyncGenerator<ResultTriple[]> {
  const found = new Set<string>();
  for await (const { bindings } of solutions)
    for (const term of bindings.flatMap((binding) => targets.map((target) => valueIn(binding, 0, target))))
      if (term?.type === 'uri') found.add(turtleTerm(term));
  const resources = [...found];
  const spo = ['?s', '?p', '?o'];
  for (let at = 0; at < resources.length; at += BATCH) {
    const rows = resources.slice(at, at + BATCH).map((resource) => [resource]);
    yield* construct(spo, ask(selectOf(spo, [{ kind: 'values', variables: ['?s'], rows }, triple('?s', '?p', '?o')])));
  }
}

/** `head` is that of a CONSTRUCT or a DESCRIBE. */
export function graphForm(head: string, select: Select): GraphForm {
  const terms = head === 'DESCRIBE *' ? select.projection.map(({ variable }) => variable) : termsIn(head);
  const used = select.projection.filter(({ variable }) => terms.includes(variable));
  const keepsAll = select.distinct || isAggregated(select) || select.projection.some(({ expr }) => expr);
  return {
    select: keepsAll || used.length === 0 ? select : { ...select, projection: used },
    triples: (solutions, ask) =>
      head.startsWith('DESCRIBE') ? describe(terms, solutions, ask) : construct(terms, solutions),
  };
}
