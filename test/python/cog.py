"""Has GDAL validate COGs, and compares their pixels with those that it burns itself. It needs the system's osgeo.

The argument is a list of [COG, GeoJSON with a list of "values" for each feature].
"""

import json
import sys

import numpy as np
from osgeo import gdal, ogr, osr
from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate

gdal.UseExceptions()


def burnt(raster, features, band):
    source = ogr.GetDriverByName("Memory").CreateDataSource("")
    degrees = osr.SpatialReference()
    degrees.SetFromUserInput("OGC:CRS84")
    layer = source.CreateLayer("fields", degrees)
    layer.CreateField(ogr.FieldDefn("value", ogr.OFTReal))
    for feature in features:
        value = feature["properties"]["values"][band]
        row = ogr.Feature(layer.GetLayerDefn())
        row.SetField("value", np.nan if value is None else value)
        row.SetGeometry(ogr.CreateGeometryFromJson(json.dumps(feature["geometry"])))
        layer.CreateFeature(row)
    # A margin shows pixels that the COG's extent has cut off.
    target = gdal.GetDriverByName("MEM").Create("", raster.RasterXSize + 4, raster.RasterYSize + 4, 1, gdal.GDT_Float64)
    x, width, _, y, _, height = raster.GetGeoTransform()
    target.SetGeoTransform((x - 2 * width, width, 0, y - 2 * height, 0, height))
    target.SetSpatialRef(raster.GetSpatialRef())
    target.GetRasterBand(1).Fill(np.nan)
    gdal.RasterizeLayer(target, [1], layer, options=["ATTRIBUTE=value"])
    return target.ReadAsArray()


def pixels(band):
    values = band.ReadAsArray().astype(float)
    return np.where(values == band.GetNoDataValue(), np.nan, values)


def differing(ours, theirs):
    return int((~np.isclose(ours, theirs, rtol=1e-7, atol=0, equal_nan=True)).sum())


def check(path, fields):
    warnings, errors, _ = validate(path, full_check=True)
    raster = gdal.Open(path)
    with open(fields, encoding="utf-8") as file:
        features = json.load(file)["features"]
    bands = [raster.GetRasterBand(i + 1) for i in range(raster.RasterCount)]
    wrong = filled = 0
    for i, band in enumerate(bands):
        ours = pixels(band)
        filled += int(np.isfinite(ours).sum())
        wrong += differing(np.pad(ours, 2, constant_values=np.nan), burnt(raster, features, i))
        for level in range(band.GetOverviewCount()):
            step = 2 ** (level + 1)
            wrong += differing(pixels(band.GetOverview(level)), ours[::step, ::step])
    return {
        "complaints": warnings + errors,
        "layout": raster.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE"),
        "epsg": raster.GetSpatialRef().GetAuthorityCode(None),
        "transform": raster.GetGeoTransform(),
        "metadata": raster.GetMetadata(),
        "bands": [band.GetDescription() for band in bands],
        "unit": bands[0].GetUnitType(),
        "type": gdal.GetDataTypeName(bands[0].DataType),
        "overviews": bands[0].GetOverviewCount(),
        "filled": filled,
        "wrong": wrong,
    }


print(json.dumps([check(*pair) for pair in json.loads(sys.argv[1])]))
