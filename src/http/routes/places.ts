import { quote } from '../../errors.js';
import { shapeFeature } from '../../export/geojson.js';
import type { Field } from '../../fields/field.js';
import { findCell } from '../../geo/cell.js';
import { boundaryPage } from '../../pages/boundary.js';
import type { Found } from '../../pages/crops.js';
import { asOf } from '../../rdf/site/past.js';
import { describeBoundary, describeCell } from '../../rdf/site/places.js';
import type { Site } from '../../rdf/site/site.js';
import { publishedReleases } from '../../store/history.js';
import { SPATIAL_FORMATS } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Route } from '../route.js';
import { thingRoutes } from '../things.js';
import { fromFirstField } from './fields.js';

/** A boundary's document lists at most so many fields of each collection. SPARQL has them all. */
const MAX_FIELDS_OF_BOUNDARY = 1000;

/** A shape that no field has any longer keeps answering. */
function pastShape(site: Site, hash: string): Field['shape'] | undefined {
  const releases = [...site.collections.values()].flatMap((collection) =>
    publishedReleases(collection).map((entry) => asOf(site, collection, entry).release),
  );
  return releases.flatMap((release) => release.withBoundary(hash, 1))[0]?.shape;
}

export const placeRoutes: Route[] = [
  ...thingRoutes({
    name: 'boundary',
    path: 'boundary/{hash}',
    noun: 'a boundary',
    content: 'A shape, and the fields that have it.',
    parameters: [{ name: 'hash', in: 'path', description: "The shape's hash: 24 hexadecimal digits." }],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Boundary'),
    example: fromFirstField(({ boundary }) => ({ hash: boundary })),
    find(site, { hash = '' }) {
      const found = [...site.collections.values()].flatMap((collection) =>
        collection.release.withBoundary(hash, MAX_FIELDS_OF_BOUNDARY).map((field): Found => [collection, field]),
      );
      const shape = found[0]?.[1].shape ?? pastShape(site, hash);
      if (!shape) throw new HttpError(404, `No field has the boundary ${quote(hash)}.`);
      const fields = found.map(([{ slug }, { id }]) => site.iris.field(slug, id));
      return {
        subject: site.iris.boundary(hash),
        triples: () => describeBoundary(site.iris, hash, shape, fields),
        geojson: () => shapeFeature(hash, shape, { fields }),
        page: (alternates) => boundaryPage(site, hash, shape, found, alternates),
      };
    },
  }),
  ...thingRoutes({
    name: 'cell',
    path: 'cell/{h3}',
    noun: 'an H3 cell',
    content: "A cell's outline, its parent, and the number and area of the fields in it.",
    parameters: [{ name: 'h3', in: 'path', description: "The cell's H3 index: 15 hexadecimal digits in lower case." }],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Cell'),
    example: fromFirstField(({ cell }) => ({ h3: cell })),
    find(site, { h3 = '' }) {
      const cell = findCell(h3);
      if (!cell) throw new HttpError(404, `${quote(h3)} is not the index of an H3 cell.`);
      return {
        subject: site.iris.cell(h3),
        shape: cell.shape,
        triples: () => describeCell(site, cell),
        geojson: () => shapeFeature(h3, cell.shape, { resolution: cell.resolution, parent: cell.parent }),
      };
    },
  }),
];
