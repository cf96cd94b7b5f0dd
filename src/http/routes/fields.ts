import { quote } from '../../errors.js';
import { fieldFeature, shapeFeature } from '../../export/geojson.js';
import type { Field } from '../../fields/field.js';
import { findCell } from '../../geo/cell.js';
import { fieldPage } from '../../pages/field.js';
import { describeBoundary, describeCell } from '../../rdf/places.js';
import type { Site } from '../../rdf/site.js';
import { SPATIAL_FORMATS } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Route } from '../route.js';
import { thingRoutes } from '../things.js';
import { collectionNamed, firstCollection, slugParameter } from './collections.js';

/** A boundary's document lists at most so many fields of each collection. SPARQL has them all. */
const MAX_FIELDS_OF_BOUNDARY = 1000;

export function fromFirstField(
  pick: (field: Field, slug: string) => Record<string, string>,
): (site: Site) => Record<string, string> | undefined {
  return (site) => {
    const collection = firstCollection(site);
    return collection && pick(collection.release.page(0, 1)[0]!, collection.slug);
  };
}

export const fieldRoutes: Route[] = [
  ...thingRoutes({
    name: 'field',
    path: 'field/{collection}/{id}',
    noun: 'a field',
    content: "A field's geometry, its measures and all its properties.",
    parameters: [
      slugParameter('collection'),
      {
        name: 'id',
        in: 'path',
        slashes: true,
        description: "The field's id, percent-encoded.",
        names: (site) => site.iris.fg('Field'),
      },
    ],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Field'),
    example: fromFirstField(({ id }, collection) => ({ collection, id })),
    find(site, { collection: slug, id = '' }) {
      const collection = collectionNamed(site, slug);
      const field = collection.release.field(id);
      if (!field) throw new HttpError(404, `The collection ${collection.slug} has no field ${quote(id)}.`);
      return {
        subject: site.iris.field(collection.slug, id),
        prefixes: collection.prefixes,
        triples: () => collection.lift(field),
        geojson: () => fieldFeature(collection, field),
        page: (alternates) => fieldPage(site, collection, field, alternates),
      };
    },
  }),
  ...thingRoutes({
    name: 'boundary',
    path: 'boundary/{hash}',
    noun: 'a boundary',
    content: 'A shape, and the fields that have it.',
    parameters: [{ name: 'hash', in: 'path', description: "The shape's hash: 24 hexadecimal digits." }],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Boundary'),
    example: fromFirstField(({ boundary }) => ({ hash: boundary })),
    find({ iris, collections }, { hash = '' }) {
      const fields = [...collections.values()].flatMap(({ slug, release }) =>
        release.withBoundary(hash, MAX_FIELDS_OF_BOUNDARY).map((field): [string, Field] => [slug, field]),
      );
      if (!fields[0]) throw new HttpError(404, `No field has the boundary ${quote(hash)}.`);
      const { shape } = fields[0][1];
      return {
        subject: iris.boundary(hash),
        shape,
        triples: () => describeBoundary(iris, fields),
        geojson: () => shapeFeature(hash, shape, { fields: fields.map(([slug, { id }]) => iris.field(slug, id)) }),
      };
    },
  }),
  ...thingRoutes({
    name: 'cell',
    path: 'cell/{h3}',
    noun: 'an H3 cell',
    content: "A cell's outline, its resolution and its parent.",
    parameters: [{ name: 'h3', in: 'path', description: "The cell's H3 index: 15 hexadecimal digits in lower case." }],
    formats: SPATIAL_FORMATS,
    type: (site) => site.iris.fg('Cell'),
    example: fromFirstField(({ cell }) => ({ h3: cell })),
    find({ iris }, { h3 = '' }) {
      const cell = findCell(h3);
      if (!cell) throw new HttpError(404, `${quote(h3)} is not the index of an H3 cell.`);
      return {
        subject: iris.cell(h3),
        shape: cell.shape,
        triples: () => describeCell(iris, cell),
        geojson: () => shapeFeature(h3, cell.shape, { resolution: cell.resolution, parent: cell.parent }),
      };
    },
  }),
];
