import { namedNode, type Store } from 'oxigraph/web.js';
import { codeOf, messageOf, quote } from '../errors.js';
import { QueryError, syntaxError } from './errors.js';
import type { Dataset } from './request.js';
import type { Row } from './rewrite/model.js';

/** Oxigraph stopped in the middle of its work. Its memory cannot be trusted afterwards. */
export class Trap extends Error {
  override name = 'Trap';
}

/** Runs queries on one dataset. */
export interface Runner {
  /** `prologue` is given if the query is the user's own text, whose lines an error may then name. */
  text(query: string, mediaType: string, prologue?: string): string;
  rows(query: string): Row[];
}

/** Without a dataset, the default graph is the union of all graphs. */
export function runnerFor(store: Store, dataset: Dataset | undefined, baseIri: string): Runner {
  const graphs = dataset
    ? { default_graph: dataset.defaultGraphs.map(graphName), named_graphs: dataset.namedGraphs.map(graphName) }
    : { use_default_graph_as_union: true };
  const text: Runner['text'] = (query, mediaType, prologue) => {
    try {
      return store.query((prologue ?? '') + query, {
        base_iri: baseIri,
        results_format: mediaType,
        ...graphs,
      }) as string;
    } catch (error) {
      throw explain(error, prologue);
    }
  };
  return {
    text,
    rows: (query) =>
      text(query, 'tsv')
        .split('\n')
        .slice(1, -1)
        .map((line) => line.split('\t').map((term) => term || undefined)),
  };
}

function graphName(iri: string): ReturnType<typeof namedNode> {
  try {
    return namedNode(iri);
  } catch (error) {
    throw new QueryError('invalid', `${quote(iri)} cannot name a graph: ${messageOf(error)}.`);
  }
}

function explain(error: unknown, prologue: string | undefined): Error {
  if (
    error instanceof WebAssembly.RuntimeError ||
    error instanceof RangeError ||
    codeOf(error) === 'ERR_STRING_TOO_LONG'
  ) {
    return new Trap(messageOf(error));
  }
  const message = messageOf(error);
  const [, line, column, expected = ''] = /^error at (\d+):(\d+): expected (?:one of )?(.*)/s.exec(message) ?? [];
  // Among the characters that it expected, Oxigraph lists the rule that was broken, as a sentence.
  const rule = expected.split(', ').find((item) => /^[A-Z][\w*]* [\w* ]+/.test(item));
  if (line === undefined || prologue === undefined)
    return new QueryError('invalid', `The query cannot be run: ${rule ?? message}.`);
  return syntaxError(
    { line: Number(line) - (prologue ? 1 : 0), column: Number(column) },
    rule ?? 'this is not valid here',
  );
}
