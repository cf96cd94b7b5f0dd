"""For each EPSG:LONGITUDE:LATITUDE, the accuracy that pyproj states for the transformation that it uses there."""

import json
import sys

import pyproj

pyproj.network.set_network_enabled(False)


def accuracy(code, longitude, latitude):
    transformer = pyproj.Transformer.from_crs(int(code), 4326, always_xy=True)
    transformer.transform(*transformer.transform(float(longitude), float(latitude), direction="INVERSE"))
    return transformer.accuracy if transformer.accuracy >= 0 else transformer.get_last_used_operation().accuracy


print(json.dumps([accuracy(*place.split(":")) for place in sys.argv[1:]]))
