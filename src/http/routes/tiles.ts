import { vectorTile } from '../../export/tiles.js';
import { MAX_ZOOM } from '../../geo/mercator.js';
import { html } from '../../markup.js';
import { titleOf } from '../../rdf/describe/collection.js';
import { indexBox } from '../../store/geopackage.js';
import { HttpError } from '../errors.js';
import { JSON_FORMAT } from '../negotiate.js';
import { fileRoute, formatOf, plainRoute } from '../plain.js';
import type { Parameter, Route } from '../route.js';
import { isUnchanged, send } from '../send.js';
import { collectionNamed, exampleSlug, slugParameter } from './collections.js';

const MVT = formatOf('mvt', 'application/vnd.mapbox-vector-tile', 'Vector tile');

function axis(name: string, description: string): Parameter {
  return { name, in: 'path', type: 'integer', description };
}

export const tileRoutes: Route[] = [
  plainRoute(
    {
      name: 'tile',
      path: 'tiles/{slug}/{z}/{x}/{y}.mvt',
      title: 'Read a vector tile',
      description:
        'The layer "fields", or at low zoom "summary": a grid with the main crop of each square. An empty tile is a 204.',
      parameters: [
        slugParameter(),
        axis('z', `The zoom, up to ${MAX_ZOOM}.`),
        axis('x', 'The column, from the west.'),
        axis('y', 'The row, from the north.'),
      ],
      example(site) {
        const example = exampleSlug(site);
        return example && { ...example, z: '0', x: '0', y: '0' };
      },
    },
    MVT,
    ({ site, params, request, response, version }) => {
      const { release } = collectionNamed(site, params.slug);
      const [z = 0, x = 0, y = 0] = [params.z, params.x, params.y].map((text) =>
        /^\d+$/.test(text!) ? Number(text) : Infinity,
      );
      if (z > MAX_ZOOM || Math.max(x, y) >= 2 ** z)
        throw new HttpError(
          404,
          `There is no such tile. Zooms go up to ${MAX_ZOOM}, and x and y are below 2 to that power.`,
        );
      if (isUnchanged(request, response, version, MVT)) return;
      const tile = vectorTile(release, { z, x, y });
      if (tile) send(response, MVT, tile);
      else response.status(204).end();
    },
  ),
  fileRoute(
    {
      name: 'tilejson',
      path: 'tiles/{slug}.json',
      title: "Read about a collection's tiles",
      description: 'TileJSON 3.0, for MapLibre, QGIS and other map clients.',
      parameters: [slugParameter()],
      example: exampleSlug,
    },
    JSON_FORMAT,
    ({ site, params }) => {
      const collection = collectionNamed(site, params.slug);
      const { about, extent, detailZoom } = collection.release.info;
      const [west, south, east, north] = indexBox(extent);
      const summary = { id: 'summary', fields: { crop: 'String' }, minzoom: 0, maxzoom: detailZoom - 1 };
      const fields = { id: 'String', crop: 'String', area: 'Number' };
      return JSON.stringify({
        tilejson: '3.0.0',
        name: titleOf(collection),
        description: about.description,
        // Clients take this one for HTML.
        attribution: about.attribution && html`${about.attribution}`.text,
        tiles: [site.iris.at(`tiles/${collection.slug}/{z}/{x}/{y}.mvt`)],
        bounds: [west, south, east, north],
        center: [(west + east) / 2, (south + north) / 2, detailZoom],
        minzoom: 0,
        maxzoom: MAX_ZOOM,
        vector_layers: [
          { id: 'fields', fields, minzoom: detailZoom, maxzoom: MAX_ZOOM },
          ...(detailZoom > 0 ? [summary] : []),
        ],
      });
    },
  ),
];
