import { namedNode, type Store } from 'oxigraph/web.js';
import { codeOf, messageOf, quote } from '../errors.js';
import { QueryError, syntaxError } from './errors.js';
import type { ParsedQuery } from './parse.js';
import type { QueryRequest } from './request.js';

/** Oxigraph stopped in the middle of its work. Its memory cannot be trusted afterwards. */
export class Trap extends Error {
  override name = 'Trap';
}

/** Runs a query and gives its result as text. Without a dataset, the default graph is the union of all graphs. */
export function runInOxigraph(
  store: Store,
  query: ParsedQuery,
  request: QueryRequest,
  mediaType: string,
  baseIri: string,
): string {
  const { dataset } = request;
  const graphs = dataset
    ? { default_graph: dataset.defaultGraphs.map(graphName), named_graphs: dataset.namedGraphs.map(graphName) }
    : { use_default_graph_as_union: query.ast.datasets.clauses.length === 0 };
  try {
    return store.query(query.prologue + query.text, {
      base_iri: baseIri,
      results_format: mediaType,
      ...graphs,
    }) as string;
  } catch (error) {
    throw explain(error, query);
  }
}

function graphName(iri: string): ReturnType<typeof namedNode> {
  try {
    return namedNode(iri);
  } catch (error) {
    throw new QueryError('invalid', `${quote(iri)} cannot name a graph: ${messageOf(error)}.`);
  }
}

function explain(error: unknown, { prologue }: ParsedQuery): Error {
  if (
    error instanceof WebAssembly.RuntimeError ||
    error instanceof RangeError ||
    codeOf(error) === 'ERR_STRING_TOO_LONG'
  ) {
    return new Trap(messageOf(error));
  }
  const message = messageOf(error);
  const [, line, column, expected = ''] = /^error at (\d+):(\d+): expected (?:one of )?(.*)/s.exec(message) ?? [];
  if (line === undefined) return new QueryError('invalid', `The query cannot be run: ${message}.`);
  // Among the characters that it expected, Oxigraph lists the rule that was broken, as a sentence.
  const rule = expected.split(', ').find((item) => /^[A-Z][\w*]* [\w* ]+/.test(item));
  return syntaxError(
    { line: Number(line) - (prologue ? 1 : 0), column: Number(column) },
    rule ?? 'this is not valid here',
  );
}
