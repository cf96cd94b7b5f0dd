"""Writes made-up rasters over real boundaries in many layouts, and prints what exactextract finds in them.

Arguments: a folder to write to, and the files of the Austrian and the Belgian boundaries.
"""

import json
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy
import rasterio
import shapely
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource
from rasterio.transform import Affine

folder = Path(sys.argv[1])
random = numpy.random.default_rng(1)
OPERATIONS = ["mean", "min", "max", "stdev", "sum", "count", "majority"]
cases = []


def boundaries(slug, path):
    """The samples have holes and no several parts, so the last twenty are joined in pairs."""
    source = geopandas.read_file(path)
    shapes = list(source.geometry.force_2d())
    shapes[80:] = [shapely.union(a, b) for a, b in zip(shapes[80:90], shapes[90:])]
    assert sum(shapely.get_num_geometries(shapes) > 1) > 3
    assert sum(shapely.get_num_interior_rings(shapely.get_parts(shapes)) > 0) > 3
    fields = geopandas.GeoDataFrame({"id": [str(n) for n in range(len(shapes))]}, geometry=shapes, crs=source.crs)
    fields.to_file(folder / f"{slug}.gpkg")
    return slug, fields


def grid(fields, pixels):
    west, south, east, north = fields.total_bounds
    size = max(east - west, north - south) / pixels
    shape = (int((north - south) / size) + 3, int((east - west) / size) + 3)
    return Affine(size, 0, west - 1.3 * size, 0, -size, north + 1.3 * size), shape


def noise(shape, low, high, dtype):
    return (low + random.random(shape) * (high - low)).astype(dtype)


def write(name, values, transform, crs, mask=None, **options):
    values = values.reshape(-1, *values.shape[-2:])
    count, height, width = values.shape
    size = {"width": width, "height": height, "count": count, "dtype": values.dtype}
    with rasterio.open(
        folder / name, "w", **({"driver": "GTiff"} | options), **size, crs=crs, transform=transform
    ) as file:
        file.write(values)
        if mask is not None:
            file.write_mask(mask)
    return name


def translate(source, name, arguments):
    subprocess.run(["gdal_translate", "-q", *arguments.split(), source, name], cwd=folder, check=True)
    return name


def expect(name, collection, files, reference=None, tolerance=1e-5, **options):
    """GDAL reads the pixels. exactextract knows only north-up grids, so it gets the fields in pixels."""
    slug, fields = collection
    with rasterio.open(folder / (reference or files[0])) as file:
        band = options.get("band", 1)
        values = file.read(band, masked=True).astype("float64") * file.scales[band - 1] + file.offsets[band - 1]
        back = Affine(1, 0, 0, 0, -1, file.height) * ~file.transform
        shapes = fields.to_crs(file.crs).affine_transform(back.to_shapely())
        raster = NumPyRasterSource(values.filled(numpy.nan), 0, 0, file.width, file.height)
    features = [{"type": "Feature", "properties": {}, "geometry": shape.__geo_interface__} for shape in shapes]
    found = [feature["properties"] for feature in exact_extract(raster, features, OPERATIONS)]
    expected = {
        id: row | {"coverage": row["count"] / area}
        for id, row, area in zip(fields.id, found, shapes.area)
        if row["count"] > 0
    }
    cases.append(
        {"name": name, "slug": slug, "files": files, "options": options, "tolerance": tolerance, "expected": expected}
    )


at, be = boundaries("at", sys.argv[2]), boundaries("be", sys.argv[3])
crs = at[1].crs
transform, shape = grid(at[1], 600)
floats = noise(shape, 0.1, 0.9, "float32")
floats[random.random(shape) < 0.1] = numpy.nan
whole = noise(shape, 1, 10000, "int16")
whole[random.random(shape) < 0.1] = -9999
colours = noise((4, *shape), 0, 256, "uint8")
colours[3] = numpy.where(random.random(shape) < 0.2, 0, 255)


def case(name, values, options=None, **layout):
    expect(name, at, [write(f"{len(cases)}.tif", values, transform, crs, **layout)], **(options or {}))
    return cases[-1]["files"][0]


def translated(name, source, arguments, **options):
    expect(name, at, [translate(source, f"{len(cases)}.tif", arguments)], **options)


