import { quote, RowError } from '../../errors.js';
import type { Part, Ring, Shape } from '../../geo/shape.js';
import { encloses } from '../../geo/window.js';
import { allIn, type XmlElement } from './records.js';

/** The types of a polygon, and of a line string. Obstacles, headlands and guidance lines are no part of a boundary. */
const BOUNDARY = '1';
const [EXTERIOR, INTERIOR] = ['1', '2'];

/** Version 4 has a polygon for each piece of a field. Version 3 may have several exteriors in one, or no polygon around them. */
export function boundaryOf(field: XmlElement): Shape | undefined {
  const polygons = field.children.filter(({ name, attributes }) => name === 'PLN' && attributes.A === BOUNDARY);
  const parts = (polygons.length > 0 ? polygons : [field]).flatMap(partsIn);
  return parts.length > 0 ? { dimension: 2, multi: parts.length > 1, parts } : undefined;
}

function partsIn({ children }: XmlElement): Part[] {
  const rings = (type: string): Ring[] =>
    children
      .filter(({ name, attributes }) => name === 'LSG' && attributes.A === type)
      .map(ringOf)
      .filter((ring) => ring.length > 0);
  const parts = rings(EXTERIOR).map((shell) => [shell]);
  for (const hole of rings(INTERIOR))
    (parts.find(([shell]) => encloses(shell!, hole[0]!, hole[1]!)) ?? parts[0])?.push(hole);
  return parts;
}

function ringOf(line: XmlElement): Ring {
  const ring = allIn(line, 'PNT').flatMap(({ attributes: { C: north, D: east, J: file } }) => {
    if (file) throw new RowError(`its points are in the binary file ${quote(file)}, which is not read`);
    const position = [east, north].map((text) => Number(text?.trim().replace(',', '.') || Number.NaN));
    if (!position.every(Number.isFinite))
      throw new RowError(`a point has the north ${quote(north)} and the east ${quote(east)}`);
    return position;
  });
  // The standard closes a ring by itself.
  if (ring[0] !== ring.at(-2) || ring[1] !== ring.at(-1)) ring.push(ring[0]!, ring[1]!);
  return ring;
}
