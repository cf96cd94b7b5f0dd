import { createHash, hash } from 'node:crypto';
import { graphLines } from '../describe/graphs.js';
import type { Graph, Iri } from '../terms.js';
import { writeNTriples } from '../write/ntriples.js';
import { type Ancestry, ancestryOf, inferrer } from './inference.js';
import { type LargeGraph, largeGraphs, liftedAbout, seasonGraphs } from './large-graphs.js';
import { type Site, withoutRepeats } from './site.js';

/** One of the graphs that SPARQL is answered from. No triple stands in two of them, but for the seasons. */
export interface StoreGraph {
  name: Iri;
  /** About how many triples it has. */
  size: number;
  /** Differs whenever the content does. */
  key(): string;
  /** N-Triples, some thousand lines at a time. */
  lines(): Iterable<string>;
}

export interface WrittenGraph {
  name: Iri;
  size: number;
  /** N-Triples. */
  text: string;
}

const BATCH = 5000;

/** The vocabularies and the service's descriptions. */
export function smallGraphs(site: Site, descriptions: Graph[]): WrittenGraph[] {
  return withoutRepeats([...site.vocabularies, ...descriptions]).map(({ name, triples }) => ({
    name,
    size: triples.length,
    text: writeNTriples(triples),
  }));
}

function checked(site: Site, { name, size, key, batches }: LargeGraph): StoreGraph {
  return {
    name,
    size,
    key: () => hash('sha256', JSON.stringify(key)),
    *lines() {
      let written = 0;
      for (const triples of batches()) {
        written += triples.length;
        yield writeNTriples(triples);
      }
      if (name !== site.iris.cells && written !== size) throw new Error(`${name} has ${written} triples, not ${size}`);
    },
  };
}

function withOthers(site: Site, small: WrittenGraph[], made: StoreGraph[]): StoreGraph[] {
  return [
    ...small.map(({ name, size, text }) => keyedByContent(name, size, () => [text])),
    ...made,
    ...(site.folder.graphs.size > 0 ? ownGraphs(site, small, made) : []),
  ];
}

/** What SPARQL is answered from: the small graphs, those made from the releases, the publisher's own, and the inferences. */
export function storeGraphs(site: Site, small: WrittenGraph[], withSeasons = false): StoreGraph[] {
  const check = (graph: LargeGraph): StoreGraph => checked(site, graph);
  return [
    ...withOthers(site, small, largeGraphs(site).map(check)),
    ...(withSeasons ? seasonGraphs(site).map(check) : []),
  ];
}

/** The same without the fields, the links, and what follows from those. The columns have them. */
export function graphsBesideColumns(site: Site, small: WrittenGraph[]): StoreGraph[] {
  const heads = [...site.collections.values()].map(({ slug, head }) =>
    keyedByContent(site.iris.collection(slug), head.length, () => [writeNTriples(head)]),
  );
  const cells = largeGraphs(site).filter(({ name }) => name === site.iris.cells);
  return withOthers(site, small, [...heads, ...cells.map((graph) => checked(site, graph))]);
}

function describedIn({ collections }: Site, small: WrittenGraph[]): string[] {
  const heads = [...collections.values()].map(({ head }) => writeNTriples(head));
  return [...small.map(({ text }) => text), ...heads].flatMap(split);
}

/** What the publisher's own graphs say about subclasses and subproperties. */
export function ancestryIn(site: Site, small: WrittenGraph[]): Ancestry {
  const own: string[] = [];
  for (const graph of site.folder.graphs.values())
    for (const text of graphLines(site.iris, graph))
      if (text.includes('#sub')) for (const line of split(text)) if (line.includes('#sub')) own.push(line);
  return ancestryOf(own, own.length > 0 ? describedIn(site, small) : []);
}

export function* quadsOf({ name, lines }: StoreGraph): Generator<string> {
  for (const text of lines()) yield text.replaceAll(' .\n', () => ` <${name}> .\n`);
}

function keyedByContent(name: Iri, size: number, lines: StoreGraph['lines']): StoreGraph {
  const key = (): string => {
    const digest = createHash('sha256');
    for (const text of lines()) digest.update(text);
    return digest.digest('hex');
  };
  return { name, size, key, lines };
}

function split(text: string): string[] {
  return text.split('\n').slice(0, -1);
}

function* batched(lines: Iterable<string>): Generator<string> {
  const batch: string[] = [];
  for (const line of lines) if (batch.push(`${line}\n`) === BATCH) yield batch.splice(0).join('');
  yield batch.join('');
}

/** The publisher's graphs without the triples that another graph has, and the graph of what follows from them. */
function ownGraphs(site: Site, small: WrittenGraph[], large: StoreGraph[]): StoreGraph[] {
  const { iris, folder } = site;
  const described = new Set(describedIn(site, small));
  const stated = new Set<string>();
  const graphs = [...folder.graphs.values()].map((graph) => {
    const kept: string[] = [];
    for (const text of graphLines(iris, graph)) {
      for (const line of split(text)) if (stated.size < stated.add(line).size && !described.has(line)) kept.push(line);
    }
    return { name: iris.graph(graph.slug), kept };
  });
  const infer = inferrer(ancestryOf(stated, described));
  const inferred = new Set<string>();
  for (const lines of infer ? [stated, described] : []) {
    for (const line of lines)
      for (const implied of infer!(line)) if (!stated.has(implied) && !described.has(implied)) inferred.add(implied);
  }
  const subjects = new Set(
    [...stated].filter((line) => line.startsWith(`<${iris.at('id/')}`)).map((line) => line.slice(1, line.indexOf('>'))),
  );
  const lifted = new Set<string>();
  for (const triples of liftedAbout(site, subjects))
    for (const line of split(writeNTriples(triples))) if (stated.has(line) || inferred.has(line)) lifted.add(line);
  const unlifted = (lines: Iterable<string>): Iterable<string> =>
    batched([...lines].filter((line) => !lifted.has(line)));

  function* inferences(): Generator<string> {
    yield* unlifted(inferred);
    for (const graph of infer ? large : []) {
      for (const text of graph.lines()) {
        // All the triples of one subject are in one batch.
        const batch = new Set(split(text));
        const known = (line: string): boolean => [batch, stated, described, inferred].some((lines) => lines.has(line));
        yield* batched(new Set([...batch].flatMap(infer!).filter((line) => !known(line))));
      }
    }
  }
  return [
    ...graphs.map(({ name, kept }) => keyedByContent(name, kept.length, () => unlifted(kept))),
    keyedByContent(iris.inferred, inferred.size, inferences),
  ];
}
