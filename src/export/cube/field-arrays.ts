import { setImmediate } from 'node:timers/promises';
import { pointIn } from '../../geo/scanline.js';
import type { Release } from '../../store/release.js';
import { type CubeArray, type Dimension, longestOf, placesOf, type Slice } from './array.js';

/** The arrays that CF readers attach to each of the others. */
export const COORDINATES = 'id lon lat';

const IDS_PER_TURN = 20_000;
const longestIds = new WeakMap<Release, Promise<number>>();

/** The numbers of the fields at these places of the dimension `field`. */
export function fidsOf(slice: Slice): number[] {
  return placesOf({ ...slice, start: slice.start + 1 });
}

/** What a release tells of each field. */
export function fieldArrays(release: Release, field: Dimension): CubeArray[] {
  const dimensions = [field];
  const position = (name: string, axis: 0 | 1, standard: string, units: string): CubeArray => ({
    name,
    type: 'float64',
    dimensions,
    attributes: { long_name: `${standard} of a point in the field, in WGS 84`, standard_name: standard, units },
    cost: 16,
    read([slice]) {
      const fids = fidsOf(slice!);
      const shapes = release.shapesOf(fids);
      return fids.map((fid) => pointIn(shapes.get(fid)!)[axis]);
    },
  });
  const codes = [...release.info.crops, ...release.info.hcat];
  const crop: CubeArray = {
    name: 'crop',
    type: 'string',
    dimensions,
    attributes: { long_name: "the crop's code, or else its HCAT code", coordinates: COORDINATES },
    fill: '',
    cost: 2,
    longest: () => longestOf(codes.map(({ code }) => code)),
    read: ([slice]) => release.columnOf('crop', fidsOf(slice!)),
  };
  return [
    {
      name: 'id',
      type: 'string',
      dimensions,
      attributes: { long_name: "the id in the field's URI", cf_role: 'timeseries_id' },
      cost: 2,
      longest: () => longestIds.get(release) ?? longestIds.set(release, longestId(release)).get(release)!,
      read: ([slice]) => release.columnOf('id', fidsOf(slice!)),
    },
    position('lon', 0, 'longitude', 'degrees_east'),
    position('lat', 1, 'latitude', 'degrees_north'),
    {
      name: 'area',
      type: 'float64',
      dimensions,
      attributes: { long_name: 'geodesic area of the field', units: 'm2', coordinates: COORDINATES },
      fill: Number.NaN,
      cost: 2,
      read: ([slice]) => release.columnOf('area', fidsOf(slice!)).map(Number.parseFloat),
    },
    ...(codes.length > 0 ? [crop] : []),
  ];
}

async function longestId(release: Release): Promise<number> {
  let most = 0;
  for (let ids = release.idsAfter('', IDS_PER_TURN); ids; ids = release.idsAfter(ids.last, IDS_PER_TURN)) {
    most = Math.max(most, ids.longest);
    await setImmediate();
  }
  return most;
}
