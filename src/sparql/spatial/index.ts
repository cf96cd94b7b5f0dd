import type { Box, Shape } from '../../geo/shape.js';
import { decodeSegment, type Iris } from '../../rdf/iris.js';
import type { Collection } from '../../store/folder.js';
import { QueryError } from '../errors.js';
import { Geometry } from '../functions/geometry.js';
import { readGeometry, SERIALISATIONS, writeGeometry } from '../functions/literals.js';
import { CRS84_IRI } from '../functions/projections.js';
import type { Dataset } from '../request.js';
import { geoTerm, isVariable } from '../terms.js';
import { type BoxTree, boxTreeOf, searchBoxOf } from './box-tree.js';
import { type Layer, layersOf } from './layers.js';

export const AS_WKT = geoTerm('asWKT');
export const TO_GEOMETRY = ['hasGeometry', 'hasDefaultGeometry'].map(geoTerm);
export const SERIALISATION_PROPERTIES = Object.values(SERIALISATIONS).map(({ property }) => geoTerm(property));

/** One triple that gives a geometry its literal. */
export interface Entry {
  subject: string;
  literal(): string;
  /** The literal, read already where that is cheaper. */
  value: Geometry | string;
}

/** An entry that may be wanted. It is read only if it is. */
export interface Hit {
  /** Undefined for a geometry that is empty or cannot be read. Such ones are among the hits of every search. */
  box: Box | undefined;
  key: string | number;
  /** The entry's, if that is known without reading it. */
  subject?: string;
  entry(): Entry;
}

const MAX_REMEMBERED = 8000;
const [LEAST_AHEAD, MOST_AHEAD] = [6, 1000];
const MAX_CANDIDATES = 2_000_000;
/** From so many on, candidates are counted before they are read, which might take more memory than a query has. */
const UNCOUNTED = 20_000;

function tooMany(): QueryError {
  return new QueryError(
    'too-large',
    `More than ${MAX_CANDIDATES.toLocaleString('en')} geometries lie where the query searches. Narrow it.`,
  );
}

function bounded(window: Box): Box {
  return window.map((side) => Math.max(-1000, Math.min(1000, side))) as Box;
}

/** Finds every geometry in the store: the fields' through their releases' R-trees, and all others in memory. */
export class SpatialIndex {
  /** Whether any feature has a default geometry, and another that is none. */
  readonly hasSpareGeometries: boolean;
  readonly #iris: Iris;
  readonly #collections: Layer[];
  /** Those, and the seasons that the query names. */
  #layers: Layer[];
  /** The query's, if it names seasons. */
  #dataset: Dataset | undefined;
  readonly #others: (Hit & { property: string })[];
  readonly #tree: BoxTree<Hit & { property: string }>;
  readonly #bySubject = new Map<string, Map<string, Entry[]>>();
  /** By serial number, and by subject. */
  readonly #remembered = new Map<number | string, Entry>();
  readonly #functional = new Map<string, boolean>();

