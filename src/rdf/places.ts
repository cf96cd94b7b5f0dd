import type { Field } from '../fields/field.js';
import type { Cell } from '../geo/cell.js';
import type { Shape } from '../geo/shape.js';
import { writeWkt } from '../geo/wkt.js';
import { fragment, type Iris } from './iris.js';
import { english, integer, text, wkt } from './literals.js';
import { a, dct, geo, rdfs } from './namespaces.js';
import { describe, type Iri, type Triple } from './terms.js';

export function describeCell(iris: Iris, { index, resolution, parent, shape }: Cell): Triple[] {
  const cell = iris.cell(index);
  return [
    ...describe(
      cell,
      [a, iris.fg('Cell'), geo('Feature')],
      [rdfs('label'), english(`H3 cell ${index}`)],
      [dct('identifier'), text(index)],
      [iris.fg('resolution'), integer(resolution)],
      [iris.fg('parentCell'), parent === undefined ? undefined : iris.cell(parent)],
    ),
    ...describeGeometry(cell, shape),
  ];
}

/** A shape, and the fields that have it. There is at least one. */
export function describeBoundary(iris: Iris, fields: [slug: string, field: Field][]): Triple[] {
  const { boundary: hash, shape } = fields[0]![1];
  const boundary = iris.boundary(hash);
  return [
    ...describe(
      boundary,
      [a, iris.fg('Boundary'), geo('Feature')],
      [rdfs('label'), english(`Boundary ${hash}`)],
      [iris.fg('boundaryOf'), ...fields.map(([slug, { id }]) => iris.field(slug, id))],
    ),
    ...describeGeometry(boundary, shape),
  ];
}

function describeGeometry(feature: Iri, shape: Shape): Triple[] {
  const geometry = fragment(feature, 'geometry');
  return [
    [feature, geo('hasGeometry'), geometry],
    ...describe(geometry, [a, geo('Geometry')], [geo('asWKT'), wkt(writeWkt(shape))]),
  ];
}
