import { hash } from 'node:crypto';
import { totalmem } from 'node:os';
import { VERSION } from '../package.js';
import { largeGraphs } from '../rdf/datasets.js';
import { writeNQuads } from '../rdf/ntriples.js';
import { type Site, withoutRepeats } from '../rdf/site.js';
import type { Graph } from '../rdf/terms.js';
import { sum } from '../rdf/void.js';
import type { Config } from '../store/config.js';
import type { Catalogue } from '../store/format.js';
import { GIB, type Limits } from './limits.js';

/** All that a worker needs to build the store for itself. */
export interface StorePlan {
  folder: string;
  catalogue: Catalogue;
  config: Config;
  base: string;
  vocabulary: string;
  /** The vocabularies and the service's descriptions, as N-Quads. */
  smallGraphs: string;
  /** The names of all graphs but that of the inferences. */
  statedGraphs: string[];
  /** Without the publisher's own graphs. */
  triples: number;
  /** The memory that it is expected to take. */
  bytes: number;
  /** Differs whenever the content does. */
  key: string;
}

// Fitted to the memory of loaded stores: see "The embedded store" in docs/performance.md.
const BYTES_PER_TRIPLE = 230;
const BYTES_PER_FIELD = 700;
const BYTES_PER_WKB_BYTE = 1.7;

export function planStore(site: Site, descriptions: Graph[]): StorePlan {
  const graphs = withoutRepeats([...site.vocabularies, ...descriptions]);
  const collections = [...site.collections.values()];
  const own = [...site.folder.graphs.values()];
  const smallGraphs = graphs.map(({ name, triples }) => writeNQuads(triples, name)).join('');
  const large = largeGraphs(site);
  const triples = sum(graphs.map((graph) => graph.triples.length)) + sum(large.map(({ size }) => size));
  const text = collections.map(
    ({ release: { info } }) =>
      info.fields * BYTES_PER_FIELD + info.bytes.geometry * BYTES_PER_WKB_BYTE + info.bytes.properties,
  );
  return {
    folder: site.folder.path,
    catalogue: site.folder.catalogue,
    config: site.config,
    base: site.iris.base,
    vocabulary: site.iris.vocabulary,
    smallGraphs,
    statedGraphs: [
      ...graphs.map(({ name }) => name),
      ...large.map(({ name }) => name),
      ...own.map(({ slug }) => site.iris.graph(slug)),
    ],
    triples,
    bytes:
      triples * BYTES_PER_TRIPLE + sum(text) + sum(own.map((graph) => graph.triples * BYTES_PER_TRIPLE + graph.bytes)),
    key: hash('sha256', JSON.stringify([VERSION, smallGraphs, large.map(({ key }) => key)])).slice(0, 32),
  };
}

function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** Why the store cannot be loaded, if it cannot. */
export function tooLarge({ bytes, triples }: StorePlan, limits: Limits): string | undefined {
  const room = Math.min(limits.storeBytes, machineBytes() * 0.7);
  if (bytes <= room) return undefined;
  const size = (amount: number): string => `${(amount / GIB).toFixed(1)} GiB`;
  return (
    `The data is too large for the embedded SPARQL store: its ${triples.toLocaleString('en')} triples need about ` +
    `${size(bytes)}, and there is room for ${size(room)}. URIs and dumps still work. Publish fewer collections from ` +
    'this data folder, or load the dumps into a SPARQL store of your own.'
  );
}

/** As many workers as are wanted and fit, with room for the next store to load beside them. */
export function workersFor({ bytes }: StorePlan, limits: Limits): number {
  return Math.max(1, Math.min(limits.workers, Math.floor((machineBytes() * 0.7) / bytes) - 1));
}
