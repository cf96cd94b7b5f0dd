// What the embedded and the native Oxigraph have in common.
import { messageOf, quote } from '../../errors.js';
import { QueryError, syntaxError } from '../errors.js';
import type { Row } from '../rewrite/model.js';

export function readTsv(text: string): Row[] {
  return text
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split('\t').map((term) => term || undefined));
}

export function badGraphName(iri: string, error: unknown): QueryError {
  return new QueryError('invalid', `${quote(iri)} cannot name a graph: ${messageOf(error)}.`);
}

/** Why Oxigraph refuses a query. `prologue` is what was put before the user's own text, if that is what it got. */
export function refusal(message: string, prologue: string | undefined): QueryError {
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
