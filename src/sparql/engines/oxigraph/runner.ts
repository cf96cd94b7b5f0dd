// What the embedded and the native Oxigraph have in common.
import { messageOf, quote } from '../../../errors.js';
import { notForXml, QueryError } from '../../errors.js';
import type { Row } from '../../model/query.js';
import { writeQuery } from '../../model/write.js';
import { isUniform, type StorePlan } from '../../plan.js';
import type { Runner } from '../runner.js';
import type { Engine } from './faults/mend.js';
import { mendForOxigraph } from './faults/write.js';

export function readTsv(text: string): Row[] {
  return text
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split('\t').map((term) => term || undefined));
}

/** The parts of a runner that follow from its `rows`. `start` is put before each query. */
export function oxigraphRunner(rows: Runner['rows'], plan: StorePlan, start = ''): Omit<Runner, 'result'> {
  const engine: Engine = { rows, isUniform: (property) => isUniform(property, plan) };
  return {
    rows,
    write: async (query) => start + writeQuery(await mendForOxigraph(query, engine)),
    graphs: async () => (await rows('SELECT DISTINCT ?g { GRAPH ?g {} }')).map(([name]) => name!).sort(),
  };
}

export function badGraphName(iri: string, error: unknown): QueryError {
  return new QueryError('invalid', `${quote(iri)} cannot name a graph: ${messageOf(error)}.`);
}

/** Oxigraph reads only text of our writing, so the place that it names would mean nothing to the user. */
export function refusal(message: string): QueryError {
  const [, expected = ''] = /^error at \d+:\d+: expected (?:one of )?(.*)/s.exec(message) ?? [];
  // Among the characters that it expected, Oxigraph lists the rule that was broken, as a sentence.
  const rule = expected.split(', ').find((item) => /^[A-Z][\w*]* [\w* ]+/.test(item));
  return new QueryError('invalid', `The query cannot be run: ${rule ?? message}.`);
}

const [TAB, LINE_FEED, RETURN, SPACE] = [9, 10, 13, 32];

/** Oxigraph writes control characters into XML as they are, and a parser would read a carriage return as a line feed. */
export function wellFormed(result: Uint8Array, mediaType: string): Uint8Array {
  if (!mediaType.endsWith('xml')) return result;
  const bytes = Buffer.from(result.buffer, result.byteOffset, result.length);
  if (bytes.includes('<oxprefix: ') || bytes.includes('<oxprefix:>'))
    throw notForXml('a property that does not end in a name');
  let returns = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte === RETURN) returns++;
    else if (byte < SPACE && byte !== TAB && byte !== LINE_FEED) throw notForXml('a control character');
  }
  if (returns === 0) return result;
  const escaped = Buffer.alloc(bytes.length + 4 * returns);
  let end = 0;
  for (const byte of bytes) end = byte === RETURN ? end + escaped.write('&#13;', end) : escaped.writeUInt8(byte, end);
  return escaped;
}
