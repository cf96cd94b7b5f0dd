import type { Config } from '../../store/config.js';
import type { Collection, DataFolder } from '../../store/folder.js';
import type { Cultivation, Succession } from '../../store/timeline.js';
import { describeCollection, describeColumns } from '../describe/collection.js';
import { describeSchemes } from '../describe/concepts.js';
import { classesGrownBefore, cropsGrownBefore } from '../describe/grown-before.js';
import { describeHcat } from '../describe/hcat.js';
import { addedVocabularies, builtInVocabulary, type Vocabulary } from '../describe/registry.js';
import { describeRelease } from '../describe/releases.js';
import { describeSeries } from '../describe/series.js';
import type { Iris } from '../iris.js';
import { createLift, type Lift } from '../lift/fields.js';
import { CATEGORY_SCHEME, HCAT_SCHEME, METHOD_SCHEME } from '../lift/rules.js';
import { cultivationTriples, successionTriples } from '../lift/timeline.js';
import { type Prefixes, prefixesWith } from '../namespaces.js';
import { bySubject, type Graph, type Iri, type Triple } from '../terms.js';
import { readVocab } from '../vocab.js';
import { writeNTriples } from '../write/ntriples.js';

export interface PublishedCollection extends Collection {
  lift: Lift;
  liftCultivation(cultivation: Cultivation): Triple[];
  liftSuccession(succession: Succession): Triple[];
  prefixes: Prefixes;
  /** The triples of its graph that are about no field: itself, its releases, its columns, its series and its crops. */
  head: Triple[];
}

/** A data folder under a base URL: everything that is published at one moment. */
export interface Site {
  iris: Iris;
  folder: DataFolder;
  config: Config;
  title: string;
  description: string;
  prefixes: Prefixes;
  collections: Map<string, PublishedCollection>;
  ontology: Triple[];
  /** The concept schemes, by the name that they have in IRIs. */
  schemes: Map<string, Triple[]>;
  /** The graphs of the ontology and of the schemes that belong to no collection. */
  vocabularies: Graph[];
  /** What /vocabularies lists, by slug. */
  registry: Map<string, Vocabulary>;
  /** The triples of every subject in the vocabularies and the collections' heads. */
  subjects: Map<Iri, Triple[]>;
}

export function createSite(folder: DataFolder, iris: Iris): Site {
  const stored = [...folder.collections.values()];
  const ontology = readVocab(iris, 'field');
  const schemes = new Map([METHOD_SCHEME, CATEGORY_SCHEME].map((name) => [name, readVocab(iris, name)]));
  const added = addedVocabularies(iris, folder);
  const listed = added.find(({ slug }) => slug === HCAT_SCHEME)?.current.triples() ?? [];
  const hcat = describeHcat(iris, stored, listed);
  if (hcat.length > 0) schemes.set(HCAT_SCHEME, hcat);
  const vocabularies = withoutRepeats([
    { name: iris.at('def/field'), triples: ontology },
    ...added.map(({ current }) => ({ name: current.graph, triples: current.triples() })),
    ...[...schemes].map(([name, triples]) => ({ name: iris.scheme(name), triples })),
  ]);
  const builtIn = [...schemes].map(([name, triples]) =>
    builtInVocabulary(iris, name, triples, iris.scheme(name), {
      name: name === HCAT_SCHEME ? 'CC-BY-SA-4.0' : 'Apache-2.0',
    }),
  );
  for (const { slug, current } of added) {
    const triples = [
      ...current.triples(),
      ...(vocabularies.find(({ name }) => name === iris.scheme(slug))?.triples ?? []),
    ];
    if (triples.some(([subject]) => subject === iris.scheme(slug))) schemes.set(slug, triples);
  }

  const collections = new Map<string, PublishedCollection>();
  for (const collection of stored) {
    const { slug, release, history } = collection;
    const own = describeSchemes(iris, collection);
    for (const [name, triples] of own) {
      schemes.set(name, triples);
      builtIn.push(builtInVocabulary(iris, name, triples, iris.collection(slug), release.info.about.license));
    }
    collections.set(slug, {
      ...collection,
      lift: createLift(iris, slug, release.info.columns),
      liftCultivation: (cultivation) => cultivationTriples(iris, slug, cultivation),
      liftSuccession: (succession) => successionTriples(iris, slug, succession),
      prefixes: prefixesWith({ fg: iris.vocabulary, col: `${iris.columns(slug)}#` }),
      head: [
        ...describeCollection(iris, collection, folder.config),
        ...history.flatMap((entry) => describeRelease(iris, collection, entry)),
        ...describeColumns(iris, collection),
        ...[...collection.series.values()].flatMap(({ info }) => describeSeries(iris, collection, info)),
        ...[...own.values()].flat(),
      ],
    });
  }
  const subjects = bySubject(
    [...vocabularies.map(({ triples }) => triples), ...[...collections.values()].map(({ head }) => head)].flat(),
  );
  // These stay out of `subjects`, since their own documents say more.
  for (const collection of collections.values())
    collection.head = collection.head.concat(cropsGrownBefore(iris, collection, subjects));
  const classes = classesGrownBefore(iris, stored, subjects);
  const hcatGraph = vocabularies.find(({ name }) => name === iris.scheme(HCAT_SCHEME));
  if (hcatGraph) hcatGraph.triples = hcatGraph.triples.concat(classes);
  else if (classes.length > 0) vocabularies.push({ name: iris.scheme(HCAT_SCHEME), triples: classes });
  return {
    iris,
    folder,
    config: folder.config,
    title: folder.config.title ?? 'Field boundaries',
    description:
      folder.config.description ?? 'Agricultural fields, each with a permanent address for people and programs.',
    prefixes: prefixesWith({ fg: iris.vocabulary }),
    collections,
    ontology,
    schemes,
    vocabularies,
    registry: new Map([...builtIn, ...added].map((vocabulary) => [vocabulary.slug, vocabulary])),
    subjects,
  };
}

/** The union of the graphs would give a triple once for each graph that holds it, so it stays in the first. */
export function withoutRepeats(graphs: Graph[]): Graph[] {
  const seen = new Set<string>();
  return graphs.map(({ name, triples }) => ({
    name,
    triples: triples.filter((triple) => seen.size < seen.add(writeNTriples([triple])).size),
  }));
}

/** A collection's whole graph, a few hundred fields at a time. */
export function* collectionTriples(collection: PublishedCollection): Generator<Triple[]> {
  const { head, release, lift, timeline, liftCultivation, liftSuccession } = collection;
  yield head;
  for (const fields of release.batches()) {
    const cultivations = timeline?.cultivationsOf(fields[0]!.fid, fields.at(-1)!.fid) ?? [];
    yield [...fields.flatMap(lift), ...cultivations.flatMap(liftCultivation)];
  }
  for (const successions of timeline?.successionBatches() ?? []) yield successions.flatMap(liftSuccession);
}
