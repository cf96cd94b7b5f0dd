import { hash } from 'node:crypto';
import { basemapOf } from '../pages/map.js';
import { describeRegistry } from '../rdf/describe/registry.js';
import type { Iris } from '../rdf/iris.js';
import { describeCatalogue } from '../rdf/site/catalogue.js';
import { largeGraphs } from '../rdf/site/large-graphs.js';
import { createSite, type Site, withoutRepeats } from '../rdf/site/site.js';
import { describeVoid } from '../rdf/site/void.js';
import type { Graph, Triple } from '../rdf/terms.js';
import { describeEndpoint } from '../sparql/description.js';
import { planStore, type StorePlan } from '../sparql/plan.js';
import type { DataFolder } from '../store/folder.js';
import type { Publication } from './route.js';
import { ROUTES } from './routes/index.js';
import { describeService } from './ws.js';

const DESCRIPTIONS = ['', '.well-known/void', 'service', 'vocabularies', 'sparql'];

/** Everything that is published from a data folder, and the plan of the SPARQL store that holds the same. */
export function publish(folder: DataFolder, iris: Iris, federated: boolean): Publication & { plan: StorePlan } {
  const site = createSite(folder, iris);
  const own = [...folder.graphs.keys()].map(iris.graph);
  const graphNames = [
    ...largeGraphs(site).map(({ name }) => name),
    ...site.vocabularies.map(({ name }) => name),
    ...DESCRIPTIONS.map(iris.at),
    ...own,
    ...(own.length > 0 ? [iris.inferred] : []),
  ];
  const graph = (path: string, triples: Triple[]): Graph => withoutRepeats([{ name: iris.at(path), triples }])[0]!;
  const endpoint = describeEndpoint(site, graphNames, federated);
  const descriptions = {
    catalogue: graph('', describeCatalogue(site, endpoint)),
    void: graph('.well-known/void', describeVoid(site)),
    service: graph('service', describeService(site, ROUTES)),
    registry: graph('vocabularies', describeRegistry(iris, [...site.registry.values()])),
    endpoint: graph('sparql', endpoint),
  };
  const plan = planStore(site, Object.values(descriptions));
  const version = hash('sha256', JSON.stringify([plan.key, site.config, folder.catalogue])).slice(0, 16);
  return { site, routes: ROUTES, descriptions, plan, version, contentSecurityPolicy: policyFor(site) };
}

/** Pages may load only from us, and from the background map's host, which they do once it is turned on. */
function policyFor({ config }: Site): string {
  const { origin } = new URL(basemapOf(config).tiles);
  return (
    `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob: ${origin}; ` +
    `connect-src 'self' ${origin}; form-action 'self'; base-uri 'none'`
  );
}
