import { gdalLayers } from '../gdal/layers.js';
import { geometryKind, type Layer, type Place, type ReadContext } from '../source.js';
import { askText, connect, has, quoted, requireSettled } from './connection.js';
import { COLUMNS, openGeoPackage } from './table.js';

/** Tables with straight edges are read directly, which is several times as fast. Curves and views go through GDAL. */
export async function geoPackageLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  await requireSettled(place);
  const [ask, close] = connect(place);
  try {
    if (!has(ask, 'gpkg_geometry_columns')) return [];
    const tables = askText(ask, "'' || table_name, '' || geometry_type_name", 'gpkg_geometry_columns') as string[][];
    const curved =
      has(ask, 'gpkg_extensions') &&
      ask("SELECT 1 FROM gpkg_extensions WHERE extension_name LIKE 'gpkg_geom_%'").length > 0;
    if (curved || tables.some(([name, type]) => !has(ask, name!) || /CURVE|SURFACE/i.test(type!)))
      return await gdalLayers('GPKG', 'gpkg')(place, context);
    return tables.map(([name = '', type = '']) => ({
      name,
      file: place.label,
      geometry: geometryKind(type),
      rows: Number(ask(`SELECT count(*) FROM ${quoted(name)}`)[0]![0]),
      structure: askText(ask, 'name', `${COLUMNS} ORDER BY name`, name).join(),
      open: () => openGeoPackage(place, name, context),
    }));
  } finally {
    close();
  }
}
