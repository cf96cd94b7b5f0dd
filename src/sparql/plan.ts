import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Column } from '../fields/columns.js';
import { VERSION } from '../package.js';
import { createIris, type Iris } from '../rdf/iris.js';
import { countLifted } from '../rdf/lift/fields.js';
import { PREFIXES } from '../rdf/namespaces.js';
import type { Ancestry } from '../rdf/site/inference.js';
import { largeGraphs } from '../rdf/site/large-graphs.js';
import { createSite, type Site } from '../rdf/site/site.js';
import { ancestryIn, smallGraphs, type WrittenGraph } from '../rdf/site/store-graphs.js';
import { sum } from '../rdf/site/void.js';
import type { Graph } from '../rdf/terms.js';
import { readCatalogue, seasonsOf } from '../store/catalogue.js';
import type { Config } from '../store/config.js';
import { type Collection, DataFolder } from '../store/folder.js';
import type { Catalogue, LinksetEntry, ReleaseEntry } from '../store/format.js';
import type { Release } from '../store/release.js';

/** The graph of a whole season, with about the triples and the memory that it would take in a store. */
export interface PlannedSeason {
  graph: string;
  slug: string;
  entry: ReleaseEntry;
  triples: number;
  bytes: number;
}

/** All that a worker needs to build the store for itself. */
export interface StorePlan {
  folder: string;
  catalogue: Catalogue;
  config: Config;
  base: string;
  vocabulary: string;
  smallGraphs: WrittenGraph[];
  /** The names of all graphs but the seasons and that of the inferences. */
  statedGraphs: string[];
  /** The IRI of each collection, and of its current release. */
  releases: [collection: string, release: string][];
  /** Those that are current and have links. */
  linksets: LinksetEntry[];
  seasons: PlannedSeason[];
  /** Whether the store of every triple is to have them. The sizes and `key` then count them. */
  holdsSeasons: boolean;
  ancestry: Ancestry;
  /** Nothing but the releases gives a geometry a literal or a feature. */
  onlyFields: boolean;
  /** A column, or a publisher's own graph, may give one property both numbers and other literals. */
  mixesValues: boolean;
  /** Without the inferences. */
  triples: number;
  /** The memory that the embedded store is expected to take. */
  bytes: number;
  /** The same for a store without the fields and the links. */
  smallBytes: number;
  /** Differs whenever the content does. */
  key: string;
  /** Like `key`, but for the service's descriptions, which depend on a server's options. */
  dataKey: string;
}

// Fitted to the memory of loaded stores: see "The embedded store" in docs/performance.md.
const BYTES_PER_TRIPLE = 230;
const BYTES_PER_SMALL_TRIPLE = 350;
const BYTES_PER_FIELD = 700;
const BYTES_PER_CULTIVATION = 400;
const BYTES_PER_OBSERVATION = 400;
const BYTES_PER_WKB_BYTE = 1.7;

function digest(...content: unknown[]): string {
  return hash('sha256', JSON.stringify(content)).slice(0, 32);
}

export function planStore(site: Site, descriptions: Graph[]): StorePlan {
  const { iris, folder } = site;
  const [small, large] = [smallGraphs(site, descriptions), largeGraphs(site)];
  const [collections, own] = [[...site.collections.values()], [...folder.graphs.values()]];
  const triples = sum([...small, ...large].map(({ size }) => size)) + sum(own.map((graph) => graph.triples));
  const cells = large.filter(({ name }) => name === iris.cells);
  const smallTriples = sum([
    ...[...small, ...cells].map(({ size }) => size),
    ...own.map((graph) => graph.triples),
    ...collections.map(({ head }) => head.length),
  ]);
  const text = collections.flatMap(({ release, timeline, series }) => [
    textBytes(release),
    ...(timeline?.info.seasons ?? []).map(({ cultivations }) => cultivations * BYTES_PER_CULTIVATION),
    ...[...series.values()].map(({ info }) => info.readings * info.statistics.length * BYTES_PER_OBSERVATION),
  ]);
  const seasons = collections.flatMap((collection) => planSeasons(iris, collection));
  const dataKey = digest(
    small.slice(0, site.vocabularies.length),
    large.map(({ key }) => key),
    own.map(({ id }) => id),
    ...seasons.map(({ graph, entry }) => [graph, entry.file ?? entry.id, entry.about]),
  );
  return {
    folder: folder.path,
    catalogue: folder.catalogue,
    config: site.config,
    base: iris.base,
    vocabulary: iris.vocabulary,
    smallGraphs: small,
    statedGraphs: [...[...small, ...large].map(({ name }) => name), ...own.map(({ slug }) => iris.graph(slug))],
    releases: collections.map(({ slug, release }) => [iris.collection(slug), iris.release(slug, release.info.id)]),
    linksets: [...folder.linksets.values()]
      .filter(({ current, size }) => current && size > 0)
      .map(({ entry }) => entry),
    seasons,
    holdsSeasons: false,
    ancestry: ancestryIn(site, small),
    onlyFields: own.length === 0 && !small.some(({ text }) => text.includes(`Geometry> <${iris.at('id/field/')}`)),
    mixesValues: own.length > 0 || mixesValues(collections.flatMap(({ release }) => release.info.columns)),
    triples,
    bytes: triples * BYTES_PER_TRIPLE + sum(text) + sum(own.map(({ bytes }) => bytes)),
    smallBytes: smallTriples * BYTES_PER_SMALL_TRIPLE + sum(own.map(({ bytes }) => bytes)),
    key: digest(VERSION, dataKey, small),
    dataKey,
  };
}

