import { readFileSync } from 'node:fs';
import { licenseGroup } from '../../fields/licenses.js';
import { type Reference, readReference, writeReference } from '../../fields/metadata.js';
import { html } from '../../markup.js';
import { VERSION } from '../../package.js';
import { vocabularyFile } from '../../store/catalogue.js';
import type { DataFolder } from '../../store/folder.js';
import type { VersionEntry } from '../../store/format.js';
import { currentVersion } from '../../store/vocabularies.js';
import type { Iris } from '../iris.js';
import { licenseIri } from '../licenses.js';
import { dateTime, english, integer, text, typed } from '../literals.js';
import { a, dcat, dct, owl, rdf, rdfs, skos, voidTerm } from '../namespaces.js';
import { describe, type Iri, type Triple, valuesOf } from '../terms.js';
import { parseTriples } from '../vocab.js';
import { RDF_FORMATS } from '../write/formats.js';

export interface Version extends Pick<VersionEntry, 'id' | 'label' | 'status' | 'concepts'> {
  iri: Iri;
  created: string | undefined;
  /** The graph that holds it. SPARQL has that of the current version. */
  graph: Iri;
  triples(): Triple[];
}

/** A vocabulary as it is served: without its drafts, and described as its current version is. */
export interface Vocabulary extends Pick<VersionEntry, 'title' | 'description'> {
  slug: string;
  iri: Iri;
  license: Reference | undefined;
  licenseGroup: string;
  /** Whether Fieldgraph makes it, from its own files or from the data. */
  builtIn: boolean;
  versions: Version[];
  current: Version;
}

/** The vocabularies that the publisher has added. */
export function addedVocabularies(iris: Iris, { path, catalogue }: DataFolder): Vocabulary[] {
  return catalogue.vocabularies.flatMap(({ slug, versions: all }) => {
    const entries = all.filter(({ status }) => status !== 'draft');
    const current = currentVersion(entries);
    if (!current) return [];
    const versions = entries.map((entry): Version => {
      const { id, label, status, concepts, created } = entry;
      const iri = iris.at(`vocabularies/${slug}/${id}`);
      let triples: Triple[] | undefined;
      return {
        id,
        label,
        status,
        concepts,
        created,
        iri,
        graph: iri,
        triples: () => (triples ??= readVersion(iris, slug, vocabularyFile(path, slug, entry))),
      };
    });
    const license = readReference(current.license);
    const { title, description } = current;
    return {
      slug,
      iri: iris.at(`vocabularies/${slug}`),
      title,
      description,
      license,
      licenseGroup: groupOf(license),
      builtIn: false,
      versions,
      current: versions[entries.indexOf(current)]!,
    };
  });
}

/** A Creative Commons licence may be known only by its address. */
function groupOf(license: Reference | undefined): string {
  const [, kind, spdx] =
    /creativecommons\.org\/\w+\/([\w-]+)|spdx\.org\/licenses\/([\w.-]+)/.exec(license?.url ?? '') ?? [];
  return licenseGroup(spdx ?? (kind ? `CC-${kind}` : (license?.name ?? license?.url)));
}

/** In the file, the empty IRI is the scheme, and a fragment of it a concept. */
function readVersion(iris: Iris, slug: string, file: string): Triple[] {
  const placed = (iri: Iri): Iri =>
    iri === ''
      ? iris.scheme(slug)
      : iri[0] === '#'
        ? iris.concept(slug, new URLSearchParams(`c=${iri.slice(1).replace(/[+&]/g, encodeURIComponent)}`).get('c')!)
        : iri;
  return parseTriples(readFileSync(file, 'utf8')).map(([subject, predicate, object]) => [
    placed(subject),
    predicate,
    typeof object === 'string' ? placed(object) : object,
  ]);
}

/** A scheme that Fieldgraph makes has one version, which follows the program or the data. */
export function builtInVocabulary(
  iris: Iris,
  slug: string,
  triples: Triple[],
  graph: Iri,
  license: Reference | undefined,
): Vocabulary {
  const own = triples.filter(([subject]) => subject === iris.scheme(slug));
  const [[title = slug], [description]] = [valuesOf(own, dct('title')), valuesOf(own, dct('description'))];
  const current: Version = {
    id: 'current',
    label: `As of Fieldgraph ${VERSION} and the published data`,
    status: 'published',
    concepts: triples.filter(([, , object]) => object === skos('Concept')).length,
    created: undefined,
    iri: iris.at(`vocabularies/${slug}/current`),
    graph,
    triples: () => triples,
  };
  return {
    slug,
    iri: iris.at(`vocabularies/${slug}`),
    title,
    description: description === undefined ? undefined : { html: html`${description}`.text, text: description },
    license,
    licenseGroup: groupOf(license),
    builtIn: true,
    versions: [current],
    current,
  };
}

export function describeRegistry(iris: Iris, vocabularies: Vocabulary[]): Triple[] {
  return [
    ...describe(
      iris.at('vocabularies'),
      [a, rdfs('Container')],
      [dct('title'), english('Vocabularies')],
      [rdfs('member'), ...vocabularies.map(({ iri }) => iri)],
    ),
    ...vocabularies.flatMap((vocabulary) => describeVocabulary(iris, vocabulary)),
  ];
}

export function describeVocabulary(iris: Iris, vocabulary: Vocabulary): Triple[] {
  const { iri, slug, title, description, license, versions, current } = vocabulary;
  return [
    ...describe(
      iri,
      [a, iris.fg('Vocabulary')],
      [dct('identifier'), text(slug)],
      [dct('title'), text(title)],
      [dct('description'), description && typed(description.html, rdf('HTML'))],
      [dct('license'), license && licenseIri(license)],
      [iris.fg('licenseStatement'), text(license && writeReference(license))],
      [iris.fg('licenseGroup'), text(vocabulary.licenseGroup)],
      [iris.fg('status'), text(current.status)],
      [dct('hasVersion'), ...versions.map((version) => version.iri)],
      [dcat('hasCurrentVersion'), current.iri],
    ),
    ...versions.flatMap((version) => describeVersion(iris, vocabulary, version)),
  ];
}

export function describeVersion(
  iris: Iris,
  vocabulary: Vocabulary,
  { iri, label, status, created, concepts, graph }: Version,
): Triple[] {
  return describe(
    iri,
    [a, voidTerm('Dataset')],
    [dct('isVersionOf'), vocabulary.iri],
    [owl('versionInfo'), text(label)],
    [iris.fg('status'), text(status)],
    [dct('issued'), created === undefined ? undefined : dateTime(created)],
    [voidTerm('entities'), integer(concepts)],
    [iris.fg('graph'), graph],
    [voidTerm('dataDump'), ...RDF_FORMATS.map(({ extension }) => `${iri}.${extension}` as Iri)],
  );
}
