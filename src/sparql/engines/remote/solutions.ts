// Asking a store or a SERVICE a question. They differ only in how a request is sent.
import type { IncomingMessage } from 'node:http';
import { messageOf } from '../../../errors.js';
import type { Row, Select } from '../../model/query.js';
import type { ResultTerm } from '../../request.js';
import type { Binding, Solutions } from '../../results/solutions.js';
import { foreignTerm } from '../../terms.js';
import { AnswerError } from './answer-error.js';
import {
  askedOfVirtuoso,
  isVirtuoso,
  mayBeInterrupted,
  readFromVirtuoso,
  virtuososBoolean,
} from './faults/virtuoso.js';
import { readResults } from './read-results.js';

export interface Server {
  url: string;
  /** Gives a response whose status is a success. */
  send(query: string): Promise<IncomingMessage>;
}

export interface Question {
  text: string;
  /** What the text was written from, and how to write it anew from something else. */
  source?: { select: Select; write(select: Select): string } | undefined;
}

/** The addresses that have turned out to be Virtuoso. Only the first question to each is asked twice. */
const virtuosos = new Set<string>();

export function isKnownVirtuoso(url: string): boolean {
  return virtuosos.has(url);
}

/** The most rows that the query can give by its own words. */
function limitOf({ limit = Infinity, patterns: [first, ...others] }: Select): number {
  return first?.kind === 'select' && others.length === 0 ? Math.min(limit, limitOf(first)) : limit;
}

async function* pieces(server: Server, question: Question, maxBytes: number): AsyncGenerator<Solutions> {
  const { text, source } = question;
  const mended = source && virtuosos.has(server.url);
  const started = performance.now();
  const response = await server.send(mended ? source.write(askedOfVirtuoso(source.select)) : text);
  if (isVirtuoso(response)) virtuosos.add(server.url);
  if (source && !mended && virtuosos.has(server.url)) {
    response.destroy();
    return yield* pieces(server, question, maxBytes);
  }
  if (virtuosos.has(server.url) && mayBeInterrupted(server.url, performance.now() - started)) {
    response.destroy();
    throw new AnswerError(
      'has reached the timeout in its address, and gives only a part of the answer. Narrow the query',
    );
  }
  for await (const piece of readResults(response, maxBytes, source && limitOf(source.select)))
    yield mended ? readFromVirtuoso(piece) : piece;
}

/** The rows of a SELECT, a piece at a time and in at least one. It ends without an error only if it has given all. */
export async function* solutionsOf(server: Server, question: Question, maxBytes: number): AsyncGenerator<Solutions> {
  for await (const piece of pieces(server, question, maxBytes)) {
    if (piece.boolean !== undefined) throw new AnswerError('answers yes or no where rows are wanted');
    yield piece;
  }
}

export async function booleanOf(server: Server, question: Question, maxBytes: number): Promise<boolean> {
  let answer: boolean | undefined;
  for await (const piece of pieces(server, question, maxBytes)) answer ||= piece.boolean ?? virtuososBoolean(piece);
  if (answer === undefined) throw new AnswerError('answers with rows where yes or no is wanted');
  return answer;
}

function termText({ type, value, datatype, 'xml:lang': language }: ResultTerm, blankScope: string): string {
  const termType = type === 'uri' ? 'NamedNode' : type === 'bnode' ? 'BlankNode' : 'Literal';
  try {
    return foreignTerm({ termType, value, language, datatype: datatype ? { value: datatype } : undefined }, blankScope);
  } catch (error) {
    throw new AnswerError(`gives a wrong result: ${messageOf(error)}`);
  }
}

/** A row as the rewriter has it. Blank nodes become IRIs that start with urn:blank: and the scope. */
export function rowOf(binding: Binding, names: string[], blankScope = ''): Row {
  return names.map((name) => binding.get(name)).map((term) => term && termText(term, blankScope));
}
