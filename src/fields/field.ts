import type { Shape } from '../geo/shape.js';
import type { Properties } from './value.js';

/** One published field, in the model of fiboa 0.3. */
export interface Field {
  /** Its position in the release, from 1. */
  fid: number;
  /** Unique in the collection, and the last part of the field's URI. */
  id: string;
  /** The source's id. It differs from `id` where it repeats or cannot stand in a URI, and is `id` where it is missing. */
  identifier: string;
  /** Valid, counter-clockwise, in CRS84. */
  shape: Shape;
  /** Geodesic, in square metres. Null for a point or a line. */
  area: number | null;
  /** Geodesic, in metres. Null for a point or a line. */
  perimeter: number | null;
  /** The H3 cell that holds its centre. */
  cell: string;
  /** The hash of its shape. */
  boundary: string;
  properties: Properties;
}

/** The properties that fields are looked up by. */
export interface Keys {
  crop: string | null;
  hcat: number | null;
  flik: string | null;
  /** `determination:datetime`, in milliseconds from 1970. */
  time: number | null;
}

/** A field's crop by the source's own code, or else by HCAT's. */
export function cropOf(properties: Properties): string | undefined {
  return (properties['crop:code'] ?? properties['hcat:code'])?.toString();
}

export function keysOf(properties: Properties): Keys {
  const { flik, 'hcat:code': hcat, 'determination:datetime': time } = properties;
  return {
    crop: cropOf(properties) ?? null,
    hcat: typeof hcat === 'number' ? hcat : null,
    flik: typeof flik === 'string' ? flik : null,
    time: typeof time === 'string' ? Date.parse(time) : null,
  };
}
