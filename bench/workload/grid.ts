// The made-up country is a square of cells, one field each, that is numbered by rows from the south-west.

import { EAST, NORTH } from '../data.js';

/** The mean side of a field in metres, which gives 1.9 ha. */
const SIDE = 138;

export function columnsOf(count: number): number {
  return Math.ceil(Math.sqrt(count));
}

/** The country's side in metres. */
export function widthOf(count: number): number {
  return columnsOf(count) * SIDE;
}

/** Makes the function from a field's number to its outline, as WKB in UTM. `vertices` counts the closing one. */
export function outliner(count: number, vertices: number): (field: number) => Uint8Array {
  const steps = (vertices - 1) / 4;
  if (!Number.isInteger(steps) || steps < 1) throw new Error(`A field has 5, 9, 13, … vertices, and not ${vertices}.`);
  const columns = columnsOf(count);
  // Each wave depends on one axis of the lattice, so it is tabulated, and neighbours get the very same vertices.
  const table = (wave: (cells: number) => number): Float64Array =>
    Float64Array.from({ length: columns * steps + 1 }, (_, step) => wave(step / steps));
  const eastings = table((u) => EAST + SIDE * (u + 0.3 * Math.sin(u * 1.1) + 0.9 * Math.sin(u * 0.23)));
  const northings = table((v) => NORTH + SIDE * (v + 0.35 * Math.sin(v * 0.9) + 1.1 * Math.sin(v * 0.17)));
  const eastSway = table((v) => 180 * Math.sin(v / 13) + 7 * Math.sin(v * 1.7) + 1.1 * Math.sin(v * 7.3));
  const northSway = table((u) => 160 * Math.sin(u / 11) + 6 * Math.sin(u * 1.9) + 1.1 * Math.sin(u * 6.7));
  return (field) => {
    const wkb = Buffer.allocUnsafe(13 + 16 * vertices);
    const view = new DataView(wkb.buffer, wkb.byteOffset);
    wkb.set([1, 3, 0, 0, 0, 1, 0, 0, 0]);
    view.setUint32(9, vertices, true);
    let u = (field % columns) * steps;
    let v = Math.floor(field / columns) * steps;
    for (let vertex = 0; vertex < vertices; vertex++) {
      view.setFloat64(13 + 16 * vertex, Math.round((eastings[u]! + eastSway[v]!) * 100) / 100, true);
      view.setFloat64(21 + 16 * vertex, Math.round((northings[v]! + northSway[u]!) * 100) / 100, true);
      if (vertex < steps) u++;
      else if (vertex < 2 * steps) v++;
      else if (vertex < 3 * steps) u--;
      else v--;
    }
    return wkb;
  };
}