  /** `triples` are those outside the collections that have one of the SERIALISATION_PROPERTIES. */
  constructor(iris: Iris, collections: Map<string, Collection>, triples: string[][], hasSpareGeometries = true) {
    this.hasSpareGeometries = hasSpareGeometries;
    this.#iris = iris;
    this.#collections = layersOf(iris, collections);
    this.#layers = this.#collections;
    this.#others = triples.map(([subject = '', property = '', literal = ''], i) => {
      const entry = { subject, literal: () => literal, value: literal };
      const properties = this.#bySubject.get(subject) ?? new Map();
      this.#bySubject.set(subject, properties.set(property, [...(properties.get(property) ?? []), entry]));
      return { box: searchBoxOf(() => readGeometry(literal)), key: `other-${i}`, property, entry: () => entry };
    });
    this.#tree = boxTreeOf(this.#others);
  }

  get size(): number {
    return this.#layers.reduce((sum, { release }) => sum + release.info.fields, this.#others.length);
  }

  /** Whether anything but fields has a geometry, or a field has those of several seasons in the default graph. */
  get hasOthers(): boolean {
    const slugs = this.layersIn(undefined).map(({ slug }) => slug);
    return this.#others.length > 0 || new Set(slugs).size < slugs.length;
  }

  /** Finds these seasons' geometries too, until `forget`. */
  include(seasons: Layer[], dataset: Dataset): void {
    [this.#layers, this.#dataset] = [[...this.#collections, ...seasons], dataset];
  }

  /** At least the releases whose fields a pattern can match, in the GRAPH with this term or in none. */
  layersIn(graph: string | undefined): Layer[] {
    if (!this.#dataset) return this.#layers;
    const { defaultGraphs, namedGraphs } = this.#dataset;
    const names = graph === undefined ? defaultGraphs : isVariable(graph) ? namedGraphs : [graph.slice(1, -1)];
    return this.#layers.filter((layer) => names.includes(layer.graph));
  }

  /** The serialisation properties that occur. */
  get properties(): string[] {
    return SERIALISATION_PROPERTIES.filter(
      (name) => name === AS_WKT || this.#others.some(({ property }) => property === name),
    );
  }

  /** Whether a subject has at most one literal over these properties, so that the subject can stand for it. */
  isFunctional(properties: string[]): boolean {
    const key = properties.join();
    if (!this.#functional.has(key)) {
      this.#functional.set(
        key,
        [...this.#bySubject.keys()].every((subject) => this.entriesOf(subject, properties).length <= 1),
      );
    }
    return this.#functional.get(key)!;
  }

  entriesOf(subject: string, properties: string[]): Entry[] {
    const others = properties.flatMap((property) => this.#bySubject.get(subject)?.get(property) ?? []);
    const field = properties.includes(AS_WKT) ? this.#fieldEntry(subject) : undefined;
    return field ? [field, ...others] : others;
  }

  /** The geometry of a term that is a field, unless some graph gives the field itself a literal, or seasons give it others. */
  geometryOf(term: string): string | undefined {
    if (this.#bySubject.has(term) || this.layersIn(undefined).some(({ isSeason }) => isSeason)) return undefined;
    return this.#fieldEntry(term.replace(/>$/, '#geometry>'))?.subject;
  }

  /** Like `search`, without the fields. */
  searchOthers(window: Box, properties: string[]): Hit[] {
    return [...this.#tree.within(window), ...this.#tree.boxless].filter(({ property }) =>
      properties.includes(property),
    );
  }

  /** How many fields' boxes meet the window, up to `limit`. */
  #countFields(window: Box, layers: Layer[], limit: number): number {
    let count = 0;
    for (const { release } of layers) if (count < limit) count += release.countIn(bounded(window), limit - count);
    return count;
  }

  search(window: Box, properties: string[], graph?: string): Hit[] {
    const hits = this.searchOthers(window, properties);
    if (!properties.includes(AS_WKT)) return hits;
    const layers = this.layersIn(graph);
    for (const layer of layers) {
      let boxes = layer.release.boxesIn(bounded(window), UNCOUNTED);
      if (boxes.length === UNCOUNTED) {
        if (this.#countFields(window, layers, MAX_CANDIDATES + 1) > MAX_CANDIDATES) throw tooMany();
        boxes = layer.release.boxesIn(bounded(window));
      }
      for (const [fid, ...box] of boxes) {
        const key = layer.offset + fid;
        hits.push({ box, key, entry: () => this.#remembered.get(key) ?? this.#read(layer, fid)! });
      }
      if (hits.length > MAX_CANDIDATES) throw tooMany();
    }
    return hits;
  }

  /** Reads together the first of the fields among hits that will all be wanted. */
  readAhead(hits: Hit[]): void {
    const serials = hits.flatMap(({ key }) => (typeof key === 'number' && !this.#remembered.has(key) ? key : []));
    if (serials.length < LEAST_AHEAD) return;
    for (const layer of this.#layers) {
      const { release, offset } = layer;
      const fids = serials
        .slice(0, MOST_AHEAD)
        .map((serial) => serial - offset)
        .filter((fid) => fid > 0 && fid <= release.info.fields);
      for (const outline of release.outlinesOf(fids)) this.#remember(layer, outline);
    }
  }

  /** Frees what a query has left behind. */
  forget(): void {
    [this.#layers, this.#dataset] = [this.#collections, undefined];
    this.#remembered.clear();
  }

  #fieldEntry(subject: string): Entry | undefined {
    if (this.#remembered.has(subject)) return this.#remembered.get(subject);
    const start = `<${this.#iris.at('id/field/')}`;
    const [, slug, id, fragment] =
      (subject.startsWith(start) && /^([^/]+)\/([\w.~%-]+)#([\w-]+)>$/.exec(subject.slice(start.length))) || [];
    const layer = this.#layers.find((one) => one.slug === slug && one.fragment === fragment);
    const entry = layer && this.#read(layer, decodeSegment(id!).replaceAll('\0', ''));
    return entry?.subject === subject ? entry : undefined;
  }

  #read(layer: Layer, fidOrId: number | string): Entry | undefined {
    const outline = layer.release.outline(fidOrId);
    return outline && this.#remember(layer, outline);
  }

  #remember(layer: Layer, outline: { fid: number; id: string; shape: Shape }): Entry {
    const serial = layer.offset + outline.fid;
    if (this.#remembered.has(serial)) return this.#remembered.get(serial)!;
    const value = new Geometry([outline.shape], { crs: CRS84_IRI, syntax: 'wkt', serial });
    const entry = {
      subject: `<${this.#iris.field(layer.slug, outline.id)}#${layer.fragment}>`,
      literal: () => writeGeometry(value),
      value,
    };
    if (this.#remembered.size > MAX_REMEMBERED) this.#remembered.clear();
    this.#remembered.set(serial, entry).set(entry.subject, entry);
    return entry;
  }
}
