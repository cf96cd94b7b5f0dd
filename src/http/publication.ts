import { hash } from 'node:crypto';
import { basemapOf } from '../pages/map.js';
import { describeCatalogue, describeVoid } from '../rdf/catalogue.js';
import type { Iris } from '../rdf/iris.js';
import { createSite, type Site } from '../rdf/site.js';
import { describeEndpoint } from '../sparql/description.js';
import { planStore, type StorePlan } from '../sparql/plan.js';
import type { DataFolder } from '../store/folder.js';
import type { Publication } from './route.js';
import { ROUTES } from './routes/index.js';
import { describeService } from './ws.js';

/** Everything that is published from a data folder, and the plan of the SPARQL store that holds the same. */
export function publish(folder: DataFolder, iris: Iris, federated: boolean): Publication & { plan: StorePlan } {
  const site = createSite(folder, iris);
  const described = {
    catalogue: { name: iris.base, triples: describeCatalogue(site) },
    void: { name: iris.at('.well-known/void'), triples: describeVoid(site) },
    service: { name: iris.at('service'), triples: describeService(site, ROUTES) },
  };
  const endpoint = iris.at('sparql');
  const others = [...site.vocabularies, ...Object.values(described)].map(({ name }) => name);
  const own = [...folder.graphs.keys()].map(iris.graph);
  const graphNames = [
    ...[...site.collections.keys()].map(iris.collection),
    ...others,
    endpoint,
    ...own,
    ...(own.length > 0 ? [iris.inferred] : []),
  ];
  const descriptions = {
    ...described,
    endpoint: { name: endpoint, triples: describeEndpoint(site, graphNames, federated) },
  };
  const plan = planStore(site, Object.values(descriptions));
  return {
    site,
    routes: ROUTES,
    descriptions,
    plan,
    version: hash('sha256', JSON.stringify([plan.key, site.config])).slice(0, 16),
    contentSecurityPolicy: policyFor(site),
  };
}

/** Pages may load only from us, and from the background map's host, which they do once it is turned on. */
function policyFor({ config }: Site): string {
  const { origin } = new URL(basemapOf(config).tiles);
  return (
    `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob: ${origin}; ` +
    `connect-src 'self' ${origin}; form-action 'self'; base-uri 'none'`
  );
}