function textBytes({ info }: Release): number {
  return info.fields * BYTES_PER_FIELD + info.bytes.geometry * BYTES_PER_WKB_BYTE + info.bytes.properties;
}

/** Their fields are taken to be like today's, so that no past release need be opened. */
function planSeasons(iris: Iris, { slug, release, history }: Collection): PlannedSeason[] {
  return [...seasonsOf(history)].map(([year, entry]) => {
    const scale = entry.fields / release.info.fields;
    const triples = Math.ceil(scale * sum(countLifted(iris, slug, release.info).values()));
    const bytes = Math.ceil(triples * BYTES_PER_TRIPLE + scale * textBytes(release));
    return { graph: iris.season(slug, year), slug, entry, triples, bytes };
  });
}

/** The plan of a store that has the whole seasons too. A column may have had another type in one of them. */
export function withSeasons(plan: StorePlan): StorePlan {
  const total = (name: 'triples' | 'bytes'): number => sum([plan, ...plan.seasons].map((part) => part[name]));
  const key = digest(plan.key, 'seasons');
  return { ...plan, holdsSeasons: true, mixesValues: true, triples: total('triples'), bytes: total('bytes'), key };
}

function mixesValues(columns: Column[]): boolean {
  const numeric = new Map<string, boolean>();
  return columns.some(({ name, type, rdf }) => {
    const isNumeric = type === 'integer' || type === 'double' || type === 'decimal';
    const property = rdf?.property ?? name;
    return type === 'mixed' || numeric.set(property, numeric.get(property) ?? isNumeric).get(property) !== isNumeric;
  });
}

/** Whether the values of a property, which is a term, are known to be all numbers or none. */
export function isUniform(property: string, { mixesValues, base, vocabulary }: StorePlan): boolean {
  const lifted = [base, vocabulary, PREFIXES.geo, `${PREFIXES.dct}identifier`];
  return !mixesValues && lifted.some((start) => property.startsWith(start, 1));
}

/** Opens the data folder as it stood when the plan was made, to load a store from. */
export function siteOf({ folder, catalogue, config, base, vocabulary }: StorePlan): Site {
  return createSite(new DataFolder(folder, withoutRecords(catalogue), config), createIris(base, vocabulary));
}

/**
 * Opens only the releases. They outlast the next ingest, so a worker can be replaced while the next store loads. Workers
 * with columns are succeeded at once, and so may open the timelines and series too.
 */
export function releasesOf({ folder, catalogue, config }: StorePlan, withTimelines: boolean): DataFolder {
  const collections = catalogue.collections.map((entry) =>
    withTimelines ? entry : { ...entry, timeline: undefined, series: [] },
  );
  return new DataFolder(folder, withoutRecords({ ...catalogue, collections, linksets: [] }), config);
}

/** Whether a command has changed the folder since the plan was made, and so may have deleted a file of the plan. */
export function isOutdated({ folder, catalogue }: StorePlan): boolean {
  try {
    return !isDeepStrictEqual(readCatalogue(folder).checksums, catalogue.checksums);
  } catch {
    return false;
  }
}

function withoutRecords(catalogue: Catalogue): Catalogue {
  return { ...catalogue, collections: catalogue.collections.map(({ records: _, ...entry }) => entry) };
}
