/**
 * How the native Oxigraph ends a whole result. After a failure it writes the message instead, with the status still 200.
 * A message may end in an IRI or in text from the query, so a closing bracket alone shows nothing.
 */
const ENDINGS: Record<string, RegExp> = {
  'application/sparql-results+json': /([[}]\]\}\}|^\{"head":\{\},"boolean":(true|false)\})$/,
  'application/sparql-results+xml': /<\/(results|boolean)><\/sparql>$/,
  'text/csv': /(\r\n|^true|^false)$/,
  'text/tab-separated-values': /(\n|^true|^false)$/,
  'text/turtle': /(^| \.\n)$/,
  'application/n-triples': /(^| \.\n)$/,
  'application/ld+json': /(^\[|\}\]\})\]$/,
  'application/rdf+xml': /<\/rdf:RDF>$/,
};

/** `end` is the last few hundred characters of a result. */
export function endsWhole(end: string, mediaType: string): boolean {
  return ENDINGS[mediaType]!.test(end);
}
