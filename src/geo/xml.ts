import { DOMParser, type Element, onErrorStopParsing } from '@xmldom/xmldom';
import { messageOf, quote, RowError } from '../errors.js';
import { type Markup, xml } from '../markup.js';
import { type Part, type Ring, type Shape, typeName } from './shape.js';
import { MAX_GEOMETRY_NESTING } from './wkb.js';

export interface XmlGeometry {
  members: Shape[];
  /** GML's `srsName`. */
  crs: string | undefined;
  heights: number[];
}

const DIMENSIONS: Record<string, Shape['dimension']> = {
  ...{ Point: 0, LineString: 1, LinearRing: 1, Curve: 1 },
  ...{ Polygon: 2, PolygonPatch: 2, Triangle: 2, Rectangle: 2, Envelope: 2, Box: 2 },
};
const CONTAINER =
  /^(Multi\w+|Composite\w+|Surface|patches|\w+Members?|name|description|identifier|extrude|tessellate|altitudeMode)$/;
const CURVED = /^(Arc\w*|Circle\w*|Bezier|BSpline|CubicSpline|Clothoid|OffsetCurve)$/;
const POSITIONS = /^(pos|posList|coordinates|lowerCorner|upperCorner)$/;

/** Reads a geometry with straight edges in GML 2 or 3, or in KML, whatever its namespace. */
export function readXmlGeometry(text: string): XmlGeometry {
  let root: Element;
  try {
    root = new DOMParser({ onError: onErrorStopParsing }).parseFromString(text, 'text/xml').documentElement!;
  } catch (cause) {
    throw new RowError(`the XML is broken: ${messageOf(cause).split('\n')[0]}`, { cause });
  }
  const heights: number[] = [];
  const shapes = readShapes(root, heights, 0);
  const [first] = shapes;
  const uniform =
    first && root.localName !== 'MultiGeometry' && (shapes.length > 1 || root.localName!.startsWith('Multi'));
  const members = uniform ? [{ ...first, multi: true, parts: shapes.flatMap(({ parts }) => parts) }] : shapes;
  return { members, crs: root.getAttribute('srsName') ?? undefined, heights };
}

function childrenOf(element: Element, depth: number): Element[] {
  if (depth > 3 * MAX_GEOMETRY_NESTING) throw new RowError('the geometry nests too deep');
  return Array.from(element.childNodes).filter((node): node is Element => node.nodeType === node.ELEMENT_NODE);
}

function readShapes(element: Element, heights: number[], depth: number): Shape[] {
  const name = element.localName!;
  const children = childrenOf(element, depth);
  if (CONTAINER.test(name)) return children.flatMap((child) => readShapes(child, heights, depth + 1));
  if (!Object.hasOwn(DIMENSIONS, name)) throw new RowError(`${quote(name)} is not a geometry with straight edges`);
  const dimension = DIMENSIONS[name]!;
  const read = (holder: Element): Ring => readPositions(holder, heights, depth + 1);
  let part: Part = [];
  if (name === 'Envelope' || name === 'Box') {
    const [west = 0, south = 0, east = 0, north = 0] = read(element);
    part = [[west, south, east, south, east, north, west, north, west, south]];
  } else {
    // KML may have several holes in one innerBoundaryIs.
    const rings = children.flatMap((side) => (side.localName === 'innerBoundaryIs' ? childrenOf(side, depth) : side));
    part = (dimension === 2 ? rings : [element]).map(read).filter((ring) => ring.length > 0);
  }
  return [{ dimension, multi: false, parts: part.length > 0 ? [part] : [] }];
}

function readPositions(element: Element, heights: number[], depth: number): Ring {
  const name = element.localName!;
  if (CURVED.test(name)) throw new RowError(`${quote(name)} is not a geometry with straight edges`);
  if (!POSITIONS.test(name))
    return childrenOf(element, depth).flatMap((child) => readPositions(child, heights, depth + 1));
  const text = element.textContent?.trim().replace(/\s*,\s*/g, ',') ?? '';
  if (text === '') return [];
  const numbers = text.split(/[\s,]+/).map(Number);
  const size =
    name === 'posList'
      ? statedDimension(element)
      : name === 'coordinates'
        ? text.split(/\s/, 1)[0]!.split(',').length
        : numbers.length;
  if (size < 2 || numbers.length % size !== 0 || !numbers.every(Number.isFinite))
    throw new RowError(`${quote(text)} is not a list of positions`);
  for (let i = 2; size > 2 && i < numbers.length; i += size) heights.push(numbers[i]!);
  return numbers.filter((_, i) => i % size < 2);
}

function statedDimension(element: Element | null): number {
  if (!element || element.nodeType !== element.ELEMENT_NODE) return 2;
  return Number(element.getAttribute('srsDimension')) || statedDimension(element.parentNode as Element | null);
}

const GML_MULTI = [
  ['MultiPoint', 'pointMember'],
  ['MultiCurve', 'curveMember'],
  ['MultiSurface', 'surfaceMember'],
] as const;

/** GML 3.2. */
export function writeGml(members: Shape[], crs: string): string {
  const part = ({ dimension }: Shape, rings: Part, attributes: Markup | ''): Markup => {
    const lists = rings.map((ring) => xml`<gml:posList>${ring.join(' ')}</gml:posList>`);
    if (dimension === 0) return xml`<gml:Point${attributes}><gml:pos>${rings[0]!.join(' ')}</gml:pos></gml:Point>`;
    if (dimension === 1) return xml`<gml:LineString${attributes}>${lists}</gml:LineString>`;
    const sides = lists.map((list, i) => wrap(i === 0 ? 'gml:exterior' : 'gml:interior', wrap('gml:LinearRing', list)));
    return xml`<gml:Polygon${attributes}>${sides}</gml:Polygon>`;
  };
  const whole = (shape: Shape, attributes: Markup | ''): Markup => {
    if (!shape.multi) return part(shape, shape.parts[0]!, attributes);
    const [name, member] = GML_MULTI[shape.dimension];
    return xml`<gml:${name}${attributes}>${shape.parts.map((rings) => wrap(`gml:${member}`, part(shape, rings, '')))}</gml:${name}>`;
  };
  const root = xml` xmlns:gml="http://www.opengis.net/gml/3.2" srsName="${crs}"`;
  if (members.length === 1) return whole(members[0]!, root).text;
  return xml`<gml:MultiGeometry${root}>${members.map((member) => wrap('gml:geometryMember', whole(member, '')))}</gml:MultiGeometry>`
    .text;
}

export function writeKml(members: Shape[]): string {
  const coordinates = (ring: Ring): Markup =>
    xml`<coordinates>${ring.map((value, i) => (i === 0 ? '' : i % 2 ? ',' : ' ') + value)}</coordinates>`;
  const parts = members.flatMap((shape) =>
    shape.parts.map((rings) => {
      const sides = rings.map((ring, i) =>
        wrap(i === 0 ? 'outerBoundaryIs' : 'innerBoundaryIs', wrap('LinearRing', coordinates(ring))),
      );
      return wrap(typeName({ ...shape, multi: false }), shape.dimension === 2 ? sides : coordinates(rings[0]!));
    }),
  );
  return (parts.length === 1 ? parts[0]! : wrap('MultiGeometry', parts)).text;
}

function wrap(name: string, content: Markup | Markup[]): Markup {
  return xml`<${name}>${content}</${name}>`;
}
