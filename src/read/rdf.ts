import { stat } from 'node:fs/promises';
import { text as readAll } from 'node:stream/consumers';
import { InputError, messageOf } from '../errors.js';
import type { ReadOptions } from './source.js';
import { declaredEncoding, readText, unicodeEncoding } from './text/decode.js';

export const MAX_RDF_BYTES = 256 * 2 ** 20;

/** What the file's relative IRIs are resolved against while it is read. */
const RELATIVE = 'http://relative.invalid/';

const COMMENTS = String.raw`^(?:\s|#[^\n]*\n)*`;
const NODE = String.raw`(?:<[^<>\s]*>|_:\S+)`;

const SYNTAXES: [mediaType: string, recognises: RegExp][] = [
  [
    'application/rdf+xml',
    /^\s*<[\s\S]*xmlns(?::[\w-]+)?\s*=\s*["'](?:http:\/\/www\.w3\.org\/1999\/02\/22-rdf-syntax-ns#|&rdf;)/,
  ],
  ['application/ld+json', /^(?![\s\S]*"type"\s*:\s*"Feature)\s*(?:\[\s*)?\{[\s\S]*"@(?:context|graph|id)"\s*:/],
  [
    'application/n-quads',
    new RegExp(String.raw`${COMMENTS}${NODE}\s+<[^<>\s]*>\s+(?:${NODE}|"(?:[^"\\]|\\.)*"\S*)\s+${NODE}\s*\.`),
  ],
  [
    'application/trig',
    new RegExp(
      String.raw`${COMMENTS}(?:@prefix\s|@base\s|PREFIX\s+\S*:|BASE\s+<|GRAPH\s+<|(?:<(?:[a-z][\w+.-]*:[/\w]|#)[^<>\s]*>|_:\S+)\s*(?:a\s|<[a-z]+:[/\w][^<>\s]*>|\{))`,
      'i',
    ),
  ],
];

/** The media type of an RDF file, from its first bytes. TriG stands for Turtle and N-Triples too. */
export function rdfSyntax(start: Uint8Array): string | undefined {
  const text = new TextDecoder(unicodeEncoding(start)).decode(start.subarray(0, 8192));
  const syntax = SYNTAXES.find(([, recognises]) => recognises.test(text))?.[0];
  return syntax === 'application/rdf+xml' && !/<(?:[\w-]+:)?RDF[\s>]/.test(text) ? undefined : syntax;
}

const TERM = /"(?:[^"\\]|\\.)*"(?:@[\w-]+)?|<[^<>\s]*>|_:\S+|<<|\^\^/g;

/**
 * The file's triples as lines of N-Triples, whatever graphs it has them in. Its blank nodes and relative IRIs become
 * fragments, such as <#_1>, of the graph that it will be published as.
 */
export async function readRdf(path: string, syntax: string, { encoding }: ReadOptions): Promise<string[]> {
  if ((await stat(path)).size > MAX_RDF_BYTES)
    throw new InputError(`${path} is larger than ${MAX_RDF_BYTES / 2 ** 20} MiB. Split it into several graphs.`);
  const declared = syntax === 'application/rdf+xml' ? await declaredEncoding(path) : undefined;
  const text = await readAll(readText(path, encoding ?? declared));
  if (declared !== undefined && /<!ENTITY[^>]*&\w+;[^>]*&\w+;/.test(text))
    throw new InputError(`${path} defines an XML entity by several others, which is not read.`);
  const blanks = new Map<string, string>();
  const own = (term: string): string => {
    if (term === '<<') throw new InputError(`${path} has a triple inside a triple. RDF 1.2 is not read.`);
    if (term.startsWith('_:')) return blanks.set(term, blanks.get(term) ?? `<#_${blanks.size + 1}>`).get(term)!;
    if (!term.startsWith(RELATIVE, 1) || term[0] !== '<') return term;
    const name = term
      .slice(RELATIVE.length + 1, -1)
      .replace(/^#/, '')
      .replaceAll('#', '%23');
    return name ? `<#${name}>` : '<>';
  };
  const triples = (await parse(text, syntax, path)).map((line) => {
    const terms = line.match(TERM)!.map(own);
    return `${terms[0]} ${terms[1]} ${terms[2]}${terms[3] === '^^' ? `^^${terms[4]}` : ''} .\n`;
  });
  if (triples.length === 0) throw new InputError(`${path} holds no triples.`);
  return [...new Set(triples.reverse())];
}

/** Oxigraph's parsers fetch nothing, and give each literal the form that the store will. */
async function parse(text: string, format: string, path: string): Promise<string[]> {
  const { Store } = (await import('oxigraph')).default;
  const store = new Store();
  try {
    store.load(text.replace(/^<\?xml[^>]*\?>/, ''), { format, base_iri: RELATIVE });
    return store.dump({ format: 'application/n-quads' }).split('\n').filter(Boolean);
  } catch (cause) {
    const remote = /remote context|LoadDocumentCallback/i.test(messageOf(cause));
    const why = remote
      ? 'its @context is at another address, and nothing is fetched. Put the context into the file'
      : messageOf(cause);
    throw new InputError(`${path} cannot be read as RDF: ${why}.`, { cause });
  }
}
