"""The peer of the raster benchmark.

write FIELDS RASTER           writes a made-up COG of 10 m pixels under the fields, and prints how many it has
measure FIELDS RASTER RESULT  times exactextract by each of its strategies, and saves what it finds
"""

import json
import sys
import time

import geopandas
import numpy
import rasterio
from exactextract import exact_extract
from rasterio.transform import from_origin

STATISTICS = ["mean", "min", "max", "stdev", "sum"]
command, fields, raster = sys.argv[1], geopandas.read_file(sys.argv[2]), sys.argv[3]

if command == "write":
    west, south, east, north = fields.total_bounds // 10 * 10 + [-10, -10, 20, 20]
    height, width = int(north - south) // 10, int(east - west) // 10
    waves = numpy.outer(numpy.sin(numpy.arange(height) / 40), numpy.cos(numpy.arange(width) / 55))
    values = (5000 + 3000 * waves + numpy.random.default_rng(1).integers(0, 500, (height, width))).astype("int16")
    layout = {"driver": "COG", "compress": "deflate", "predictor": 2, "count": 1, "dtype": "int16", "nodata": -9999}
    place = {"crs": fields.crs, "transform": from_origin(west, north, 10, 10), "width": width, "height": height}
    with rasterio.open(raster, "w", **layout, **place) as file:
        file.write(values, 1)
    print(width * height)
else:
    seconds = {}
    for strategy in ["feature-sequential", "raster-sequential"]:
        began = time.perf_counter()
        found = exact_extract(raster, fields, STATISTICS, strategy=strategy, output="pandas")
        seconds[strategy] = time.perf_counter() - began
    with open(sys.argv[4], "w") as file:
        json.dump({"seconds": seconds, "values": dict(zip(fields["id"], found[STATISTICS].values.tolist()))}, file)
