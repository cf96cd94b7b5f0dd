// How well a CRS's datum is tied to WGS 84. gdal3.js does not say which shift PROJ picks, so this asks PROJ's database as PROJ does.
import { definitionOf } from './crs.js';
import { type GdalModule, loadGdal, withString } from './gdal.js';

export interface DatumShift {
  datum: string;
  /** In metres, as the EPSG dataset states it. Undefined if no shift without a grid file covers the place. */
  accuracy: number | undefined;
}

/** The most accurate of EPSG's shifts that need no grid and cover the point, or else of two such in a row. */
const query = (datum: string, x: number, y: number): string => `
  WITH own AS (
    SELECT c.auth_name, c.code FROM geodetic_crs c JOIN geodetic_datum d ON (d.auth_name, d.code) = (c.datum_auth_name, c.datum_code)
    WHERE d.name IN ('${datum}', '${datum} ensemble')
  ), steps AS (
    SELECT 'helmert_transformation' AS kind, auth_name, code, source_crs_auth_name AS a, source_crs_code AS b,
      target_crs_auth_name AS c, target_crs_code AS d, accuracy FROM helmert_transformation_table WHERE NOT deprecated
    UNION ALL SELECT 'other_transformation', auth_name, code, source_crs_auth_name, source_crs_code,
      target_crs_auth_name, target_crs_code, accuracy FROM other_transformation WHERE NOT deprecated
  ), here AS MATERIALIZED (
    SELECT steps.* FROM steps JOIN usage u ON (u.object_table_name, u.object_auth_name, u.object_code) = (kind, steps.auth_name, steps.code)
    JOIN extent e ON (e.auth_name, e.code) = (u.extent_auth_name, u.extent_code)
    WHERE steps.auth_name = 'EPSG' AND ${y} BETWEEN south_lat AND north_lat AND iif(west_lon < east_lon, ${x} BETWEEN west_lon AND east_lon, ${x} >= west_lon OR ${x} <= east_lon)
  ), last AS (SELECT * FROM here WHERE (c, d) = ('EPSG', 4326))
  SELECT (SELECT count(*) FROM own) AS known, 1.0 * coalesce(
    (SELECT min(accuracy) FROM last WHERE (a, b) IN own),
    (SELECT min(here.accuracy + last.accuracy) FROM here JOIN last ON (here.c, here.d) = (last.a, last.b) WHERE (here.a, here.b) IN own),
    -1) AS accuracy`;

/** Undefined for WGS 84 itself, and where the CRS brings a shift of its own, whose accuracy nobody states. */
export async function datumShiftAt(crs: string, longitude: number, latitude: number): Promise<DatumShift | undefined> {
  const definition = await definitionOf(crs);
  const datum = /\b(?:DATUM|ENSEMBLE)\["([^"]+?)(?: ensemble)?"/.exec(definition)?.[1];
  if (!datum || /^BOUNDCRS/.test(definition) || /World Geodetic System 1984/.test(datum)) return undefined;
  const { known, accuracy } = askProj(await loadGdal(), query(datum.replaceAll("'", "''"), longitude, latitude));
  return { datum, accuracy: Number(known) > 0 && Number(accuracy) >= 0 ? Number(accuracy) : undefined };
}

function askProj(gdal: GdalModule, sql: string): Record<string, unknown> {
  const native = gdal as unknown as Record<`_${string}`, (...args: number[]) => number>;
  const withList = <T>([first, ...rest]: string[], use: (list: number) => T, pointers: number[] = []): T => {
    if (first !== undefined) return withString(gdal, first, (pointer) => withList(rest, use, [...pointers, pointer]));
    return withString(gdal, '\0'.repeat(4 * pointers.length + 4), (list) => {
      gdal.HEAPU8.set(new Uint8Array(Uint32Array.from(pointers).buffer), list);
      return use(list);
    });
  };
  const VECTOR = 0x04;
  const database = withString(gdal, '/usr/share/proj/proj.db', (path) => native._GDALOpenEx!(path, VECTOR, 0, 0, 0));
  const options = withList(['-json', '-features', '-sql', `SELECT * FROM (${sql})`], (list) =>
    native._GDALVectorInfoOptionsNew!(list, 0),
  );
  const text = native._GDALVectorInfo!(database, options);
  try {
    return JSON.parse(gdal.UTF8ToString(text)).layers[0].features[0].properties;
  } finally {
    gdal._free(text);
    native._GDALVectorInfoOptionsFree!(options);
    native._GDALClose!(database);
  }
}
