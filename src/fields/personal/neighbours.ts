import type { Box } from '../../geo/shape.js';
import { type Cells, shareOf } from '../together.js';

const ENOUGH_HOLDINGS = 5;

/** The gap between two boxes, in degrees of latitude. */
function gap(a: Box, b: Box): number {
  const across = Math.max(a[0] - b[2], b[0] - a[2], 0) * Math.cos((a[1] * Math.PI) / 180);
  return Math.hypot(across, Math.max(a[1] - b[3], b[1] - a[3], 0));
}

const KILOMETRE = 1 / 111;

/** No country numbers its municipalities with more digits. */
const MUNICIPAL_DIGITS = 8;

const mean = (numbers: number[]): number => numbers.reduce((sum, one) => sum + one) / numbers.length;

/**
 * Whether the fields that share a value lie as a holding's do: near each other, but apart. Those of a block touch, and
 * those of a crop are anywhere. A municipality has a short number, and no other fields between its own.
 * `likely` is what the other columns suggest. It asks for more evidence of a holding, or for less.
 */
export function lieLikeHoldings(
  cells: Cells,
  boxes: (Box | undefined)[],
  likely: 'blocks' | 'holdings' | undefined,
): boolean {
  const fields = cells.flatMap((value, row) => (value !== null && boxes[row] ? [{ value, box: boxes[row] }] : []));
  const shared = fields.flatMap((field) => {
    const gaps = (same: boolean): number[] =>
      fields
        .filter((other) => other !== field && (other.value === field.value) === same)
        .map(({ box }) => gap(field.box, box));
    const [own, others] = [gaps(true), gaps(false)];
    if (own.length === 0 || others.length === 0) return [];
    const closeness = mean(own) / mean(others);
    return {
      value: field.value,
      nearest: Math.min(...own),
      furthest: Math.max(...own),
      other: Math.min(...others),
      closeness,
    };
  });
  const close = shareOf(shared, ({ closeness, nearest }) => closeness < 0.6 && nearest < 10 * KILOMETRE);
  const near = close >= (likely === 'holdings' ? 0.4 : 0.7);
  const mingled = shareOf(shared, ({ nearest, other }) => nearest > 0.05 * KILOMETRE && other < nearest / 2) >= 0.25;
  const apart = shareOf(shared, ({ furthest }) => furthest > KILOMETRE) >= 0.3;
  const long = shared.every(({ value }) => value.replace(/\D/g, '').length > MUNICIPAL_DIGITS);
  const enough =
    new Set(shared.map(({ value }) => value)).size >= ENOUGH_HOLDINGS && shared.length >= fields.length / 2;
  return enough && near && (apart || likely !== 'blocks') && (mingled || (apart && long));
}
