// One Placemark of KML 2.2 as a row.
import { Parser } from 'htmlparser2';
import { quote, RowError } from '../../errors.js';
import { type Properties, setProperty } from '../../fields/value.js';
import type { Ring, Shape } from '../../geo/shape.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import type { TextRow } from '../typing/source.js';
import { allIn, childOf, contentOf, type XmlElement } from '../xml/records.js';

const GEOMETRY = /^(Polygon|MultiGeometry|LineString|LinearRing|Point|Track|MultiTrack|Model)$/;

export function readPlacemark(placemark: XmlElement): TextRow {
  const properties: Properties = {};
  const put = (name: string | undefined, text = ''): void => {
    if (name?.trim() && text.trim()) setProperty(properties, name.trim(), text.trim());
  };
  let shape: XmlElement | undefined;
  for (const child of placemark.children) {
    if (child.name === 'name' || child.name === 'description') put(child.name, textIn(child));
    else if (/^Time(Stamp|Span)$/.test(child.name)) for (const { name, text } of child.children) put(name, text);
    else if (GEOMETRY.test(child.name)) shape ??= child;
  }
  const extended = childOf(placemark, 'ExtendedData');
  for (const data of extended?.children ?? []) {
    if (data.name === 'Data') put(data.attributes.name, childOf(data, 'value')?.text);
    else if (data.name === 'SchemaData') for (const { attributes, text } of data.children) put(attributes.name, text);
    else for (const { name, text } of leavesOf(data)) if (!Object.hasOwn(properties, name)) put(name, text);
  }
  const id = Object.keys(properties).some((name) => /^id$/i.test(name)) ? undefined : placemark.attributes.id;
  if (!extended && /<td/i.test(String(properties.description ?? '')))
    for (const [name, text] of pairsIn(String(properties.description)))
      if (!Object.hasOwn(properties, name!)) put(name, text);
  return {
    id,
    line: placemark.line,
    properties,
    geometry: shape && (() => writeWkbMembers(shapesOf(shape))),
    original: () => contentOf(placemark),
  };
}

const leavesOf = (element: XmlElement): XmlElement[] =>
  element.children.length > 0 ? element.children.flatMap(leavesOf) : [element];
const textIn = ({ text, children }: XmlElement): string => text + children.map(textIn).join('');

/** ArcGIS writes a feature's attributes only into its description, as the rows of an HTML table. */
function pairsIn(html: string): string[][] {
  const rows: string[][] = [];
  let inCell = false;
  new Parser({
    onopentagname(name) {
      if (name === 'tr') rows.push([]);
      if (name === 'td' || name === 'th') inCell = rows.at(-1)?.push('') !== undefined;
    },
    onclosetag(name) {
      if (name === 'td' || name === 'th') inCell = false;
    },
    ontext(text) {
      const cells = rows.at(-1);
      if (inCell && cells?.length) cells[cells.length - 1] += text;
    },
  }).end(html);
  return rows
    .filter((cells) => cells.length === 2 && !/^<Nul+[oa]?>$/i.test(cells[1]!.trim()))
    .map((cells) => cells.map((cell) => cell.trim()));
}

function shapesOf(element: XmlElement): Shape[] {
  const { name, children } = element;
  if (name === 'MultiGeometry') return children.filter((child) => GEOMETRY.test(child.name)).flatMap(shapesOf);
  if (/Track|Model/.test(name)) throw new RowError(`its geometry is a ${name}, which is no outline`);
  // One innerBoundaryIs may have several holes, and may come first.
  const holders =
    name === 'Polygon' ? ['outerBoundaryIs', 'innerBoundaryIs'].flatMap((side) => allIn(element, side)) : [element];
  const rings = holders
    .flatMap((holder) => allIn(holder, 'coordinates'))
    .map(({ text }) => positionsIn(text))
    .filter((ring) => ring.length > 0);
  return [
    {
      dimension: name === 'Polygon' ? 2 : name === 'Point' ? 0 : 1,
      multi: false,
      parts: rings.length > 0 ? [rings] : [],
    },
  ];
}

/** Each position may have a height or not. */
function positionsIn(text: string): Ring {
  const ring: Ring = [];
  for (const position of (/\s,|,\s/.test(text) ? text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',') : text).split(
    /\s+/,
  )) {
    if (position === '') continue;
    const [x, y, _height, more] = position.split(',');
    if (!x || !y || more !== undefined || !Number.isFinite(Number(x) + Number(y)))
      throw new RowError(`${quote(position)} is not a longitude and a latitude`);
    ring.push(Number(x), Number(y));
  }
  return ring;
}
