"""Prints the relations and measures of the geometries in a JSON file, as Shapely and pyproj give them.

The file has `fields` and `probes`, which map names to WKT in longitude and latitude, and DE-9IM `patterns`.
"""

import json
import sys
from pathlib import Path

import pyproj
import shapely

RELATIONS = ["equals", "disjoint", "intersects", "touches", "crosses", "within", "contains", "overlaps"]
ELLIPSOID = pyproj.Geod(ellps="WGS84")

given = json.loads(Path(sys.argv[1]).read_text())
fields, probes = ({name: shapely.from_wkt(wkt) for name, wkt in given[key].items()} for key in ("fields", "probes"))


def pairs(holds, left, right, *arguments):
    names, shapes = list(right), list(right.values())
    return [f"{a} {names[i]}" for a, shape in left.items() for i in holds(shape, shapes, *arguments).nonzero()[0]]


def relations(left, right):
    return {"sf" + name.title(): pairs(getattr(shapely, name), left, right) for name in RELATIONS}


def area(geometry):
    polygons = [part for part in shapely.get_parts(geometry) if part.geom_type == "Polygon"]
    return sum(ELLIPSOID.geometry_area_perimeter(shapely.orient_polygons(part))[0] for part in polygons)


def perimeter(geometry):
    return sum(ELLIPSOID.geometry_length(ring) for ring in shapely.get_rings(shapely.get_parts(geometry)))


def plane_around(geometry):
    """Projects to metres, with true distances from the middle of the geometry."""
    middle = geometry.centroid
    project = pyproj.Proj(proj="aeqd", lon_0=middle.x, lat_0=middle.y, ellps="WGS84")
    return lambda shape: shapely.transform(shape, project, interleaved=False)


measures = {name: {} for name in ("area", "perimeter", "buffer", "distance", "intersection", "union")}
# An edge is straight in degrees, so a long one bends by millimetres in another plane.
dense = shapely.segmentize(list(fields.values()), 0.0005)
for i, (a, shape) in enumerate(fields.items()):
    flat = plane_around(shape)(dense)
    measures["area"][a] = area(shape)
    measures["perimeter"][a] = perimeter(shape)
    measures["buffer"][a] = flat[i].buffer(25, quad_segs=64).area
    for b, distance in zip(fields, shapely.distance(flat[i], flat), strict=True):
        measures["distance"][f"{a} {b}"] = distance
    for b, probe in probes.items():
        if probe.geom_type == "Polygon":
            measures["intersection"][f"{a} {b}"] = area(shape.intersection(probe))
            measures["union"][f"{a} {b}"] = area(shape.union(probe))

matches = {pattern: pairs(shapely.relate_pattern, fields, fields, pattern) for pattern in given["patterns"]}
print(json.dumps({"fields": relations(fields, fields), "probes": relations(fields, probes), **matches, **measures}))
