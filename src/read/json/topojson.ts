import { InputError, RowError } from '../../errors.js';
import { ABOUT_KEYS } from '../../fields/metadata.js';
import { isObject, type Properties, stringifyJson } from '../../fields/value.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import type { Layer, Place, ReadOptions, Source, SourceRow } from '../source.js';
import { readText } from '../text/decode.js';
import { crsOf } from './geojson.js';
import { pointOf, propertiesOf, readRow } from './row.js';
import { type Lists, type Piece, parsePiece, scanJson } from './scan.js';
import { type Arcs, addArc, readTopoGeometry } from './topojson-arcs.js';

const LISTS: Lists = { before: { 2: /"arcs"\s*:\s*$/, 4: /"geometries"\s*:\s*$/ }, numbered: true };

/** Each of a topology's objects is a layer. Its geometries are streamed, and only the arcs are held. */
export async function topoJsonLayers({ path, label }: Place, { encoding }: ReadOptions): Promise<Layer[]> {
  const scan = (): AsyncGenerator<Piece[]> => scanJson(readText(path, encoding, label), label, LISTS);
  const [counts, withPolygons] = [new Map<number, number>(), new Set<number>()];
  let topology: Properties | undefined;
  for await (const pieces of scan()) {
    for (const piece of pieces) {
      if (piece.role === 'item') {
        counts.set(piece.list, (counts.get(piece.list) ?? 0) + 1);
        if (piece.text.includes('Polygon"')) withPolygons.add(piece.list);
      } else if (topology)
        throw new InputError(`${label}, line ${piece.line}: a second topology starts. Give each its own file.`);
      else topology = parsePiece(piece, label);
    }
  }
  if (!topology || !isObject(topology.objects)) throw new InputError(`${label} is TopoJSON without "objects".`);
  const whole = topology;
  return Object.entries(topology.objects).flatMap(([name, object]): Layer[] => {
    if (!isObject(object)) return [];
    const list = Array.isArray(object.geometries) ? Number(object.geometries[0]) : undefined;
    const rows = list === undefined ? 1 : (counts.get(list) ?? 0);
    const polygons = list === undefined ? /Polygon$/.test(String(object.type)) : withPolygons.has(list);
    const alone: Piece = { role: 'item', text: stringifyJson(object), line: 1, list: 0 };
    const pieces = (): AsyncIterable<Piece[]> | Piece[][] => (list === undefined ? [[alone]] : itemsOf(scan(), list));
    const open = async (): Promise<Source> => {
      const arcs = await readArcs(whole, scan(), label);
      const fill = (row: SourceRow, geometry: Properties): void => {
        row.id = geometry.id;
        row.properties = propertiesOf(geometry, 'properties');
        if (geometry.type != null) row.geometry = writeWkbMembers(readTopoGeometry(geometry, arcs));
      };
      return {
        format: 'TopoJSON',
        crs: crsOf(whole.crs ?? object.crs, label),
        header: Object.fromEntries(Object.entries(whole).filter(([key]) => ABOUT_KEYS.includes(key))),
        notes: [],
        declarations: new Map(),
        rowCount: rows,
        async *batches() {
          for await (const some of pieces()) yield some.map((piece) => readRow(piece, label, fill));
        },
        close() {},
      };
    };
    return [{ name, file: label, geometry: polygons ? 'polygon' : 'other', rows, structure: 'TopoJSON', open }];
  });
}

async function* itemsOf(scan: AsyncIterable<Piece[]>, wanted: number): AsyncGenerator<Piece[]> {
  for await (const pieces of scan) yield pieces.filter(({ role, list }) => role === 'item' && list === wanted);
}

async function readArcs(
  { arcs: list, transform }: Properties,
  scan: AsyncIterable<Piece[]>,
  label: string,
): Promise<Arcs> {
  const arcs: Arcs = { coordinates: new Float64Array(), starts: [0], transform: undefined };
  let place = 'its "transform"';
  try {
    if (isObject(transform))
      arcs.transform = { scale: pointOf(transform.scale), translate: pointOf(transform.translate) };
    for await (const pieces of itemsOf(scan, Array.isArray(list) ? Number(list[0]) : -1)) {
      for (const piece of pieces) {
        place = `arc ${arcs.starts.length - 1}`;
        addArc(arcs, parsePiece(piece, label));
      }
    }
    return arcs;
  } catch (cause) {
    throw cause instanceof RowError ? new InputError(`${label}, ${place}: ${cause.message}.`, { cause }) : cause;
  }
}
