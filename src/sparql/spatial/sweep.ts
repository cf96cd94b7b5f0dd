// Finds the fields that pass a sieve: halves of a release, then its blocks, then boxes of fields, and shapes last.
import { type Box, boxesMeet, type Shape } from '../../geo/shape.js';
import type { Sieve } from '../../geo/sieve.js';
import { BLOCK } from '../../store/geopackage.js';
import type { Release } from '../../store/release.js';

/** A collection's fields, as a sweep reads them. */
export interface Sweepable {
  release: Release;
  /** How many fields the collections before it have. */
  offset: number;
}

/** The blocks from `first` to before `end`. */
interface Stretch {
  box: Box;
  first: number;
  end: number;
  halves?: Stretch[];
}

/** So many fields of a block are tried together. */
const RUN = 20;
/** Regions that border on each other read the same blocks. These take 32 MB. */
const REMEMBERED_BLOCKS = 4000;

const trees = new WeakMap<Release, Stretch>();

const remembered = new Map<Stretch, Float32Array>();

function boxesIn(block: Stretch, release: Release): Float32Array {
  if (!remembered.has(block)) remembered.set(block, release.boxesOf(block.first));
  if (remembered.size > REMEMBERED_BLOCKS) remembered.delete(remembered.keys().next().value!);
  return remembered.get(block)!;
}

function stretchOf(boxes: Box[], first: number, end: number): Stretch {
  if (end - first === 1) return { box: boxes[first]!, first, end };
  const middle = (first + end) >> 1;
  const halves = [stretchOf(boxes, first, middle), stretchOf(boxes, middle, end)];
  const box = halves[0]!.box.map((side, i) => (i < 2 ? Math.min : Math.max)(side, halves[1]!.box[i]!)) as Box;
  return { box, first, end, halves };
}

function treeOf(release: Release): Stretch {
  if (!trees.has(release)) {
    const boxes = release.blockBoxes();
    trees.set(release, stretchOf(boxes, 0, boxes.length));
  }
  return trees.get(release)!;
}

/** About how many fields lie in a window, if those of each block are spread evenly over its box. */
export function estimateIn(window: Box, { release }: Sweepable): number {
  const share = (low: number, high: number, from: number, to: number): number =>
    high > low ? (Math.min(high, to) - Math.max(low, from)) / (high - low) : 1;
  const within = ({ box, first, end, halves }: Stretch): number => {
    if (!boxesMeet(box, window)) return 0;
    const covered = share(box[0], box[2], window[0], window[2]) * share(box[1], box[3], window[1], window[3]);
    if (halves && covered < 1) return within(halves[0]!) + within(halves[1]!);
    return covered * (Math.min(end * BLOCK, release.info.fields) - first * BLOCK);
  };
  return within(treeOf(release));
}

function boxAround(boxes: Float32Array, first: number, end: number): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 4 * first; at < 4 * end; at += 4) {
    box[0] = Math.min(box[0], boxes[at]!);
    box[1] = Math.min(box[1], boxes[at + 1]!);
    box[2] = Math.max(box[2], boxes[at + 2]!);
    box[3] = Math.max(box[3], boxes[at + 3]!);
  }
  return box;
}

/**
 * Calls `found` with each range of numbers that pass, in their order. `decide` settles the shapes that the sieve
 * cannot, and is given the field's number too.
 */
export async function sweep(
  { release, offset }: Sweepable,
  sieve: Sieve,
  decide: (shape: Shape, number: number) => Promise<boolean>,
  found: (first: number, end: number) => void,
): Promise<void> {
  const stretches: [Stretch, true | Sieve][] = [];
  const descend = (stretch: Stretch, outer: Sieve): void => {
    const verdict = outer.within(stretch.box);
    if (typeof verdict === 'object' && stretch.halves) for (const half of stretch.halves) descend(half, verdict);
    else if (verdict) stretches.push([stretch, verdict]);
  };
  descend(treeOf(release), sieve);

  async function sift(block: number, boxes: Float32Array, outer: Sieve): Promise<void> {
    const open: [at: number, true | Sieve][] = [];
    for (let first = 0; first < boxes.length / 4; first += RUN) {
      const end = Math.min(first + RUN, boxes.length / 4);
      const ofRun = outer.within(boxAround(boxes, first, end));
      for (let at = first; ofRun && at < end; at++) {
        const verdict = ofRun === true || ofRun.within(boxAround(boxes, at, at + 1));
        if (verdict) open.push([block * BLOCK + at + 1, verdict]);
      }
    }
    const shapes = release.shapesOf(open.flatMap(([fid, verdict]) => (verdict === true ? [] : fid)));
    for (const [fid, verdict] of open) {
      const passes =
        verdict === true || (verdict.judge(shapes.get(fid)!) ?? (await decide(shapes.get(fid)!, offset + fid)));
      if (passes) found(offset + fid, offset + fid + 1);
    }
  }

  for (const [stretch, verdict] of stretches) {
    const { first, end } = stretch;
    if (verdict !== true) await sift(first, boxesIn(stretch, release), verdict);
    else found(offset + first * BLOCK + 1, offset + Math.min(end * BLOCK, release.info.fields) + 1);
  }
}
