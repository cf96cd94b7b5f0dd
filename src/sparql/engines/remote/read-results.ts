// Other servers are always asked for SPARQL's JSON results. CSV, TSV and N-Triples cannot show that they have ended, so
// one that stops after a row, or goes on with an error message, would pass as whole.
import type { IncomingMessage } from 'node:http';
import { quote } from '../../../errors.js';
import { RESULTS_JSON, type ResultTerm } from '../../request.js';
import type { Binding, Solutions } from '../../results/solutions.js';
import { upTo } from '../http-client.js';
import { AnswerError, CapError, reasonIn } from './answer-error.js';
import { type Frame, rowCutter } from './json-rows.js';
import { bodyOf, capOf, refusePartial } from './response.js';

/** So much is read on from a fault, to find the server's reason in it. */
const REASON_BYTES = 2 ** 18;

function termOf(json: unknown): ResultTerm {
  const { type, value, datatype, 'xml:lang': language } = Object(json);
  const wellTyped = typeof value === 'string' && [datatype, language].every((part) => typeof (part ?? '') === 'string');
  if (wellTyped && (type === 'uri' || type === 'bnode')) return { type, value };
  // "typed-literal" is from a draft of the format.
  if (!wellTyped || (type !== 'literal' && type !== 'typed-literal'))
    throw new AnswerError(`gives a wrong result: ${quote(json)} is no RDF term`);
  if (language) return { type: 'literal', value, 'xml:lang': language };
  return datatype ? { type: 'literal', value, datatype } : { type: 'literal', value };
}

function bindingOf(json: unknown): Binding {
  if (typeof json !== 'object' || json === null) throw new AnswerError(`gives ${quote(json)} for a row`);
  const binding: Binding = new Map();
  for (const [name, term] of Object.entries(json)) if (term !== null) binding.set(name, termOf(term));
  return binding;
}

/** Oxigraph's message follows the last row directly. */
function cutShort(end: Uint8Array[]): AnswerError {
  const text = String(Buffer.concat(end));
  const reason = reasonIn(text, /[[\]{}]\s*([A-Z][^"{}\n]*)$/.exec(text.slice(-1000))?.[1]);
  return new AnswerError(`ends its answer early, or with something that is no SPARQL result${reason}`);
}

function varsIn(frame: Frame | undefined): string[] | undefined {
  return Array.isArray(frame?.head?.vars) ? frame.head.vars.map(String) : undefined;
}

function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Gives rows as they arrive, and ends only if the document is whole and nothing follows it. */
async function* parse(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Solutions> {
  const cutter = rowCutter();
  // Rows wait here if the head stands after them.
  const runs: unknown[][] = [];
  const piece = (vars: string[]): Solutions => ({ vars, bindings: runs.splice(0).flat().map(bindingOf) });
  let end: Uint8Array[] = [];
  let afterFault = 0;
  for await (const chunk of chunks) {
    const rows = afterFault > 0 ? undefined : unlessInvalid(() => cutter.write(chunk));
    if (rows?.length) end = [];
    end.push(chunk);
    if (!rows) afterFault += chunk.length;
    if (afterFault > REASON_BYTES) break;
    if (!rows?.length) continue;
    runs.push(rows);
    const vars = varsIn(cutter.opening());
    if (vars) yield piece(vars);
  }
  const frame = afterFault > 0 ? undefined : unlessInvalid(cutter.end);
  if (!frame) throw cutShort(end);
  const failure = frame.error || frame.exception;
  if (failure) throw new AnswerError(`reports an error in its answer: ${quote(Object(failure).message ?? failure)}`);
  const vars = varsIn(frame);
  if (typeof frame.boolean === 'boolean') yield { vars: [], bindings: [], boolean: frame.boolean };
  else if (vars && cutter.opening()) yield { ...piece(vars), total: Number(frame.meta?.['result-size-total'] ?? 0) };
  else throw new AnswerError(`answers with something that is no SPARQL result${reasonIn(String(Buffer.concat(end)))}`);
}

/**
 * The result in a response, a piece at a time and in at least one. It ends without an error only if it is whole.
 * `limit` is the query's own LIMIT: a cap that is no lower has left nothing out.
 */
export async function* readResults(
  response: IncomingMessage,
  maxBytes: number,
  limit = Infinity,
): AsyncGenerator<Solutions> {
  try {
    refusePartial(response);
    const type = response.headers['content-type']?.split(';')[0]?.trim().toLowerCase();
    if (type !== RESULTS_JSON.mediaType && !RESULTS_JSON.aliases.includes(type!))
      throw new AnswerError(`answers with ${type ?? 'no media type'} where ${RESULTS_JSON.mediaType} is wanted`);
    const cap = capOf(response) ?? Infinity;
    // Rows that may be capped are held back, so that the failure can still be told by the status.
    const held: Solutions[] = [];
    let rows = 0;
    for await (const piece of parse(upTo(bodyOf(response), maxBytes))) {
      rows += piece.bindings.length;
      const total = Math.min(piece.total ?? 0, limit);
      if (rows < total) throw new AnswerError(`gives only ${rows} of the ${total} rows of its answer`);
      if (cap >= limit) yield piece;
      else if (rows >= cap) throw new CapError(cap);
      else held.push(piece);
    }
    refusePartial(response);
    yield* held;
  } finally {
    if (!response.complete) response.destroy();
  }
}
