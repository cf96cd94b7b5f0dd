"""Prints the id and the first polygon's shell of each row of a GeoParquet file, as PyArrow and Shapely read them."""

import json
import sys

import pyarrow.parquet
import shapely

rows = []
for row in pyarrow.parquet.read_table(sys.argv[1]).to_pylist():
    part = shapely.get_geometry(shapely.from_wkb(row["geometry"]), 0)
    outline = part.exterior if part.geom_type == "Polygon" else part
    rows.append({"id": row["id"], "shell": shapely.get_coordinates(outline).tolist()})
print(json.dumps(rows))
