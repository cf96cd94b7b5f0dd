// Some neighbouring fields, with all that is worked out about them once and serves every day.
import { type Box, boxesMeet, boxOf, type Ring, ringsOf } from '../../geo/shape.js';
import type { Release } from '../../store/release.js';
import { addTo, type Cover, emptyCover } from './cover.js';
import { toPixels } from './grid.js';
import { type Figure, projectionOf } from './projection.js';
import type { Scene } from './scenes.js';

/** Lets signals and other threads' answers in, and throws to stop the work. */
export type Pause = () => Promise<void> | undefined;

const FIELDS_BETWEEN_PAUSES = 256;
const KEPT_SPANS = 2 ** 20;
const KEPT_CRSS = 3;

export class Batch {
  /** The numbers of those that are polygons. A field's place in the batch is its place here. */
  readonly fids: number[] = [];
  /** How many others there are. */
  readonly others: number;
  readonly box: Box;
  readonly #rings: Ring[][] = [];
  readonly #boxes: Box[];
  readonly #figures = new Map<string, Map<number, Figure | undefined>>();
  readonly #covers = new Map<string, Cover>();

  constructor(release: Release, fids: number[]) {
    for (const [fid, shape] of release.shapesOf(fids)) {
      if (shape.dimension !== 2) continue;
      this.fids.push(fid);
      this.#rings.push(ringsOf(shape));
    }
    this.others = fids.length - this.fids.length;
    this.#boxes = this.#rings.map(boxOf);
    this.box = boxOf(this.#boxes);
  }

  mayMeet({ reach }: Scene, field?: number): boolean {
    return reach.some((box) => boxesMeet(box, field === undefined ? this.box : this.#boxes[field]!));
  }

  /** In that CRS. */
  async figuresOf(fields: number[], crs: string): Promise<(Figure | undefined)[]> {
    if (!this.#figures.has(crs) && this.#figures.size === KEPT_CRSS) this.#figures.clear();
    const known = this.#figures.get(crs) ?? this.#figures.set(crs, new Map()).get(crs)!;
    const missing = fields.filter((field) => !known.has(field));
    const figures = (await projectionOf(crs)).project(missing.map((field) => this.#rings[field]!));
    for (const [i, field] of missing.entries()) known.set(field, figures[i]);
    return fields.map((field) => known.get(field));
  }

  /** Of the whole fields. */
  async coverOn(scene: Scene, pause: Pause): Promise<Cover> {
    const known = this.#covers.get(scene.gridKey);
    if (known) return known;
    const [cover, projection] = [emptyCover(), await projectionOf(scene.crs)];
    const near = [...this.fids.keys()].filter((field) => this.mayMeet(scene, field));
    for (let first = 0; first < near.length; first += FIELDS_BETWEEN_PAUSES) {
      const fields = near.slice(first, first + FIELDS_BETWEEN_PAUSES);
      for (const [i, figure] of (await this.figuresOf(fields, scene.crs)).entries())
        if (figure) addTo(cover, scene, fields[i]!, toPixels(figure, scene, projection));
      await pause();
    }
    if ([...this.#covers.values()].reduce((sum, { spans }) => sum + spans, 0) > KEPT_SPANS) this.#covers.clear();
    this.#covers.set(scene.gridKey, cover);
    return cover;
  }
}
