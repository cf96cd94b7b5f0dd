// Where a GeoTIFF lies: OGC GeoTIFF 1.1, sections 7.2 and 7.3.
import { wktOf } from '../../../geo/crs.js';
import { loadGdal, withString } from '../../../geo/gdal.js';
import type { GeoTransform } from '../raster.js';
import { type Directory, TAGS } from './directory.js';

const KEYS = { model: 1024, raster: 1025, geographic: 2048 };
const [GEOGRAPHIC_MODEL, PIXEL_IS_POINT] = [2, 2];
const READ_RASTER = 0x02;

function geoKey({ geoKeys = new Float64Array() }: Directory, key: number): number | undefined {
  for (let at = 4; at < geoKeys.length; at += 4)
    if (geoKeys[at] === key && geoKeys[at + 1] === 0) return geoKeys[at + 3];
  return undefined;
}

export function transformIn(directory: Directory): GeoTransform | undefined {
  const { pixelScale: scale = [], tiePoints: tie = [], transformation: matrix = [] } = directory;
  let transform: GeoTransform;
  if (scale[0] && scale[1] && tie.length >= 6) {
    // GDAL takes a negative scale for a writer's mistake too.
    const [dx, dy] = [scale[0], -Math.abs(scale[1])];
    transform = [tie[3]! - tie[0]! * dx, dx, 0, tie[4]! - tie[1]! * dy, 0, dy];
  } else if (matrix.length === 16) transform = [3, 0, 1, 7, 4, 5].map((at) => matrix[at]) as GeoTransform;
  else return undefined;
  return geoKey(directory, KEYS.raster) === PIXEL_IS_POINT ? fromCentre(transform) : transform;
}

/** From a transformation whose origin is the centre of the first pixel. */
export function fromCentre([x, a, b, y, c, d]: GeoTransform): GeoTransform {
  return [x - (a + b) / 2, a, b, y - (c + d) / 2, c, d];
}

const known = new Map<string, string | undefined>();

/** GDAL knows the many ways in which the keys define a CRS. It gets a file of one pixel that has only those. */
export async function crsIn(directory: Directory): Promise<string | undefined> {
  if (!directory.geoKeys) return undefined;
  if (geoKey(directory, KEYS.model) === GEOGRAPHIC_MODEL && geoKey(directory, KEYS.geographic) === 4326)
    return 'EPSG:4326';
  const file = tiffOfKeys(directory);
  const key = file.toString('latin1');
  if (!known.has(key)) {
    const gdal = await loadGdal();
    gdal.FS.writeFile('/tmp/keys.tif', file);
    const dataset = withString(gdal, '/tmp/keys.tif', (path) => gdal._GDALOpenEx(path, READ_RASTER, 0, 0, 0));
    const reference = dataset && gdal._GDALGetSpatialRef(dataset);
    const definition = reference ? wktOf(gdal, reference) : '';
    if (dataset) gdal._GDALClose(dataset);
    const code = /ID\["EPSG",(\d+)\]\]$/.exec(definition)?.[1];
    // A local CRS has no place on the Earth.
    known.set(key, /^(ENGCRS|LOCAL_CS|$)/.test(definition) ? undefined : code ? `EPSG:${code}` : definition);
  }
  return known.get(key);
}

function tiffOfKeys({ geoKeys, geoDoubles, geoText }: Directory): Buffer {
  const [ASCII, SHORT, DOUBLE] = [2, 3, 12];
  const one = (tag: number, value: number): [number, number, Uint16Array] => [tag, SHORT, Uint16Array.of(value)];
  const tags: [tag: number, type: number, values: Uint8Array | Uint16Array | Float64Array][] = [
    one(TAGS.width, 1),
    one(TAGS.height, 1),
    one(TAGS.bits, 8),
    one(TAGS.photometric, 1),
    one(TAGS.stripOffsets, 8),
    one(TAGS.stripCounts, 1),
    [TAGS.geoKeys, SHORT, Uint16Array.from(geoKeys!)],
  ];
  if (geoDoubles) tags.push([TAGS.geoDoubles, DOUBLE, Float64Array.from(geoDoubles)]);
  if (geoText) tags.push([TAGS.geoText, ASCII, Uint8Array.from(geoText)]);
  const head = Buffer.alloc(14 + 12 * tags.length);
  head.write('49492a0008000000', 'hex');
  head.writeUInt16LE(tags.length, 8);
  const parts: Buffer[] = [head];
  let end = head.length;
  for (const [i, [tag, type, values]] of tags.entries()) {
    const [at, data] = [10 + 12 * i, Buffer.from(values.buffer)];
    head.writeUInt32LE(values.length, head.writeUInt16LE(type, head.writeUInt16LE(tag, at)));
    if (data.length <= 4) data.copy(head, at + 8);
    else head.writeUInt32LE(end, at + 8);
    parts.push(data);
    end += data.length;
  }
  return Buffer.concat(parts);
}
