import type { DumpFormat } from '../rdf/formats.js';
import { collectionTriples, type PublishedCollection } from '../rdf/site.js';
import { Release } from '../store/release.js';

/** A collection's graph as text. It opens the release for itself, so that a newer one does not cut it short. */
export function* dump(collection: PublishedCollection, format: DumpFormat): Generator<string> {
  const release = new Release(collection.release.path);
  try {
    yield format.writeStart(collection.prefixes);
    for (const triples of collectionTriples({ ...collection, release }))
      yield format.writeBatch(triples, collection.prefixes);
  } finally {
    release.close();
  }
}
