// Between CRS84, in which fields are stored, and the CRS of a raster.
import { definitionOf, transformsOf } from '../../geo/crs.js';
import { boxOf, type Ring } from '../../geo/shape.js';
import { cubicThrough, nodesOf } from './cubic.js';

/** The step that stored coordinates are rounded to, in degrees. */
const ROUNDING = 1e-9;
const PROBE = 1e-5;
/** A point that comes back from further away is outside what the CRS can show. */
const MAX_DRIFT = 0.01;
/** A cubic is tried for so many vertices in a box of so many degrees. */
const [MIN_FITTED, MAX_FITTED_SIDE] = [500, 0.5];

/** A field or a part of one, as rings whose areas add up with their signs. */
export interface Figure {
  rings: Ring[];
  /** How far a vertex may be from where the field's source had it, in the units of the rings. */
  blur: number;
}

export interface Projection {
  /** Its x is a longitude. */
  isGeographic: boolean;
  /** Copies of figures in CRS84. Undefined for one that has no place in the CRS. */
  project(figures: Ring[][]): (Figure | undefined)[];
  /** In place. */
  toCrs84(rings: Ring[]): void;
}

const known = new Map<string, Promise<Projection>>();

export function projectionOf(crs: string): Promise<Projection> {
  if (!known.has(crs)) known.set(crs, load(crs));
  return known.get(crs)!;
}

async function load(crs: string): Promise<Projection> {
  const transforms = await transformsOf(crs);
  if (!transforms)
    return { isGeographic: true, project: (all) => all.map((rings) => ({ rings, blur: ROUNDING })), toCrs84() {} };
  const { toCrs84, fromCrs84 } = transforms;
  const isGeographic = !/PROJCRS|PROJCS/.test(await definitionOf(crs));

  /**
   * PROJ's way back through a datum shift misses the start by a millimetre, or by metres where it picks another shift.
   * So each figure is moved by what its first vertex misses the way that an ingest takes.
   */
  function exactly(all: Ring[][]): (Figure | undefined)[] {
    const copies = all.map((rings) => rings.map((ring) => ring.slice()));
    fromCrs84(copies.flat());
    const back = copies.map((rings) => rings[0]!.slice(0, 2));
    toCrs84(back);
    const probes = all.map((rings, i) => {
      const [x, y] = rings[0] as [number, number];
      const drift = back[i]![0]! - x;
      const [dx, dy] = [drift - 360 * Math.round(drift / 360), back[i]![1]! - y];
      return Math.hypot(dx, dy) < MAX_DRIFT ? [x - dx, y - dy, x - dx, y - dy - (y > 0 ? PROBE : -PROBE)] : [];
    });
    fromCrs84(probes);
    return copies.map((rings, i) => {
      const [x = NaN, y = NaN, nearX = NaN, nearY = NaN] = probes[i]!;
      let [dx, dy] = [x - rings[0]![0]!, y - rings[0]![1]!];
      const blur = (Math.hypot(nearX - x, nearY - y) * ROUNDING) / PROBE;
      // A probe has crossed the map's edge, or one of its cuts.
      if (Math.hypot(dx, dy) > (blur * MAX_DRIFT) / ROUNDING) [dx, dy] = [0, 0];
      let total = blur;
      for (const ring of rings) {
        for (let at = 0; at < ring.length; at += 2) {
          ring[at]! += dx;
          ring[at + 1]! += dy;
          total += ring[at]! + ring[at + 1]!;
        }
      }
      return Number.isFinite(total) ? { rings, blur } : undefined;
    });
  }

  /** Undefined for those whose first and middle vertex do not come back to their places. */
  function quickly(all: Ring[][]): (Figure | undefined)[] {
    const every = all.flat();
    const box = boxOf(every);
    const vertices = every.reduce((sum, ring) => sum + ring.length / 2, 0);
    if (vertices < MIN_FITTED || Math.max(box[2] - box[0], box[3] - box[1]) > MAX_FITTED_SIDE) return [];
    const nodes = exactly(nodesOf(box).map((node) => [node]));
    if (nodes.includes(undefined)) return [];
    const move = cubicThrough(
      box,
      nodes.map((node) => node!.rings[0]!),
    );
    const samples = all.map(([ring = []]) => {
      const middle = 2 * (ring.length >> 2);
      return [ring[0]!, ring[1]!, ring[middle]!, ring[middle + 1]!];
    });
    const back = samples.map(move);
    toCrs84(back);
    return all.map((rings, i) =>
      back[i]!.every((value, at) => Math.abs(value - samples[i]![at]!) < ROUNDING / 100)
        ? { rings: rings.map(move), blur: nodes[5]!.blur }
        : undefined,
    );
  }

  function project(all: Ring[][]): (Figure | undefined)[] {
    const fitted = quickly(all);
    const rest = exactly(all.filter((_, i) => !fitted[i])).values();
    return all.map((_, i) => {
      const figure = fitted[i] ?? rest.next().value;
      if (figure && !isGeographic) restoreMillimetres(figure.rings, figure.blur);
      return figure;
    });
  }
  return { isGeographic, project, toCrs84 };
}

/**
 * Most agencies give whole millimetres. If most vertices are within their blur of those, this is the field's own CRS, and
 * putting them back undoes the rounding, which would change the sum of a small field by more than 1 in 100,000.
 */
function restoreMillimetres(rings: Ring[], blur: number): void {
  const whole = (value: number): number => Math.round(value * 1000) / 1000;
  const isNear = (ring: Ring, at: number): boolean =>
    (whole(ring[at]!) - ring[at]!) ** 2 + (whole(ring[at + 1]!) - ring[at + 1]!) ** 2 < 0.6 * blur * blur;
  let lead = 0;
  for (const ring of rings) for (let at = 2; at < ring.length; at += 2) lead += isNear(ring, at) ? 1 : -1;
  if (lead <= 0) return;
  for (const ring of rings) {
    for (let at = 0; at < ring.length; at += 2) {
      if (!isNear(ring, at)) continue;
      ring[at] = whole(ring[at]!);
      ring[at + 1] = whole(ring[at + 1]!);
    }
  }
}
