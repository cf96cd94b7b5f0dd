"""Prints a GeoParquet file's geometries as GeoJSON in their own CRS, for a GDAL that cannot read Parquet."""

import json
import sys

import pyarrow.parquet
import shapely

geometries = shapely.from_wkb(pyarrow.parquet.read_table(sys.argv[1])["geometry"].to_pylist())
features = [{"type": "Feature", "properties": {}, "geometry": each.__geo_interface__} for each in geometries]
print(json.dumps({"type": "FeatureCollection", "features": features}))
