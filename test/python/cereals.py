"""Prints the hectares of the features in a GeoJSON file that have one of the given codes, by pyproj and Shapely."""

import json
import sys

from pyproj import Geod
from shapely import orient_polygons
from shapely.geometry import shape

path, column, *codes = sys.argv[1:]
with open(path, encoding="utf-8") as file:
    features = json.load(file)["features"]
chosen = [f for f in features if str(f["properties"][column]).removesuffix(".0") in codes]
print(sum(Geod(ellps="WGS84").geometry_area_perimeter(orient_polygons(shape(f["geometry"])))[0] for f in chosen) / 1e4)
