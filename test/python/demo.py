"""Answers questions about the demo's GeoJSON files with Shapely, by looking at every pair."""

import json
import sys

import numpy
import shapely
from pyproj import Transformer

features = {
    f"{collection['collection']}/{feature['id']}": feature
    for collection in (json.load(open(path, encoding="utf-8")) for path in sys.argv[1:])
    for feature in collection["features"]
}
names = numpy.array(list(features))
crops = numpy.array([feature["properties"]["crop:name"] for feature in features.values()])
degrees = numpy.array([shapely.geometry.shape(feature["geometry"]) for feature in features.values()])
local = Transformer.from_crs("OGC:CRS84", "+proj=aeqd +lon_0=11.5 +lat_0=52.04 +ellps=WGS84", always_xy=True)
metres = shapely.transform(degrees, local.transform, interleaved=False)

neighbours = [set() for _ in names]
for one, other in shapely.STRtree(degrees).query(degrees, "touches").T:
    neighbours[one].add(other)


def block_of(start):
    block, edge = set(), neighbours[start]
    while edge:
        block |= edge
        edge = set().union(*(neighbours[field] for field in edge)) - block
    return block


def nearest(origins, candidates_of):
    return {names[at]: float(shapely.distance(metres[at], metres[candidates_of(at)]).min()) for at in origins}


def growing(crop):
    return numpy.flatnonzero(crops == crop)


print(
    json.dumps(
        {
            "toFallow": nearest(growing("Potatoes"), lambda _: crops == "Fallow"),
            "toOtherCrop": nearest(growing("Winter wheat"), lambda at: crops != crops[at]),
            "toSameCrop": nearest(growing("Sugar beet"), lambda at: (crops == crops[at]) & (names != names[at])),
            "toEachCrop": {
                crop: nearest(growing("Potatoes"), lambda at, crop=crop: (crops == crop) & (names != names[at]))
                for crop in set(crops)
            },
            "amongWheat": [
                names[at] for at in growing("Winter wheat") if all(crops[n] == "Winter wheat" for n in neighbours[at])
            ],
            "blocks": [f"{names[at]} {names[other]}" for at in growing("Fallow") for other in block_of(at)],
        }
    )
)