plain = case("uncompressed strips with nodata", whole, nodata=-9999)
real = case("DEFLATE tiles of floats with NaN and predictor 3", floats, tiled=True, compress="deflate", predictor=3)
case("a COG with overviews", whole, nodata=-9999, driver="COG", blocksize=128)
case(
    "big-endian BigTIFF, LZW and predictor 2",
    whole,
    nodata=-9999,
    bigtiff="yes",
    endianness="big",
    compress="lzw",
    predictor=2,
)
case(
    "big-endian doubles with ZSTD and predictor 3",
    floats.astype("float64"),
    endianness="big",
    compress="zstd",
    predictor=3,
)
case("one strip of PackBits", abs(whole) // 3000, compress="packbits", blockysize=shape[0])
case("LERC with NaN", floats, compress="lerc", tiled=True)
case("LERC with ZSTD, in three bands", colours[:3], {"band": 2}, compress="lerc_zstd")
case("LERC with DEFLATE and alpha", colours, compress="lerc_deflate", photometric="rgb", alpha="yes")
for dtype, low, high in [
    ("int8", 1, 127),
    ("uint16", 0, 65535),
    ("int32", -2e9, -1),
    ("uint32", 0, 4e9),
    ("int64", -1e15, 0),
    ("uint64", 0, 1e19),
]:
    case(f"{dtype} with predictor 2", noise(shape, low, high, dtype), compress="deflate", predictor=2, zlevel=1)
case("floats of 16 bits", floats, nbits=16)
for bits in [1, 4, 12]:
    case(f"{bits} bits", noise(shape, 0, 2**bits, "uint16" if bits > 8 else "uint8"), nbits=bits)
case("the least float as nodata", numpy.nan_to_num(floats, nan=-3.4028235e38), nodata=-3.4028234663852886e38)
case("bands by pixel, with alpha", colours, {"band": 3}, photometric="rgb", alpha="yes", compress="lzw", predictor=2)
case("bands one after another", colours[:3], {"band": 2}, interleave="band", tiled=True)
case("an internal mask", colours[0], mask=colours[3], compress="deflate")
with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False):
    case("a mask beside the file", colours[0], mask=colours[3])
case(
    "a sparse file",
    numpy.where(numpy.arange(shape[0])[:, None] < 320, -9999, whole),
    nodata=-9999,
    tiled=True,
    sparse_ok=True,
)
case("classes", noise(shape, 1, 5, "uint8"), {"classes": True})
slope = (numpy.indices(shape).sum(axis=0) // 8 + numpy.array([40, 60, 90])[:, None, None]).astype("uint8")
case(
    "JPEG in YCbCr, roughly",
    slope,
    {"tolerance": 0.03, "stat": ["mean"]},
    compress="jpeg",
    photometric="ycbcr",
    tiled=True,
)

translated("GDAL's COG with a scale and an offset", plain, "-of COG -a_scale 0.0001 -a_offset 0.2")
translated("GDAL's PixelIsPoint", real, "-mo AREA_OR_POINT=Point -co COMPRESS=ZSTD")
translated("a world file and an .aux.xml", plain, "-co PROFILE=BASELINE -co TFW=YES -a_scale 2")
translated("a part that cuts fields", real, f"-srcwin 0 0 {shape[1] // 2} {shape[0] // 2}")
translated("pixels larger than the fields", real, "-outsize 2% 2%")
flipped = transform * Affine(1, 0, 0, 0, -1, shape[0])
expect("south up", at, [write("south.tif", floats, flipped, crs)])
turned = transform * Affine.rotation(20, (shape[1] / 2, shape[0] / 2))
expect("a rotated grid", at, [write("turned.tif", floats, turned, crs)])

# The second file has all, and the first one tile of it with gaps.
full = noise(shape, 1, 100, "float32")
write("full.tif", full, transform, crs)
gappy = write("gappy.tif", numpy.where(numpy.isnan(floats), numpy.nan, full)[:400], transform, crs)
half = shape[1] // 2
west, east = (
    write("west.tif", full[:, :half], transform, crs),
    write("east.tif", full[:, half:], transform * Affine.translation(half, 0), crs),
)
expect("a mosaic with a seam, an overlap and gaps", at, [gappy, west, east], "full.tif")

for name, other in {
    "UTM": "EPSG:32633",
    "degrees": "EPSG:4326",
    "MODIS sinusoidal": "+proj=sinu +R=6371007.181 +units=m",
    "Homolosine": "+proj=igh +datum=WGS84 +units=m",
}.items():
    # PROJ shifts no datum on the way to a bare sphere. Outside their own CRS, fields keep a rounding of 0.1 mm.
    moved = at[1].to_crs(4326).to_crs(other)
    place, size = grid(moved, 500)
    path = write(f"{name}.tif", noise(size, 1, 2, "float32"), place, other)
    expect(f"a raster in {name}", ("at", moved), [path], tolerance=5e-5)

place, size = grid(be[1], 4000)
tall = write(
    "tall.tif", noise(size, 1, 9, "uint8").astype("float32"), place, be[1].crs, compress="lzw", blockysize=size[0]
)
expect("one strip of 20 MB, with another datum", be, [tall])
print(json.dumps(cases))
