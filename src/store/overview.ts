import { fromGeojsonVt } from '@maplibre/vt-pbf';
import { extentOf } from '../geo/antimeridian.js';
import { fromZOrder, SPOT_ZOOM, spotOf } from '../geo/mercator.js';
import { readBlob } from './geopackage.js';
import type { Sqlite } from './sqlite.js';

/** Tiles show single fields from the first zoom at which none would hold more than this. */
const MAX_FIELDS_IN_TILE = 3000;
const MAX_DETAIL_ZOOM = 15;
const EXTENT = 4096;

/** The area of each crop in each square of a tile, by the square's Z-order code. */
type Squares = Map<number, Map<string | null, number>>;

/**
 * Writes the vector tiles that stand in for the fields at low zoom: grids of squares, each with the crop that covers most
 * of it. `source` selects rows with a spot, a crop and an area. Gives the first zoom that needs no such tiles.
 */
export function writeOverview(release: Sqlite, source: string): number {
  const detailZoom = findDetailZoom(release, source);
  if (detailZoom === 0) return 0;
  // Squares of 4 pixels, but no smaller than hold a few fields each.
  const gridZoom = (z: number): number => Math.min(z + 7, detailZoom + 5);
  const insert = release.prepare('INSERT INTO fieldgraph_overview VALUES (?, ?, ?, ?)');
  const open = Array.from({ length: detailZoom }, (_, z) => ({
    code: -1,
    squares: new Map() as Squares,
    squaresInTile: 4 ** (gridZoom(z) - z),
  }));

  function add(z: number, square: number, crop: string | null, area: number): void {
    const tile = open[z]!;
    const code = Math.floor(square / tile.squaresInTile);
    if (code !== tile.code) finish(z);
    tile.code = code;
    let areas = tile.squares.get(square);
    if (!areas) {
      areas = new Map();
      tile.squares.set(square, areas);
    }
    areas.set(crop, (areas.get(crop) ?? 0) + area);
  }

  function finish(z: number): void {
    const { code, squares } = open[z]!;
    if (squares.size === 0) return;
    insert.run([z, ...fromZOrder(code), encode(squares, 2 ** (gridZoom(z) - z))]);
    const merged = 4 ** (gridZoom(z) - gridZoom(z - 1));
    for (const [square, areas] of z > 0 ? squares : []) {
      for (const [crop, area] of areas) add(z - 1, Math.floor(square / merged), crop, area);
    }
    squares.clear();
  }

  // In Z-order, the rows of each tile follow one another at every zoom.
  const shift = 2 * (SPOT_ZOOM - gridZoom(detailZoom - 1));
  const rows = release.prepare(`SELECT spot >> ${shift}, crop, coalesce(area, 1) FROM ${source} ORDER BY spot`).raw();
  for (const row of rows.iterate([])) add(detailZoom - 1, ...(row as [number, string | null, number]));
  for (let z = detailZoom - 1; z >= 0; z--) finish(z);
  return detailZoom;
}

/** Writes the tiles again from a release's own rows, after their crops have changed. */
export function rewriteOverview(release: Sqlite): number {
  release.exec('DELETE FROM fieldgraph_overview; CREATE TEMP TABLE spots (fid INTEGER PRIMARY KEY, spot INTEGER)');
  const read = release.prepare('SELECT fid, CAST(geom AS BLOB) FROM fields WHERE fid > ? LIMIT 2000').raw();
  const insert = release.prepare('INSERT INTO spots SELECT value ->> 0, value ->> 1 FROM json_each(?)');
  const after = (fid: number): [number, Uint8Array][] => read.all([fid]) as [number, Uint8Array][];
  for (let rows = after(0); rows.length > 0; rows = after(rows.at(-1)![0]))
    insert.run([JSON.stringify(rows.map(([fid, blob]) => [fid, spotOf(extentOf(readBlob(blob)))]))]);
  return writeOverview(release, 'spots JOIN fields USING (fid)');
}

function findDetailZoom(release: Sqlite, source: string): number {
  const sql = `SELECT spot >> ${2 * (SPOT_ZOOM - MAX_DETAIL_ZOOM)}, count(*) FROM ${source} GROUP BY 1 ORDER BY 1`;
  const current = Array.from({ length: MAX_DETAIL_ZOOM }, () => ({ code: -1, fields: 0 }));
  let detailZoom = 0;
  for (const [finest, fields] of release.prepare(sql).raw().iterate([]) as Iterable<[number, number]>) {
    for (let z = detailZoom; z < MAX_DETAIL_ZOOM; z++) {
      const [tile, code] = [current[z]!, Math.floor(finest / 4 ** (MAX_DETAIL_ZOOM - z))];
      tile.fields = code === tile.code ? tile.fields + fields : fields;
      tile.code = code;
      if (tile.fields > MAX_FIELDS_IN_TILE) detailZoom = z + 1;
    }
  }
  return detailZoom;
}

/** One feature for each crop. Squares that follow one another in a row become one rectangle. */
function encode(squares: Squares, side: number): Uint8Array {
  const grid = Array<string | null | undefined>(side * side);
  for (const [square, areas] of squares) {
    const [x, y] = fromZOrder(square % (side * side));
    let most = -1;
    for (const [crop, area] of areas) if (area > most) [most, grid[y * side + x]] = [area, crop];
  }
  const rings = new Map<string | null, [number, number][][]>();
  const step = EXTENT / side;
  for (let start = 0, end = 1; start < grid.length; start = end++) {
    const crop = grid[start];
    while (end % side !== 0 && grid[end] === crop) end++;
    if (crop === undefined) continue;
    const [left, top] = [(start % side) * step, Math.floor(start / side) * step];
    const [right, bottom] = [left + (end - start) * step, top + step];
    if (!rings.has(crop)) rings.set(crop, []);
    rings.get(crop)!.push([
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
      [left, top],
    ]);
  }
  const features = Array.from(rings, ([crop, geometry]) => ({ type: 3 as const, geometry, tags: { crop } }));
  return fromGeojsonVt({ summary: { features } }, { version: 2, extent: EXTENT });
}
