"""Writes made-up fields, Zarr stores and tables into a folder, and prints what xarray and exactextract find in them."""

import datetime
import json
import os
import subprocess
import sys
import warnings
from zoneinfo import ZoneInfo

import geopandas
import numcodecs
import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import rasterio
import shapely
import xarray as xr
import zarr
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource

warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
random = np.random.default_rng(17)
UTM = pyproj.CRS(32630)
WEST, NORTH, WIDTH, HEIGHT = 640_000, 5_790_000, 23, 17
DATES = np.array(["2025-02-28", "2025-03-01T23:59:59", "2025-06-15"], dtype="datetime64[ns]")

shapes = [
    shapely.Point(60, -60).buffer(45).difference(shapely.Point(65, -55).buffer(15)),
    shapely.MultiPolygon([shapely.box(123, -47, 161, -12), shapely.Point(190, -130).buffer(28)]),
    shapely.box(101, -104, 104, -102),
]
placed = [shapely.affinity.translate(shape, WEST, NORTH) for shape in shapes]
fields = geopandas.GeoDataFrame({"id": ["7", "007", "12"]}, geometry=placed, crs=UTM)
fields.to_file("fields.gpkg")
stores = {}


def cube(dtype="float32", x=WEST + 5 + 10.0 * np.arange(WIDTH), y=NORTH - 5 - 10.0 * np.arange(HEIGHT)):
    values = random.uniform(1, 100, (len(DATES), len(y), len(x))).astype(dtype)
    if values.dtype.kind == "f":
        values[:, 2:5, 3:6] = values[2, 8:] = np.nan
    attributes = {"grid_mapping": "spatial_ref", "units": "mm", "long_name": "Made-up rain"}
    coordinates = {"time": DATES, "y": y, "x": x, "spatial_ref": ((), 0, UTM.to_cf())}
    return xr.Dataset({"rain": (("time", "y", "x"), values, attributes)}, coordinates)


def in_degrees(x, y, dtype="float64"):
    data = cube(x=x.astype(dtype), y=y.astype(dtype)).drop_vars("spatial_ref").rename(x="lon", y="lat")
    del data.rain.attrs["grid_mapping"]
    return data


def expect(name, values, box, crs, dates, **more):
    """`values` is by time, from north to south and from west to east."""
    shapes = fields.to_crs(crs)
    means = [exact_extract(NumPyRasterSource(step.astype("float64"), *box), shapes, "mean") for step in values]
    stores[name] = {
        "means": {
            f"{key} {date}": found["properties"]["mean"]
            for date, step in zip(dates, means, strict=True)
            for key, found in zip(fields.id, step, strict=True)
            if not np.isnan(found["properties"]["mean"])
        },
        **more,
    }


def write(name, data, version, rain=(), time=None, crs=UTM, box=None, group=None, path="", options=None, **more):
    encoding = {"rain": {"chunks": (2, 8, 10)[-data.rain.ndim :], **dict(rain)}, **({"time": time} if time else {})}
    data.to_zarr(f"{name}.zarr", zarr_format=version, encoding=encoding, group=group, **more)
    rain = xr.open_zarr(f"{name}.zarr", group=group, chunks=None).rain
    rain = rain.rename({old: new for old, new in [("lon", "x"), ("lat", "y")] if old in rain.dims})
    if "band" in rain.dims:
        rain = rain.isel(band=(options or {}).get("band", 1) - 1)
    rain = rain if "time" in rain.dims else rain.expand_dims("time")
    rain = rain.assign_coords(x=(rain.x + 180) % 360 - 180) if crs == 4326 else rain
    rain = rain.sortby("x").sortby("y", ascending=False).transpose("time", "y", "x")
    dates = [str(date)[:10] for date in rain.time.values]
    box = box or (WEST, NORTH - 10 * HEIGHT, WEST + 10 * WIDTH, NORTH)
    expect(name, rain.values, box, crs, dates, path=f"{name}.zarr{path}", options=options or {})


write("default-2", cube(), 2)
write("default-3", cube(), 3)
write("unconsolidated", cube("float64"), 3, consolidated=False, options={"variable": "rain"})
write("shards", cube(), 3, {"chunks": (1, 4, 5), "shards": (2, 8, 10)})
write("array-in-group", cube(), 3, group="a/b", path="/a/b/rain")
write("group", cube(), 2, group="a")
write("time-last", cube().transpose("x", "y", "time"), 3)
write("south-up", cube().isel(y=slice(None, None, -1), x=slice(None, None, -1)), 2)
write("scalar-time", cube().isel(time=1), 3)
write("one-band", cube().isel(time=0).expand_dims(band=[1]), 2)
write("bands", xr.concat([cube().isel(time=0) for _ in range(3)], "band"), 3, options={"band": 2})
write("half", cube("float16"), 3)
write("long", cube("int64"), 2)
write("float-fill", cube(), 3, {"_FillValue": -9999.9})
write("missing-value", cube(), 2, {"missing_value": -1.0, "_FillValue": None})
for version in (2, 3):
    packing = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 50, "_FillValue": -32768}
    write(f"packed-{version}", cube(), version, packing)
    zeros = cube("uint8")
    zeros.rain.values[:2, :8, :10] = 0
    write(f"zeros-{version}", zeros, version)
