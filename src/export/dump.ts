import type { Prefixes } from '../rdf/namespaces.js';
import type { Triple } from '../rdf/terms.js';
import type { DumpFormat } from '../rdf/write/formats.js';

/** A graph as text. */
export function* dump(batches: Iterable<Triple[]>, prefixes: Prefixes, format: DumpFormat): Generator<string> {
  yield format.writeStart(prefixes);
  for (const triples of batches) yield format.writeBatch(triples, prefixes);
}
