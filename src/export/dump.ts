import type { DumpFormat } from '../rdf/formats.js';
import { collectionTriples, type PublishedCollection } from '../rdf/site.js';

/** A collection's graph as text. */
export function* dump(collection: PublishedCollection, format: DumpFormat): Generator<string> {
  yield format.writeStart(collection.prefixes);
  for (const triples of collectionTriples(collection)) yield format.writeBatch(triples, collection.prefixes);
}
