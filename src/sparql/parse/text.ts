import { positionAt, QueryError, syntaxError } from '../errors.js';
import { MAX_QUERY_BYTES, MAX_QUERY_NESTING, MIB } from '../limits.js';

/** Strings, IRIs, comments and escapes. An unclosed string matches too, so that no text is scanned twice. */
const OPAQUE =
  /"""(?:[^"\\]|\\.|"(?!""))*(?:""")?|'''(?:[^'\\]|\\.|'(?!''))*(?:''')?|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|<[^<>"{}|^`\\\s]*>|#[^\n\r]*|\\./gs;

/** The query with spaces in place of its strings, IRIs and comments. */
function skeleton(query: string): string {
  return query.replace(OPAQUE, (text) => ' '.repeat(text.length));
}

const STRING_ESCAPES: Record<string, string> = { '"': '\\"', "'": "\\'", '\\': '\\\\', '\n': '\\n', '\r': '\\r' };

const SURROGATE_PAIR = /\\uD[89AB]\w\w\\uD[C-F]\w\w/i;

/** Parsers disagree on where a \u escape may stand, so none of them is shown one. */
function expandEscapes(query: string): string {
  return query.replace(
    /\\(?:\\|u([0-9A-Fa-f]{4})|U(00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4}))/g,
    (written, short, long, at) => {
      if (!short && !long) return written;
      const char = String.fromCodePoint(Number.parseInt(short ?? long, 16));
      if (/\p{Surrogate}/u.test(char) && !SURROGATE_PAIR.test(query.slice(Math.max(0, at - 6), at + 12)))
        throw syntaxError(positionAt(query, at), `${written} is half of a character`);
      return STRING_ESCAPES[char] ?? char;
    },
  );
}

/** The query as the parsers get it. One that could exhaust them is refused here, in linear time. */
export function admit(written: string): string {
  if (Buffer.byteLength(written) > MAX_QUERY_BYTES) {
    throw new QueryError(
      'too-large',
      `The query is longer than ${MAX_QUERY_BYTES / MIB} MiB. Split it into smaller ones.`,
    );
  }
  const query = expandEscapes(written);
  let depth = 0;
  for (const { 0: bracket, index } of skeleton(query).matchAll(/[{([\])}]/g)) {
    depth = Math.max(0, depth + ('{(['.includes(bracket) ? 1 : -1));
    if (depth <= MAX_QUERY_NESTING) continue;
    const at = positionAt(query, index);
    throw new QueryError(
      'invalid',
      `The query nests more than ${MAX_QUERY_NESTING} deep at line ${at.line}, column ${at.column}.`,
      at,
    );
  }
  return query;
}
