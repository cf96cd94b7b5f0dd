import { cellToParent } from 'h3-js';
import { roundMetres } from '../../fields/summary.js';
import { type Cell, FIELD_RESOLUTION, fieldCellRange, findCell } from '../../geo/cell.js';
import type { Shape } from '../../geo/shape.js';
import { writeWkt } from '../../geo/wkt.js';
import { fragment, type Iris } from '../iris.js';
import { double, english, integer, text, wkt } from '../literals.js';
import { a, dct, geo, rdfs } from '../namespaces.js';
import { describe, type Iri, type Triple } from '../terms.js';
import type { Site } from './site.js';

/**
 * What SPARQL holds of a cell. Its outline is no geo:hasGeometry there, or every spatial query that does not say
 * "a fg:Field" would find eight cells too.
 */
function cellFacts(iris: Iris, { index, resolution, parent, shape }: Cell): Triple[] {
  return describe(
    iris.cell(index),
    [a, iris.fg('Cell')],
    [dct('identifier'), text(index)],
    [iris.fg('resolution'), integer(resolution)],
    [iris.fg('parentCell'), parent === undefined ? undefined : iris.cell(parent)],
    [iris.fg('outline'), wkt(writeWkt(shape))],
  );
}

/** A cell, with the fields whose centre is in it, and the cells just below it that have any. */
export function describeCell({ iris, collections }: Site, cell: Cell): Triple[] {
  const self = iris.cell(cell.index);
  const totals =
    cell.resolution > FIELD_RESOLUTION
      ? []
      : [...collections.values()].flatMap(({ release }) => release.cells(...fieldCellRange(cell.index)));
  const children = new Set(
    cell.resolution < FIELD_RESOLUTION ? totals.map(([index]) => cellToParent(index, cell.resolution + 1)) : [],
  );
  const sum = (column: 1 | 2): number => totals.reduce((total, row) => total + row[column], 0);
  return [
    ...cellFacts(iris, cell),
    ...describe(
      self,
      [a, geo('Feature')],
      [rdfs('label'), english(`H3 cell ${cell.index}`)],
      [iris.fg('fieldCount'), totals.length > 0 ? integer(sum(1)) : undefined],
      [iris.fg('totalArea'), totals.length > 0 ? double(roundMetres(sum(2))) : undefined],
      [dct('hasPart'), ...Array.from(children, iris.cell)],
    ),
    ...describeGeometry(self, cell.shape),
  ];
}

/** The cells that fields are in, and all above them. */
export function* cellTriples({ iris, collections }: Site): Generator<Triple[]> {
  const cells = new Set([...collections.values()].flatMap(({ release }) => release.cells().map(([index]) => index)));
  const batch: Triple[] = [];
  for (const index of cells) {
    const cell = findCell(index)!;
    if (cell.parent) cells.add(cell.parent);
    if (batch.push(...cellFacts(iris, cell)) > 5000) yield batch.splice(0);
  }
  yield batch;
}

/** A shape, and the fields that have it now. */
export function describeBoundary(iris: Iris, hash: string, shape: Shape, fields: Iri[]): Triple[] {
  const boundary = iris.boundary(hash);
  return [
    ...describe(
      boundary,
      [a, iris.fg('Boundary'), geo('Feature')],
      [rdfs('label'), english(`Boundary ${hash}`)],
      [iris.fg('boundaryOf'), ...fields],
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
