import { DATATYPES } from '../literals.js';
import type { Term, Triple } from '../terms.js';

const ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** U+0085, U+2028 and U+2029 are escaped too, because line-based readers may take them as line ends. */
const NEEDS_ESCAPE = /["\\\p{Control}\u2028\u2029]/gu;

/** A string as N-Triples, Turtle and SPARQL all write it. */
export function quoted(value: string): string {
  return `"${value.replace(NEEDS_ESCAPE, (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`)}"`;
}

export function writeTerm(term: Term): string {
  if (typeof term === 'string') return `<${term}>`;
  if (term.language) return `${quoted(term.value)}@${term.language}`;
  return term.datatype === DATATYPES.string ? quoted(term.value) : `${quoted(term.value)}^^<${term.datatype}>`;
}

export function writeNTriples(triples: Triple[]): string {
  let lines = '';
  for (const [subject, predicate, object] of triples) lines += `<${subject}> <${predicate}> ${writeTerm(object)} .\n`;
  return lines;
}
