// The CRS of a variable: as rioxarray, GDAL and the proj: convention name it, or by CF's parameters (appendix F).
import { InputError, quote } from '../../../errors.js';
import { isObject, type Properties } from '../../../fields/value.js';
import { CRS84 } from '../../../geo/crs.js';
import { objectIn } from './hierarchy.js';

/** PROJ's name for each of CF's projections. */
const PROJECTIONS = new Map([
  ['albers_conical_equal_area', 'aea'],
  ['azimuthal_equidistant', 'aeqd'],
  ['lambert_azimuthal_equal_area', 'laea'],
  ['lambert_conformal_conic', 'lcc'],
  ['lambert_cylindrical_equal_area', 'cea'],
  ['mercator', 'merc'],
  ['orthographic', 'ortho'],
  ['polar_stereographic', 'stere'],
  ['sinusoidal', 'sinu'],
  ['stereographic', 'stere'],
  ['transverse_mercator', 'tmerc'],
]);

const PARAMETERS = {
  latitude_of_projection_origin: 'lat_0',
  longitude_of_projection_origin: 'lon_0',
  longitude_of_central_meridian: 'lon_0',
  straight_vertical_longitude_from_pole: 'lon_0',
  scale_factor_at_central_meridian: 'k_0',
  scale_factor_at_projection_origin: 'k_0',
  longitude_of_prime_meridian: 'pm',
  towgs84: 'towgs84',
};

const NAMES = [
  'crs_wkt',
  'spatial_ref',
  'proj:code',
  'proj:wkt2',
  'proj:projjson',
  'proj:epsg',
  'esri_pe_string',
  'epsg_code',
  'crs',
  'proj4',
];

/** A CRS that attributes name outright. */
export function crsNamedIn(attributes: Properties): string | undefined {
  const { wkt, projjson, url } = objectIn(attributes._CRS);
  const named = [wkt, projjson, url, ...NAMES.map((name) => attributes[name])].find(Boolean);
  if (named === undefined) return undefined;
  return isObject(named) ? JSON.stringify(named) : String(named).replace(/^\+init=/i, '');
}

/** `unit` is that of the coordinates in metres, which the false easting and northing share. */
export function crsOfMapping(mapping: Properties, unit: number, label: string): string | undefined {
  const {
    grid_mapping_name: name,
    semi_major_axis: major,
    semi_minor_axis: minor,
    inverse_flattening: flattening,
  } = mapping;
  if (name === undefined) return undefined;
  const projection = name === 'latitude_longitude' ? 'longlat' : PROJECTIONS.get(String(name));
  if (!projection)
    throw new InputError(
      `${label} has the projection ${quote(name)}, whose parameters are not read. Name its CRS with --crs.`,
    );
  if (projection === 'longlat' && !mapping.towgs84 && !mapping.longitude_of_prime_meridian && isWgs84(mapping))
    return CRS84;
  const numbers = (value: unknown): number[] =>
    String(value)
      .trim()
      .split(/[\s,]+/)
      .map(Number);
  const terms = new Map<string, unknown>();
  for (const [attribute, term] of Object.entries(PARAMETERS))
    if (mapping[attribute]) terms.set(term, mapping[attribute]);
  if (mapping.standard_parallel !== undefined) {
    const [first, second = first] = numbers(mapping.standard_parallel);
    if (projection === 'aea' || projection === 'lcc') terms.set('lat_1', first).set('lat_2', second);
    else terms.set('lat_ts', first);
  }
  terms.set('x_0', unit * Number(mapping.false_easting ?? 0)).set('y_0', unit * Number(mapping.false_northing ?? 0));
  if (major && (flattening || minor)) terms.set('a', major).set(flattening ? 'rf' : 'b', flattening || minor);
  else if (major || mapping.earth_radius) terms.set('R', major || mapping.earth_radius);
  const written = [...terms].map(([term, value]) => `+${term}=${numbers(value).join()}`);
  return [
    `+proj=${projection}`,
    ...written,
    ...(terms.has('a') || terms.has('R') ? [] : ['+ellps=WGS84']),
    '+type=crs',
  ].join(' ');
}

/** The ellipsoid of ETRS89 and NAD83 has the same axis. */
function isWgs84({ semi_major_axis: major, earth_radius: radius }: Properties): boolean {
  return radius === undefined && (major === undefined || Number(major) === 6_378_137);
}
