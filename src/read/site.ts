import { InputError, RowError } from '../errors.js';
import { type Country, countryOfMost } from '../geo/countries.js';
import { CRS84, transformToCrs84 } from '../geo/crs.js';
import { hasSwappedAxes, swapped } from '../geo/locate.js';
import { measure } from '../geo/measure.js';
import { joinShapes, mapRings, ringsOf, type Shape } from '../geo/shape.js';
import { readWkb } from '../geo/wkb.js';
import type { ReadOptions } from './source.js';

/** What some of a file's geometries tell about how its text is meant. */
export interface Site {
  country: Country | undefined;
  /** Of each geometry, in square metres. */
  areas: (number | undefined)[];
}

export const SITE_ROWS = 50;

/** Tells nothing where the CRS is missing or wrong. The ingest says so later. */
export async function siteOf(
  geometries: (() => Uint8Array | undefined)[],
  stated: string | undefined,
  options: ReadOptions,
): Promise<Site> {
  const crs = options.crs ?? stated ?? CRS84;
  const starts = (shapes: (Shape | undefined)[]): number[] =>
    shapes.flatMap((shape) => shape?.parts[0]?.[0]?.slice(0, 2) ?? []);
  try {
    const written = geometries.map(shapeOf);
    const swap = options.swapAxes ?? (await hasSwappedAxes(crs, starts(written)));
    const transform = await transformToCrs84(crs);
    const shapes = written.map((shape) => {
      const placed = shape && swap ? mapRings([shape], swapped)[0] : shape;
      if (placed) transform?.(ringsOf(placed));
      return placed && ringsOf(placed).every((ring) => ring.every((value) => Math.abs(value) <= 180))
        ? placed
        : undefined;
    });
    return {
      country: countryOfMost(starts(shapes)),
      areas: shapes.map((shape) => (shape?.dimension === 2 ? measure(shape).area : undefined)),
    };
  } catch (error) {
    if (error instanceof InputError) return { country: undefined, areas: [] };
    throw error;
  }
}

function shapeOf(geometry: () => Uint8Array | undefined): Shape | undefined {
  try {
    const bytes = geometry();
    return bytes && joinShapes(readWkb(bytes));
  } catch (error) {
    if (error instanceof RowError) return undefined;
    throw error;
  }
}
