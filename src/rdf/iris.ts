import { unescape as unescapeQuery } from 'node:querystring';
import { quote, UsageError } from '../errors.js';
import { segmentFor } from '../fields/ids.js';
import { namespace } from './namespaces.js';
import { externalIri, type Iri } from './terms.js';

/** Mints every IRI of a deployment, from its base URL and nothing else. */
export interface Iris {
  /** Ends with a slash. */
  base: Iri;
  /** The namespace of `fg:`. */
  vocabulary: Iri;
  fg(term: string): Iri;
  /** A path that is written in the code, and so needs no escaping. */
  at(path: string): Iri;
  field(slug: string, id: string): Iri;
  collection(slug: string): Iri;
  release(slug: string, id: string): Iri;
  /** The graph of a collection's fields in one year. */
  season(slug: string, year: number): Iri;
  /** The document that defines a collection's columns. */
  columns(slug: string): Iri;
  column(slug: string, name: string): Iri;
  scheme(scheme: string): Iri;
  concept(scheme: string, code: string): Iri;
  cell(index: string): Iri;
  boundary(hash: string): Iri;
  /** The graph of what was observed under one name. */
  series(slug: string, name: string): Iri;
  property(slug: string, name: string): Iri;
  linkset(slug: string): Iri;
  link(linkset: string, key: string): Iri;
  /** The graph of the cells that fields are in. */
  cells: Iri;
  dump(slug: string, extension: string): Iri;
  /** An RDF file of the publisher's own. */
  graph(slug: string): Iri;
  /** The graph of what follows from those files. */
  inferred: Iri;
}

export function createIris(baseUrl: string, vocabularyNamespace?: string): Iris {
  const base = readBase(baseUrl);
  const at = (path: string): Iri => `${base}${path}` as Iri;
  const vocabulary = vocabularyNamespace === undefined ? at('def/field#') : readNamespace(vocabularyNamespace);
  return {
    base,
    vocabulary,
    fg: namespace(vocabulary),
    at,
    field: (slug, id) => at(`id/field/${slug}/${encodeSegment(id)}`),
    collection: (slug) => at(`id/collection/${slug}`),
    release: (slug, id) => at(`id/release/${slug}/${id}`),
    season: (slug, year) => at(`id/season/${slug}/${year}`),
    columns: (slug) => at(`def/collection/${slug}`),
    column: (slug, name) => at(`def/collection/${slug}#${columnName(name)}`),
    scheme: (scheme) => at(`id/concept/${scheme}`),
    concept: (scheme, code) => at(`id/concept/${scheme}/${encodeSegment(segmentFor(code))}`),
    cell: (index) => at(`id/cell/${index}`),
    boundary: (hash) => at(`id/boundary/${hash}`),
    series: (slug, name) => at(`id/series/${slug}/${name}`),
    property: (slug, name) => at(`id/property/${slug}/${name}`),
    linkset: (slug) => at(`id/linkset/${slug}`),
    link: (linkset, key) => at(`id/link/${linkset}/${key}`),
    cells: at('cells'),
    graph: (slug) => at(`id/graph/${slug}`),
    inferred: at('inferred'),
    dump: (slug, extension) => at(`dump/${slug}.${extension}`),
  };
}

/** A part of what `iri` describes. `name` is written in the code. */
export function fragment(iri: Iri, name: string): Iri {
  return `${iri}#${name}` as Iri;
}

/** Leaves only the unreserved characters of RFC 3986, so that no client or proxy has a reason to rewrite it. */
export function encodeSegment(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** The reverse of `encodeSegment`. What that cannot have written gives a text that it would write differently. */
export function decodeSegment(segment: string): string {
  return unescapeQuery(segment);
}

/** Letters that every edition of XML allows in a name: Latin, Greek, Cyrillic, kana and the common CJK block. */
const LETTERS = 'A-Za-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώА-яぁ-ゔァ-ヺ一-龥';
const NOT_IN_NAME = new RegExp(`^[^${LETTERS}_]|[^${LETTERS}_0-9:-]|:$|_(?=x[0-9A-F]{2})`, 'gu');

/**
 * A column's name as one that Turtle, SPARQL and RDF/XML all take after a prefix. ":" becomes ".", and any other
 * character that they refuse becomes its code, as a space becomes _x20_. No two columns get the same name.
 */
export function columnName(name: string): string {
  const code = (char: string): string => `_x${char.codePointAt(0)!.toString(16).toUpperCase().padStart(2, '0')}_`;
  return name === '' ? '_x00_' : name.replace(NOT_IN_NAME, code).replaceAll(':', '.');
}

function readBase(text: string): Iri {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const plain =
    url && /^https?:$/.test(url.protocol) && !url.username && !/[?#]/.test(text) && /^[\w\-.~/%]*$/.test(url.pathname);
  if (!plain)
    throw new UsageError(`${quote(text)} cannot be the base URL. Give one like --base https://example.org/fields/.`);
  return url.href.replace(/\/*$/, '/') as Iri;
}

function readNamespace(text: string): Iri {
  const iri = externalIri(text);
  if (iri && /^http.*[#/]$/.test(iri)) return iri;
  throw new UsageError(
    `${quote(text)} cannot be a namespace. Give one like --namespace https://example.org/def/field#.`,
  );
}
