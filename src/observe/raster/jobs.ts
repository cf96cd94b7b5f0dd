// Divides the fields near the rasters, and the days, into jobs that each take a bounded amount of memory.
import { setImmediate } from 'node:timers/promises';
import Flatbush from 'flatbush';
import type { Ring } from '../../geo/shape.js';
import { BLOCK } from '../../store/geopackage.js';
import type { Release } from '../../store/release.js';
import type { Round } from './calendar.js';
import { KEPT_BYTES } from './chunks.js';
import { toPixels } from './grid.js';
import type { Job } from './measurer.js';
import { projectionOf } from './projection.js';
import type { Scene } from './scenes.js';

/** The limits of a batch. */
const [MAX_FIELDS, MAX_SPANS, MAX_GEOMETRY_BYTES] = [16_384, 2 ** 18, 2 ** 23];
/** The limits of a job. */
const [MAX_READINGS, MAX_ROUNDS] = [2 ** 18, 16];
/** So many pixels take about as long as one more field. */
const PIXELS_PER_FIELD = 1000;

export interface Schedule {
  /** How many fields lie near a raster. */
  fields: number;
  /** As the number of small fields on one day that would take as long. */
  work: number;
  jobs: Generator<Job>;
}

/** A large raster in strips is best read from top to bottom, and not along the release's curve. */
function isInStrips({ width, height, chunk }: Scene): boolean {
  return chunk.width >= width && chunk.width > 8 * chunk.height && 4 * width * height > KEPT_BYTES / 2;
}

export async function scheduleOf(
  release: Release,
  scenes: Scene[],
  rounds: Round[],
  signal?: AbortSignal,
): Promise<Schedule> {
  const grids = [...new Map(scenes.map((scene) => [scene.gridKey, scene])).values()];
  const reaches = grids.flatMap((scene) => scene.reach.map((box) => ({ scene, box })));
  const index = new Flatbush(reaches.length);
  for (const { box } of reaches) index.add(...box);
  index.finish();

  const [fids, spans, places]: [number[], number[], number[]] = [[], [], []];
  let work = 0;
  for (const [block, box] of release.blockBoxes().entries()) {
    const near = index
      .search(...box)
      .sort((a, b) => a - b)
      .map((at) => reaches[at]!);
    const boxes = near.length > 0 ? release.boxesOf(block) : [];
    const inStrips = new Map<Scene, Map<number, Ring[]>>();
    for (let at = 0; at < boxes.length; at += 4) {
      const [west, south, east, north] = [boxes[at]!, boxes[at + 1]!, boxes[at + 2]!, boxes[at + 3]!];
      const met = near.filter(({ box }) => box[0] <= east && west <= box[2] && box[1] <= north && south <= box[3]);
      if (met.length === 0) continue;
      const { scene } = met.reduce((finest, one) => (one.scene.density > finest.scene.density ? one : finest));
      const width = Math.min(scene.width, (east - west) * Math.cos((south * Math.PI) / 180) * scene.density);
      const height = Math.min(scene.height, (north - south) * scene.density);
      fids.push(block * BLOCK + at / 4 + 1);
      spans.push(2 * width + 3 * height + 1);
      if (isInStrips(scene))
        inStrips.set(scene, (inStrips.get(scene) ?? new Map()).set(places.length, [[west, south]]));
      places.push(0);
      work += 1 + (width * height) / PIXELS_PER_FIELD;
    }
    for (const [scene, points] of inStrips) await addRows(places, scene, points);
    await setImmediate();
    signal?.throwIfAborted();
  }
  const order = Uint32Array.from(fids.keys());
  if (grids.some(isInStrips)) order.sort((a, b) => places[a]! - places[b]! || a - b);

  const longest = rounds.reduce((most, { days }) => Math.max(most, days.length), 1);
  const { bytes, fields } = release.info;
  const most = Math.min(MAX_FIELDS, MAX_READINGS / longest, (MAX_GEOMETRY_BYTES * fields) / bytes.geometry);
  function* jobs(): Generator<Job> {
    for (let next = 0; next < order.length; ) {
      const [batch, own]: [number, number[]] = [next, []];
      for (let size = 0; next < order.length && own.length < most && size < MAX_SPANS; next++) {
        own.push(fids[order[next]!]!);
        size += spans[order[next]!]!;
      }
      const step = Math.max(1, Math.min(MAX_ROUNDS, Math.floor(MAX_READINGS / (own.length * longest))));
      for (let first = 0; first < rounds.length; first += step)
        yield { batch, fids: own, rounds: rounds.slice(first, first + step) };
    }
  }
  const days = rounds.reduce((sum, round) => sum + round.days.length, 0);
  return { fields: fids.length, work: work * (1 + (days - 1) / 8), jobs: jobs() };
}

/** Sorts fields by their scene, and then by the row that a corner of theirs is in. */
async function addRows(places: number[], scene: Scene, points: Map<number, Ring[]>): Promise<void> {
  const projection = await projectionOf(scene.crs);
  const figures = projection.project([...points.values()]);
  for (const [i, at] of [...points.keys()].entries()) {
    const row = figures[i] && toPixels(figures[i], scene, { ...projection, isGeographic: false }).rings[0]![1];
    places[at] = (scene.number + 1) * 2 ** 32 + Math.max(0, Math.min(scene.height, row ?? 0));
  }
}
