"""Prints what GeoPandas reads from a GeoParquet file, and how the H3 export beside it differs from Python's h3."""

import json
import sys

import geopandas
import h3
import pandas

fields = geopandas.read_parquet(sys.argv[1])
fields = fields[fields.geom_type.str.endswith("Polygon")]
cells = pandas.read_parquet(sys.argv[2], columns=["id", "h10", "h9", "h8", "h0"])
found = cells.groupby("id")["h10"].apply(sorted)


def expected(shape):
    largest = max(getattr(shape, "geoms", [shape]), key=lambda part: part.area)
    centre = type(largest)(largest.exterior).centroid
    return sorted(h3.geo_to_cells(shape, 10)) or [h3.latlng_to_cell(centre.y, centre.x, 10)]


differing = [row.id for row in fields.itertuples() if found[row.id] != expected(row.geometry)]
parents = all((cells.h10.map(lambda c, r=r: h3.cell_to_parent(c, r)) == cells[f"h{r}"]).all() for r in (9, 8, 0))
print(json.dumps({"polygons": len(fields), "crs": str(fields.crs), "differing": differing, "parents": bool(parents)}))
