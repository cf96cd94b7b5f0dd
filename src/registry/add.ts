import { hash } from 'node:crypto';
import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError, quote, UsageError } from '../errors.js';
import { isSlug, slugify } from '../fields/ids.js';
import { printable } from '../fields/value.js';
import { html } from '../markup.js';
import { CATEGORY_SCHEME, HCAT_SCHEME, METHOD_SCHEME } from '../rdf/lift/rules.js';
import { text } from '../rdf/literals.js';
import { a, dct, owl, rdfs, skos } from '../rdf/namespaces.js';
import { describe, type Iri, localName, type Triple, valuesOf } from '../rdf/terms.js';
import { parseTriples } from '../rdf/vocab.js';
import { writeNTriples } from '../rdf/write/ntriples.js';
import { readStart } from '../read/files.js';
import { rdfSyntax, readRdf } from '../read/rdf.js';
import { readCatalogue } from '../store/catalogue.js';
import { newReleaseId } from '../store/changes.js';
import type { VersionEntry } from '../store/format.js';
import { addVersion } from '../store/vocabularies.js';
import { type CodeListOptions, readCodeList, SCHEME } from './code-list.js';
import { sanitised } from './description.js';

export interface VocabularyOptions extends CodeListOptions {
  data: string;
  /** By default, that of the title. */
  slug?: string | undefined;
  title?: string | undefined;
  /** By default the one that the file states, or else the next number. */
  version?: string | undefined;
  status?: 'draft' | 'published' | undefined;
  /** An SPDX id, or `Name <https://…>`. */
  license?: string | undefined;
  /** HTML. */
  description?: string | undefined;
}

export interface AddedVocabulary extends VersionEntry {
  slug: string;
  notes: string[];
}

/** Vocabularies are held in memory. */
const MAX_BYTES = 16 * 2 ** 20;

/** What a file says about itself. */
type Stated = Pick<VocabularyOptions, 'slug' | 'title' | 'version' | 'license' | 'description'>;

const HCAT: Stated = {
  slug: HCAT_SCHEME,
  title: 'Hierarchical Crop and Agriculture Taxonomy (HCAT)',
  license: 'CC-BY-SA-4.0',
  description: 'The crop taxonomy of <a href="https://github.com/maja601/EuroCrops">EuroCrops</a>.',
};

/** Adds SKOS in any RDF syntax, or a CSV code list, as a version of a vocabulary. */
export async function addVocabulary(path: string, options: VocabularyOptions): Promise<AddedVocabulary> {
  if (options.language !== undefined && !/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(options.language))
    throw new UsageError(`${quote(options.language)} is not a language tag such as "de".`);
  const syntax = rdfSyntax(await readStart(path));
  if (statSync(path).size > MAX_BYTES)
    throw new InputError(
      `${path} is larger than ${MAX_BYTES / 2 ** 20} MiB. "fieldgraph ingest" publishes larger RDF as a graph.`,
    );
  const notes: string[] = [];
  const list = syntax ? undefined : await readCodeList(path, options, (note) => notes.push(note));
  const triples = list?.triples ?? (await readSkos(path, syntax!, options));
  const concepts = triples.filter(([, predicate, object]) => predicate === a && object === skos('Concept')).length;
  if (concepts === 0)
    throw new InputError(`${path} has no concepts${list ? '' : ': nothing in it is a skos:Concept'}.`);

  const stated = list ? (list.hcat ? HCAT : {}) : statedIn(triples);
  const slug = options.slug ?? stated.slug ?? slugify(options.title ?? stated.title ?? parse(path).name);
  requireFree(slug);
  const earlier = readCatalogue(options.data).vocabularies.find((entry) => entry.slug === slug)?.versions ?? [];
  const last = earlier.at(-1);
  const title = printable(options.title ?? stated.title ?? last?.title ?? parse(path).name);
  const head = list ? describe(SCHEME, [a, skos('ConceptScheme')], [dct('title'), text(title)]) : [];
  const lines = writeNTriples([...head, ...triples]);
  const sha256 = hash('sha256', lines);
  const next = String(1 + Math.max(0, ...earlier.map(({ id }) => Number(id) || 0)));
  const label = printable(
    options.version ?? stated.version ?? (last?.sha256 === sha256 || last?.status === 'draft' ? last.label : next),
  );
  const [created, description] = [new Date().toISOString(), options.description ?? stated.description];
  const version: VersionEntry = {
    id: slugify(label),
    label,
    status: options.status ?? 'published',
    created,
    file: newReleaseId(created),
    sha256,
    concepts,
    title,
    description: description === undefined ? last?.description : sanitised(description),
    license: options.license === undefined ? (stated.license ?? last?.license) : printable(options.license),
  };
  addVersion(options.data, slug, version, lines);
  return { slug, ...version, notes };
}

function requireFree(slug: string): void {
  if (!isSlug(slug))
    throw new UsageError(`${quote(slug)} is not a slug. Use a-z, 0-9, "_" and "-", as in ${slugify(slug)}.`);
  if (slug === METHOD_SCHEME || slug === CATEGORY_SCHEME || slug.endsWith('-crops'))
    throw new InputError(
      `${slug} is kept for a scheme that Fieldgraph makes. Choose another with --slug, such as ${slug}-list.`,
    );
}

async function readSkos(path: string, syntax: string, options: CodeListOptions): Promise<Triple[]> {
  const triples = parseTriples((await readRdf(path, syntax, options)).join(''));
  const unwritable = triples.find(
    ([, predicate]) => !/^[a-z][\w+.-]*:/i.test(predicate) || !/^[A-Za-z_][\w.-]*$/.test(localName(predicate)),
  );
  if (unwritable)
    throw new InputError(
      `${path} has the property ${quote(unwritable[1])}, which RDF/XML cannot write. A property needs a full IRI that ends in a name.`,
    );
  return triples.map(([subject, predicate, object]) => [
    subject,
    predicate,
    typeof object === 'string' ? object : { ...object, value: printable(object.value) },
  ]);
}

function statedIn(triples: Triple[]): Stated {
  const scheme = triples.find(([, predicate, object]) => predicate === a && object === skos('ConceptScheme'))?.[0];
  const own = triples.filter(([subject]) => subject === scheme);
  const english = own.filter(([, , object]) => typeof object === 'object' && object.language === 'en');
  const first = (...predicates: Iri[]): string | undefined =>
    predicates.flatMap((predicate) => valuesOf([...english, ...own], predicate))[0];
  const description = first(dct('description'), skos('definition'), rdfs('comment'));
  return {
    title: first(dct('title'), skos('prefLabel'), rdfs('label')),
    version: first(owl('versionInfo')),
    license: first(dct('license')),
    description: description && html`${description}`.text,
  };
}
