import type { Box } from './shape.js';

/** A square of the web's map grid. */
export interface Tile {
  z: number;
  x: number;
  y: number;
}

/** A tile of this zoom resolves 15 cm, so maps enlarge it and ask for no deeper one. */
export const MAX_ZOOM = 16;

/** A spot is a tile of this zoom, about 10 m wide. */
export const SPOT_ZOOM = 22;

/** The tile that holds the middle of a box, by its Z-order code. Dividing by 4 gives the code of its parent. */
export function spotOf([west, south, east, north]: Box): number {
  const side = 2 ** SPOT_ZOOM;
  const within = (share: number): number => Math.max(0, Math.min(side - 1, Math.floor(share * side)));
  const x = within(((west > east ? west : (west + east) / 2) + 180) / 360);
  const y = within(0.5 - Math.asinh(Math.tan(((south + north) * Math.PI) / 360)) / (2 * Math.PI));
  let code = 0;
  for (let bit = SPOT_ZOOM - 1; bit >= 0; bit--) code = code * 4 + ((y >> bit) & 1) * 2 + ((x >> bit) & 1);
  return code;
}

export function fromZOrder(code: number): [x: number, y: number] {
  let [x, y] = [0, 0];
  for (let bit = 1, rest = code; rest > 0; bit *= 2, rest = Math.floor(rest / 4)) {
    if (rest % 2 === 1) x += bit;
    if (rest % 4 > 1) y += bit;
  }
  return [x, y];
}

/** The tile in degrees, with a margin as a share of its side. */
export function tileBox({ z, x, y }: Tile, margin = 0): Box {
  const longitude = (at: number): number => (at / 2 ** z) * 360 - 180;
  const latitude = (at: number): number => (Math.atan(Math.sinh(Math.PI * (1 - (2 * at) / 2 ** z))) * 180) / Math.PI;
  return [longitude(x - margin), latitude(y + 1 + margin), longitude(x + 1 + margin), latitude(y - margin)];
}