for codec in (numcodecs.Zlib(), numcodecs.GZip(), numcodecs.LZ4(), numcodecs.Zstd(), numcodecs.Blosc("zstd", 3, 2)):
    write(codec.codec_id, cube(), 2, {"compressors": [codec]})
write("shuffle", cube(), 2, {"filters": [numcodecs.Shuffle(4)]})
write("delta", cube("int16"), 2, {"filters": [numcodecs.Delta("<i2")]})
write("transpose", cube(), 3, {"filters": [zarr.codecs.TransposeCodec(order=(1, 2, 0))]})
write("big-endian", cube(), 2, {"dtype": ">f4", "compressors": None})
write("checksum", cube(), 3, {"compressors": [zarr.codecs.BloscCodec(), zarr.codecs.Crc32cCodec()]})
write("nanoseconds", cube(), 3, time={"units": "nanoseconds since 1970-01-01", "dtype": "int64"})
for calendar in ("standard", "noleap", "all_leap", "360_day", "julian"):
    counts = {"360_day": 728_700, "noleap": 738_800}.get(calendar, 739_400) * 24 + np.array([0, 47.5, 2400])
    times = ("time", counts, {"units": "hours since 0001-01-01 00:00:0.0", "calendar": calendar})
    write(calendar, cube().assign_coords(time=times), 2)
for version in (2, 3):
    write(f"datetime64-{version}", cube(), version, consolidated=False, options={"variable": "rain"})
    names = {"dimension_names": ["time"]} if version == 3 else {"attributes": {"_ARRAY_DIMENSIONS": ["time"]}}
    zarr.create_array(
        f"datetime64-{version}.zarr", name="time", data=DATES, zarr_format=version, overwrite=True, **names
    )

parameters = cube()
parameters.spatial_ref.attrs.pop("crs_wkt")
write("cf-parameters", parameters, 3)
coded = cube().drop_vars("spatial_ref")
coded.rain.attrs = {"proj:code": "EPSG:32630"}
write("proj-code", coded, 3)
x, y = -0.9525 + 0.0002 * (0.5 + np.arange(40)), 52.244 - 0.0002 * (0.5 + np.arange(20))
write("float-degrees", in_degrees(x, y, "float32"), 2, crs=4326, box=(-0.9525, 52.24, -0.9445, 52.244))
write("past-180", in_degrees(x + 360, y), 3, crs=4326, box=(-0.9525, 52.24, -0.9445, 52.244))
world = in_degrees(np.arange(0, 360, 2.5), np.arange(60, 44, -2.5))
write("0-to-360", world, 2, crs=4326, box=(-181.25, 43.75, 178.75, 61.25))

values = cube().rain.values[:1]
transform = rasterio.Affine(10, 0, WEST, 0, -10, NORTH)
with rasterio.open("gdal.tif", "w", "GTiff", WIDTH, HEIGHT, 1, UTM.to_wkt(), transform, "float32", -9999) as file:
    file.write(np.nan_to_num(values, nan=-9999))
subprocess.run("gdal_translate -q -of Zarr -co BLOCKSIZE=8,8 -co COMPRESS=ZLIB gdal.tif gdal.zarr".split(), check=True)
subprocess.run("gdal_translate -q -of Zarr -co CHUNK_MEMORY_LAYOUT=F gdal.tif gdal-columns.zarr".split(), check=True)
for name in ("gdal", "gdal-columns"):
    box = (WEST, NORTH - 10 * HEIGHT, WEST + 10 * WIDTH, NORTH)
    expect(name, values, box, UTM, ["2025-05-01"], path=f"{name}.zarr", options={"time": "2025-05-01"})

book = openpyxl.Workbook()
book.active.append(["About", "These yields are made up"])
sheet = book.create_sheet("Yields")
days = [datetime.datetime(2025, 5, 1), datetime.datetime(2025, 6, 1), datetime.datetime(2025, 5, 1)]
for row in [["Harvest"], [], ["ID", "Day", "Yield"], [7.0, days[0], 6.38], [None, days[1], 1250], [7, days[2], 0]]:
    sheet.append(row)
sheet.merge_cells("A4:A5")
sheet["A6"].number_format = "000"
book.save("openpyxl.xlsx")
yields = pa.array([6.38, 1250, 0], pa.float32())
for name, zone in [
    ("naive", None),
    ("zoned", ZoneInfo("Pacific/Auckland")),
    ("offset", datetime.timezone(datetime.timedelta(hours=2))),
]:
    times = pa.array([day.replace(tzinfo=zone) for day in days])
    columns = {
        "ID": pa.array(["7", "7", "007"]).dictionary_encode(),
        "Day": times,
        "Yield": yields,
        "geometry": shapely.to_wkb(placed),
    }
    pq.write_table(pa.table(columns), f"{name}.parquet")

print(json.dumps(stores))
