import type { Route } from '../route.js';
import { collectionRoutes } from './collections.js';
import { dapRoutes } from './dap.js';
import { discoveryRoutes } from './discovery.js';
import { dumpRoutes } from './dumps.js';
import { featureRoutes } from './features.js';
import { fieldRoutes } from './fields.js';
import { graphRoutes } from './graphs.js';
import { linkRoutes } from './links.js';
import { oaiRoutes } from './oai.js';
import { observationRoutes } from './observations.js';
import { placeRoutes } from './places.js';
import { registryRoutes } from './registry.js';
import { seasonRoutes } from './seasons.js';
import { serviceRoutes } from './service.js';
import { sparqlRoute } from './sparql.js';
import { tileRoutes } from './tiles.js';
import { vocabularyRoutes } from './vocabularies.js';
import { websiteRoutes } from './website.js';

/** Every route, the busiest first. */
export const ROUTES: Route[] = [
  ...fieldRoutes,
  sparqlRoute,
  ...collectionRoutes,
  ...seasonRoutes,
  ...observationRoutes,
  ...placeRoutes,
  ...linkRoutes,
  ...dumpRoutes,
  ...vocabularyRoutes,
  ...graphRoutes,
  ...tileRoutes,
  ...featureRoutes,
  ...dapRoutes,
  ...websiteRoutes,
  ...registryRoutes,
  ...oaiRoutes,
  ...discoveryRoutes,
  ...serviceRoutes,
];
