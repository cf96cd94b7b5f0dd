import { hash } from 'node:crypto';
import { VERSION } from '../package.js';
import { smallGraphs, type WrittenGraph } from '../rdf/contents.js';
import { largeGraphs } from '../rdf/datasets.js';
import { createIris } from '../rdf/iris.js';
import { createSite, type Site } from '../rdf/site.js';
import type { Graph } from '../rdf/terms.js';
import { sum } from '../rdf/void.js';
import type { Config } from '../store/config.js';
import { DataFolder } from '../store/folder.js';
import type { Catalogue } from '../store/format.js';

/** All that a worker needs to build the store for itself. */
export interface StorePlan {
  folder: string;
  catalogue: Catalogue;
  config: Config;
  base: string;
  vocabulary: string;
  smallGraphs: WrittenGraph[];
  /** The names of all graphs but that of the inferences. */
  statedGraphs: string[];
  /** The IRI of each collection, and of its current release. */
  releases: [collection: string, release: string][];
  /** Nothing but the releases gives a geometry a literal or a feature. */
  onlyFields: boolean;
  /** Without the inferences. */
  triples: number;
  /** The memory that the embedded store is expected to take. */
  bytes: number;
  /** Differs whenever the content does. */
  key: string;
  /** Like `key`, but for the service's descriptions, which depend on a server's options. */
  dataKey: string;
}

// Fitted to the memory of loaded stores: see "The embedded store" in docs/performance.md.
const BYTES_PER_TRIPLE = 230;
const BYTES_PER_FIELD = 700;
const BYTES_PER_WKB_BYTE = 1.7;

function digest(...content: unknown[]): string {
  return hash('sha256', JSON.stringify(content)).slice(0, 32);
}

export function planStore(site: Site, descriptions: Graph[]): StorePlan {
  const { iris, folder } = site;
  const [small, large] = [smallGraphs(site, descriptions), largeGraphs(site)];
  const [collections, own] = [[...site.collections.values()], [...folder.graphs.values()]];
  const triples = sum([...small, ...large].map(({ size }) => size)) + sum(own.map((graph) => graph.triples));
  const text = collections.map(
    ({ release: { info } }) =>
      info.fields * BYTES_PER_FIELD + info.bytes.geometry * BYTES_PER_WKB_BYTE + info.bytes.properties,
  );
  const dataKey = digest(
    small.slice(0, site.vocabularies.length),
    large.map(({ key }) => key),
    own.map(({ id }) => id),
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
    onlyFields: own.length === 0 && !small.some(({ text }) => text.includes(`Geometry> <${iris.at('id/field/')}`)),
    triples,
    bytes: triples * BYTES_PER_TRIPLE + sum(text) + sum(own.map(({ bytes }) => bytes)),
    key: digest(VERSION, dataKey, small),
    dataKey,
  };
}

/** Opens the data folder as it stood when the plan was made, to load a store from. */
export function siteOf({ folder, catalogue, config, base, vocabulary }: StorePlan): Site {
  return createSite(new DataFolder(folder, withoutRecords(catalogue), config), createIris(base, vocabulary));
}

/** Opens only the releases. They outlast the next ingest, so a worker can be replaced while the next store loads. */
export function releasesOf({ folder, catalogue, config }: StorePlan): DataFolder {
  return new DataFolder(folder, { ...withoutRecords(catalogue), linksets: [] }, config);
}

function withoutRecords(catalogue: Catalogue): Catalogue {
  return { ...catalogue, collections: catalogue.collections.map(({ records: _, ...entry }) => entry) };
}
