import type { Store } from 'oxigraph/web.js';
import { largeGraphs } from '../rdf/datasets.js';
import { graphQuads } from '../rdf/graphs.js';
import { a, rdfs } from '../rdf/namespaces.js';
import { writeNQuads } from '../rdf/ntriples.js';
import type { Site } from '../rdf/site.js';
import { withProjections } from './functions/projections.js';
import { runnerFor } from './oxigraph.js';
import type { StorePlan } from './plan.js';
import { SERIALISATION_PROPERTIES, SpatialIndex } from './spatial-index.js';
import { iriTerm } from './terms.js';

export function loadStore(store: Store, site: Site, plan: StorePlan): void {
  const { iris } = site;
  const add = (quads: string): void => store.load(quads, { format: 'application/n-quads', lenient: true });
  add(plan.smallGraphs);
  for (const { name, size, batches } of largeGraphs(site)) {
    let written = 0;
    for (const triples of batches()) {
      add(writeNQuads(triples, name));
      written += triples.length;
    }
    if (name !== iris.cells && written !== size) throw new Error(`${name} has ${written} triples, not ${size}`);
  }
  for (const graph of site.folder.graphs.values()) {
    for (const quads of graphQuads(iris, graph)) add(quads);
    // The union of the graphs would give a triple once for each graph that holds it.
    const name = iriTerm(iris.graph(graph.slug));
    store.update(
      `DELETE { GRAPH ${name} { ?s ?p ?o } } WHERE { GRAPH ${name} { ?s ?p ?o } GRAPH ?other { ?s ?p ?o } FILTER (?other != ${name}) }`,
    );
  }
  if (site.folder.graphs.size > 0) infer(store, site);
}

/** Adds what follows from the subclass and subproperty statements of the publisher's graphs (RDFS rules 5, 7, 9, 11). */
function infer(store: Store, site: Site): void {
  const { rows } = runnerFor(store, undefined, site.iris.base);
  const graphs = [...site.folder.graphs.keys()].map((slug) => iriTerm(site.iris.graph(slug))).join(' ');
  const below = (link: string): string[][] =>
    rows(`SELECT DISTINCT ?sub ?super { VALUES ?g { ${graphs} } GRAPH ?g { ?sub ${link} ?next } ?next ${link}* ?super
      FILTER (isIRI(?super) && ?sub != ?super) }`) as string[][];
  const derive = (known: string, implied: string): void =>
    store.update(`INSERT { GRAPH ${iriTerm(site.iris.inferred)} { ${implied} } }
      WHERE { GRAPH ?g { ${known} } FILTER NOT EXISTS { GRAPH ?h { ${implied} } } }`);
  for (const [sub, parent] of below(iriTerm(rdfs('subPropertyOf')))) derive(`?s ${sub} ?o`, `?s ${parent} ?o`);
  for (const [sub, parent] of below(iriTerm(rdfs('subClassOf')))) derive(`?s <${a}> ${sub}`, `?s <${a}> ${parent}`);
}

/** The fields are in their releases' indexes already. Every other geometry is read from the store. */
export function indexStore(store: Store, { iris, folder }: Site): Promise<SpatialIndex> {
  const defaultGraphs = [...[...folder.graphs.keys()].map(iris.graph), iris.inferred];
  const { rows } = runnerFor(store, { defaultGraphs, namedGraphs: [] }, iris.base);
  const triples = SERIALISATION_PROPERTIES.flatMap((property) =>
    rows(`SELECT ?s ?o { ?s ${property} ?o }`).map(([subject, literal]) => [subject!, property, literal!]),
  );
  return withProjections(() => new SpatialIndex(iris, folder.collections, triples));
}
