import { closeSync, openSync, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import type { StoredGraph } from '../../store/folder.js';
import type { Iris } from '../iris.js';
import { dateTime, integer, text } from '../literals.js';
import { a, dct, voidTerm } from '../namespaces.js';
import { describe, type Triple } from '../terms.js';
import { parseTriples } from '../vocab.js';

const LITERAL_OR_RELATIVE = /"(?:[^"\\]|\\.)*"|<(#[^>]*|)>/g;

/** A publisher's own graph as N-Triples, some thousand lines at a time. */
export function* graphLines(iris: Iris, { slug, path }: StoredGraph): Generator<string> {
  const file = openSync(path, 'r');
  const [buffer, decoder] = [Buffer.alloc(2 ** 20), new StringDecoder()];
  let rest = '';
  try {
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      const chunk = rest + decoder.write(buffer.subarray(0, size));
      const end = chunk.lastIndexOf('\n') + 1;
      rest = chunk.slice(end);
      yield chunk
        .slice(0, end)
        .replace(LITERAL_OR_RELATIVE, (term, fragment) =>
          fragment === undefined ? term : `<${iris.graph(slug)}${fragment}>`,
        );
    }
  } finally {
    closeSync(file);
  }
}

export function graphTriples(iris: Iris, graph: StoredGraph): Triple[] {
  return parseTriples([...graphLines(iris, graph)].join(''));
}

export function describeGraph(iris: Iris, { slug, created, triples, source }: StoredGraph): Triple[] {
  return describe(
    iris.graph(slug),
    [a, voidTerm('Dataset')],
    [dct('title'), text(source)],
    [dct('modified'), dateTime(created)],
    [voidTerm('triples'), integer(triples)],
    [voidTerm('dataDump'), iris.dump(slug, 'nt')],
  );
}
