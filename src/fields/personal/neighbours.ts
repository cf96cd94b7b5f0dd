import type { Box } from '../../geo/shape.js';
import { type Cells, shareOf } from '../together.js';

const ENOUGH_HOLDINGS = 5;

/** The gap between two boxes, in degrees of latitude. */
function gap(a: Box, b: Box): number {
  const across = Math.max(a[0] - b[2], b[0] - a[2], 0) * Math.cos((a[1] * Math.PI) / 180);
  return Math.hypot(across, Math.max(a[1] - b[3], b[1] - a[3], 0));
}

const KILOMETRE = 1 / 111;

/**
 * Whether the fields that share a value lie as a holding's do: near each other, but apart, and among other fields. Those
 * of a block touch, those of a municipality have no others between them, and those of a crop are anywhere.
 */
export function lieLikeHoldings(cells: Cells, boxes: (Box | undefined)[]): boolean {
  const fields = cells.flatMap((value, row) => (value !== null && boxes[row] ? [{ value, box: boxes[row] }] : []));
  const shared = fields.flatMap((field) => {
    const gaps = (same: boolean): number[] =>
      fields
        .filter((other) => other !== field && (other.value === field.value) === same)
        .map(({ box }) => gap(field.box, box));
    const [own, others] = [gaps(true), gaps(false)];
    if (own.length === 0 || others.length === 0) return [];
    const mean = (all: number[]): number => all.reduce((sum, one) => sum + one) / all.length;
    return { ...field, own: Math.min(...own), other: Math.min(...others), closeness: mean(own) / mean(others) };
  });
  return (
    new Set(shared.map(({ value }) => value)).size >= ENOUGH_HOLDINGS &&
    shared.length >= fields.length / 2 &&
    shareOf(shared, ({ closeness, own }) => closeness < 0.6 && own < 10 * KILOMETRE) >= 0.7 &&
    shareOf(shared, ({ own, other }) => own > 0.05 * KILOMETRE && other < own / 2) >= 0.25
  );
}
