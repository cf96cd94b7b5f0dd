import { messageOf, quote, RowError } from '../../errors.js';
import { readGeoJson, writeGeoJson } from '../../geo/geojson.js';
import { mapRings, ringsOf, wind } from '../../geo/shape.js';
import { writeWkt } from '../../geo/wkt.js';
import { readXmlGeometry, writeGml, writeKml } from '../../geo/xml.js';
import { geo } from '../../rdf/namespaces.js';
import { literalTerm, readLiteral } from '../terms.js';
import { Geometry, geos, type Syntax } from './geometry.js';
import { CRS84_IRI, crsIri } from './projections.js';

interface Serialisation {
  /** The property that links a geometry to such a literal. */
  property: string;
  read(text: string): Geometry;
  write(geometry: Geometry): string;
}

export const SERIALISATIONS: Record<Syntax, Serialisation> = {
  wkt: { property: 'asWKT', read: readWkt, write: writeWktLiteral },
  gml: {
    property: 'asGML',
    read: (text) => readXml(text, 'gml'),
    write: ({ members, traits }) => writeGml(members, traits.crs),
  },
  kml: {
    property: 'asKML',
    read: (text) => readXml(text, 'kml'),
    write: (geometry) => writeKml(geometry.in(CRS84_IRI).members),
  },
  geoJSON: { property: 'asGeoJSON', read: readJson, write: writeJson },
};

const SYNTAXES = Object.keys(SERIALISATIONS) as Syntax[];
const GEOS_COLLECTION = 7;

/** Throws RowError, with the reason, if the term is no geometry. */
export function readGeometry(term: string): Geometry {
  const literal = readLiteral(term);
  if (!literal) throw new RowError('it is an IRI. Give the value of its geo:asWKT');
  const syntax = SYNTAXES.find((name) => literal.datatype === geo(`${name}Literal`));
  if (!syntax) throw new RowError('it lacks the datatype of one. Write ^^geo:wktLiteral after it');
  const text = literal.value.trim();
  const geometry = text === '' ? new Geometry([], { crs: CRS84_IRI, syntax }) : SERIALISATIONS[syntax].read(text);
  if (!geometry.members.flatMap(ringsOf).every((ring) => ring.every(Number.isFinite)))
    throw new RowError('a coordinate is not a finite number');
  return geometry;
}

export function writeGeometry(geometry: Geometry, syntax = geometry.traits.syntax): string {
  return literalTerm(SERIALISATIONS[syntax].write(geometry), geo(`${syntax}Literal`));
}

function readWkt(text: string): Geometry {
  const [prefix = '', name] = /^<([^>]*)>\s*/.exec(text) ?? [];
  const wkt = text.slice(prefix.length) || 'GEOMETRYCOLLECTION EMPTY';
  const { api } = geos;
  const crs = name === undefined ? CRS84_IRI : crsIri(name);
  return api.using(api.fromWkt(wkt), (handle) => {
    const heights: number[] = [];
    const [collection, measured] = [api.call('GeomTypeId', handle) === GEOS_COLLECTION, api.call('HasM', handle) === 1];
    return new Geometry(api.toShapes(handle, heights), { crs, syntax: 'wkt', collection, heights, measured });
  });
}

function writeWktLiteral({ members, type, traits }: Geometry): string {
  const texts = members.map(writeWkt);
  const wkt =
    texts.length === 0
      ? `${type.toUpperCase()} EMPTY`
      : type === 'GeometryCollection'
        ? `GEOMETRYCOLLECTION (${texts.join(', ')})`
        : texts[0]!;
  return traits.crs === CRS84_IRI ? wkt : `<${traits.crs}> ${wkt}`;
}

function readXml(text: string, syntax: Syntax): Geometry {
  const { members, crs, heights } = readXmlGeometry(text);
  return new Geometry(members, { crs: crs === undefined ? CRS84_IRI : crsIri(crs), syntax, heights });
}

function readJson(text: string): Geometry {
  let json: { type?: unknown };
  try {
    json = Object(JSON.parse(text));
  } catch (cause) {
    throw new RowError(`the GeoJSON is broken: ${quote(messageOf(cause))}`, { cause });
  }
  const heights = Array.from(text.matchAll(/\[[^[\],]+,[^[\],]+,([^[\],]+)\]/g), (match) => Number(match[1]));
  return new Geometry(readGeoJson(json), {
    crs: CRS84_IRI,
    syntax: 'geoJSON',
    collection: json.type === 'GeometryCollection',
    heights,
  });
}

function writeJson(geometry: Geometry): string {
  const members = mapRings(geometry.in(CRS84_IRI).members, (ring) => ring);
  members.forEach(wind);
  const geometries = members.map(writeGeoJson);
  return JSON.stringify(geometries.length === 1 ? geometries[0] : { type: 'GeometryCollection', geometries });
}
