import { InputError, quote } from '../../errors.js';
import { type Box, boxOf, type Ring, ringsOf } from '../../geo/shape.js';
import { BLOCK } from '../../store/geopackage.js';
import type { Release } from '../../store/release.js';
import type { Projection } from './projection.js';

/** Fields that follow each other in a release, and so lie together. */
export interface Block {
  release: Release;
  /** How many fields of its release are before it. */
  offset: number;
  /** How many fields the earlier releases have. */
  before: number;
}

/** A polygon in units of the resolution, with y growing southwards as a raster's rows do. */
export interface Outline {
  /** From 1, and through all the releases. */
  number: number;
  rings: Ring[];
  box: Box;
}

/** Enough for a tile and its neighbours. */
const KEPT_BLOCKS = 48;

export function blocksOf(releases: Release[]): Block[] {
  let fields = 0;
  return releases.flatMap((release) => {
    const before = fields;
    fields += release.info.fields;
    return Array.from({ length: Math.ceil(release.info.fields / BLOCK) }, (_, i) => ({
      release,
      offset: i * BLOCK,
      before,
    }));
  });
}

/** A function that gives the polygons of a block, and keeps the latest. */
export function outlineReader({ epsg, transform }: Projection, resolution: number): (block: Block) => Outline[] {
  const read = ({ release, offset, before }: Block): Outline[] => {
    const fids = Array.from({ length: Math.min(BLOCK, release.info.fields - offset) }, (_, i) => offset + i + 1);
    const polygons = [...release.shapesOf(fids)].filter(([, shape]) => shape.dimension === 2).sort(([a], [b]) => a - b);
    transform(polygons.flatMap(([, shape]) => ringsOf(shape)));
    return polygons.map(([fid, shape]) => {
      const rings = ringsOf(shape);
      for (const ring of rings) for (let i = 0; i < ring.length; i++) ring[i]! /= i % 2 ? -resolution : resolution;
      const box = boxOf(rings);
      if (box.every(Number.isFinite)) return { number: before + fid, rings, box };
      throw new InputError(
        `The field ${quote(release.outline(fid)!.id)} has no place in EPSG:${epsg}. Give a --crs that covers all the fields.`,
      );
    });
  };
  const kept = new Map<Block, Outline[]>();
  return (block) => {
    const outlines = kept.get(block) ?? read(block);
    kept.delete(block);
    if (kept.size === KEPT_BLOCKS) kept.delete(kept.keys().next().value!);
    kept.set(block, outlines);
    return outlines;
  };
}
