/** Closed and counter-clockwise. Neighbours share their common vertices exactly. */
export type Ring = [number, number][];

type Cell = [left: number, bottom: number, right: number, top: number];

/** A made-up field, in metres from the south-west corner of its landscape. */
export interface Plot {
  ring: Ring;
  /** A number from 0 to 1 to choose its crop by. */
  lot: number;
  /** Where it lies on its block's lattice, and where that lies. */
  cell: Cell;
  place(point: [number, number]): [number, number];
}

/** A block is the land between roads. Its fields have their vertices on a lattice of this many steps a side. */
const STEPS = 36;
const BLOCK = 900;
const ROAD = 0.007;

/** Plots in a block, on average. */
const PLOTS_PER_BLOCK = 17;

export function seededRandom(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Lays out exactly `count` fields: uneven blocks between winding roads, cut into strips, with gaps for woods. */
export function* farmland(count: number, seed: number): Generator<Plot> {
  const columns = Math.ceil(Math.sqrt(count / PLOTS_PER_BLOCK));
  const random = seededRandom(seed);
  let made = 0;
  for (let block = 0; made < count; block++) {
    const place = blockPlacer(block % columns, Math.floor(block / columns), seed);
    for (const cell of divide([0, 0, STEPS, STEPS], random, 60 + random() * 110)) {
      const ring = outline(cell).map(place);
      if (made < count && !wooded(ring[0]!, seed) && random() > 0.04) {
        made++;
        yield { ring, lot: random(), cell, place };
      }
    }
  }
}

/** The plot cut across, the larger part first. One that is under three steps long stays whole. */
export function halvesOf({ cell: [left, bottom, right, top], place }: Plot): [Ring, Ring] | undefined {
  const length = Math.max(right - left, top - bottom);
  const at = Math.ceil(length * 0.6);
  if (length < 3) return undefined;
  const draw = (...cell: Cell): Ring => outline(cell).map(place);
  return length === right - left
    ? [draw(left, bottom, left + at, top), draw(left + at, bottom, right, top)]
    : [draw(left, bottom, right, bottom + at), draw(left, bottom + at, right, top)];
}

/** The outline of a plot and the next, if they have a whole side in common. */
export function unionOf({ cell: [left, bottom, right, top], place }: Plot, next: Plot): Ring | undefined {
  const [nextLeft, nextBottom, nextRight, nextTop] = next.cell;
  const isBeside = nextLeft === right && nextBottom === bottom && nextTop === top;
  const isAbove = nextBottom === top && nextLeft === left && nextRight === right;
  return next.place === place && (isBeside || isAbove)
    ? outline([left, bottom, nextRight, nextTop]).map(place)
    : undefined;
}

function divide(cell: Cell, random: () => number, largest: number): Cell[] {
  const [left, bottom, right, top] = cell;
  const [width, height] = [right - left, top - bottom];
  if (width * height < largest * (0.5 + random()) || Math.max(width, height) < 7) return [cell];
  // Land is often divided along its length, which gives the strips of real farmland.
  const alongLength = Math.min(width, height) >= 8 && random() < 0.35;
  const vertical = width > height !== alongLength;
  const at = Math.round((vertical ? width : height) * (0.33 + random() * 0.34));
  const halves: Cell[] = vertical
    ? [
        [left, bottom, left + at, top],
        [left + at, bottom, right, top],
      ]
    : [
        [left, bottom, right, bottom + at],
        [left, bottom + at, right, top],
      ];
  return halves.flatMap((half) => divide(half, random, largest));
}

function outline([left, bottom, right, top]: Cell): [number, number][] {
  const ring: [number, number][] = [];
  for (let u = left; u < right; u++) ring.push([u, bottom]);
  for (let v = bottom; v < top; v++) ring.push([right, v]);
  for (let u = right; u > left; u--) ring.push([u, top]);
  for (let v = top; v >= bottom; v--) ring.push([left, v]);
  return ring;
}

/** Maps a block's lattice onto the land between its four crossroads. */
function blockPlacer(column: number, row: number, seed: number): (point: [number, number]) => [number, number] {
  const corners = [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ].map(([du = 0, dv = 0]) => {
    const random = seededRandom(Math.imul(column + du, 73856093) ^ Math.imul(row + dv, 19349663) ^ seed);
    return [(column + du + (random() - 0.5) * 0.5) * BLOCK, (row + dv + (random() - 0.5) * 0.5) * BLOCK];
  });
  return (point) => {
    const [u = 0, v = 0] = point.map((step) => ROAD + (step / STEPS) * (1 - 2 * ROAD));
    const weights = [(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v];
    const [x = 0, y = 0] = [0, 1].map((axis) =>
      weights.reduce((sum, weight, i) => sum + weight * corners[i]![axis]!, 0),
    );
    const east = x + 260 * Math.sin(y / 1700 + seed) + 9 * Math.sin(y / 190 + x / 410) + 1.2 * Math.sin(y / 37);
    const north = y + 240 * Math.sin(x / 1900 + seed) + 9 * Math.sin(x / 210 - y / 370) + 1.2 * Math.sin(x / 41);
    return [Math.round(east * 100) / 100, Math.round(north * 100) / 100];
  };
}

function wooded([x, y]: [number, number], seed: number): boolean {
  return Math.sin(x / 610 + seed) * Math.sin(y / 530) + 0.5 * Math.sin((x + y) / 1170) > 0.88;
}
