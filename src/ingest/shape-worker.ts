import { RowError } from '../errors.js';
import { roundMetres } from '../fields/summary.js';
import { datumShiftAt } from '../geo/accuracy.js';
import { extentOf } from '../geo/antimeridian.js';
import { boundaryHash } from '../geo/boundary.js';
import { cellAt } from '../geo/cell.js';
import { type Transform, transformToCrs84 } from '../geo/crs.js';
import { loadGeos } from '../geo/geos.js';
import { hilbertIndex } from '../geo/hilbert.js';
import { hasSwappedAxes, suggestCrs, swapped } from '../geo/locate.js';
import { measure } from '../geo/measure.js';
import { normalise } from '../geo/normalise.js';
import { anchorOf, mapRings, type Ring } from '../geo/shape.js';
import { readWkb } from '../geo/wkb.js';
import { blobSize, writeBlob } from '../store/geopackage.js';
import { answerCalls } from '../threads.js';
import { NUMBERS, type ShapeBatch, type Verdict, type WkbBatch } from './shape-batch.js';

const geos = await loadGeos();
const transforms = new Map<string, Transform | undefined>();

async function transformFor(crs: string): Promise<Transform | undefined> {
  if (!transforms.has(crs)) transforms.set(crs, await transformToCrs84(crs));
  return transforms.get(crs);
}

async function prepare({
  crs,
  swapAxes,
  points,
}: {
  crs: string;
  swapAxes: boolean | undefined;
  points: Ring;
}): Promise<Verdict> {
  const transform = await transformFor(crs);
  const beyond = points.filter((x, i) => i % 2 === 0 && Math.max(Math.abs(x), Math.abs(points[i + 1]!)) > 360);
  if (!transform && beyond.length > 0 && beyond.length === points.length / 2)
    return { swapped: false, suggestions: await suggestCrs(points.slice(0, 2)) };
  const swap = swapAxes ?? (await hasSwappedAxes(crs, points));
  const placed: [Ring, Ring] = swap ? [swapped(points), points] : [points, swapped(points)];
  transform?.(placed);
  const [x, y] = placed[0];
  return {
    swapped: swap,
    placed,
    shift: transform && Number.isFinite(x! + y!) ? await datumShiftAt(crs, x!, y!) : undefined,
  };
}

async function normaliseBatch({ crs, swapAxes, wkb, ends }: WkbBatch): Promise<ShapeBatch> {
  const transform = await transformFor(crs);
  const numbers = new Float64Array(ends.length * NUMBERS);
  const batch: Omit<ShapeBatch, 'blobs'> = { numbers, names: [], repairs: new Map(), rejections: new Map() };
  // A blob is written at once, so that its shape dies young. Only a repair makes one much longer than its source.
  let view = new DataView(new ArrayBuffer(wkb.length + 16 * ends.length));
  let size = 0;
  ends.forEach((end, row) => {
    try {
      const bytes = wkb.subarray(ends[row - 1] ?? 0, end);
      if (bytes.length === 0) throw new RowError('it has no geometry');
      const { shape, repair } = normalise(
        swapAxes ? mapRings(readWkb(bytes), swapped) : readWkb(bytes),
        transform,
        geos,
      );
      if (repair) batch.repairs.set(row, repair);
      const { area, perimeter } = shape.dimension === 2 ? measure(shape) : { area: Number.NaN, perimeter: Number.NaN };
      const anchor = anchorOf(shape);
      const start = size;
      size += blobSize(shape);
      if (size > view.byteLength) view = grown(view, 2 * size);
      writeBlob(shape, view, start);
      numbers.set(
        [start, size, hilbertIndex(...anchor), roundMetres(area), roundMetres(perimeter), ...extentOf(shape)],
        row * NUMBERS,
      );
      batch.names[2 * row] = cellAt(...anchor);
      batch.names[2 * row + 1] = boundaryHash(shape);
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      batch.rejections.set(row, error.message);
    }
  });
  return { ...batch, blobs: new Uint8Array(view.buffer) };
}

function grown(view: DataView, size: number): DataView<ArrayBuffer> {
  const bytes = new Uint8Array(size);
  bytes.set(new Uint8Array(view.buffer));
  return new DataView(bytes.buffer);
}

const handlers = { prepare, normaliseBatch };
export type ShapeHandlers = typeof handlers;
answerCalls(handlers);
