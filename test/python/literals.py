"""Reads GeoSPARQL's WKT and GML literals into Shapely, as longitude and latitude."""

import re
from xml.etree import ElementTree

import shapely

GEO = "http://www.opengis.net/ont/geosparql#"
DATATYPES = (GEO + "wktLiteral", GEO + "gmlLiteral")
LATITUDE_FIRST = "http://www.opengis.net/def/crs/EPSG/0/4326"
LONGITUDE_FIRST = (None, "http://www.opengis.net/def/crs/OGC/1.3/CRS84", "EPSG:4326")


def read_literal(text, datatype):
    """Raises ValueError if the literal is not well formed."""
    text = text.strip()
    if not text:
        return shapely.GeometryCollection()
    try:
        if datatype == GEO + "gmlLiteral":
            root = ElementTree.fromstring(text)
            crs, geometry = root.get("srsName"), read_gml(root)
        else:
            crs, wkt = re.fullmatch(r"(?:<([^>]*)>)?\s*(.*)", text, re.DOTALL).groups()
            geometry = shapely.from_wkt(wkt)
    except (ElementTree.ParseError, shapely.errors.GEOSException) as error:
        raise ValueError(text) from error
    if crs == LATITUDE_FIRST:
        return shapely.transform(geometry, lambda positions: positions[:, ::-1])
    if crs not in LONGITUDE_FIRST:
        raise ValueError(crs)
    return geometry


def name_of(element):
    return element.tag.rpartition("}")[2]


def positions_in(element):
    numbers = [float(number) for number in re.findall(r"[^\s,]+", " ".join(element.itertext()))]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def read_gml(element):
    name = name_of(element)
    if name.startswith("Multi"):
        return shapely.union_all([read_gml(part) for member in element for part in member])
    positions = positions_in(element)
    if not positions:
        return shapely.GeometryCollection()
    if name == "Point":
        return shapely.Point(positions[0])
    if name in ("LineString", "LinearRing", "Curve"):
        return shapely.LineString(positions)
    if name == "Envelope":
        return shapely.box(*positions[0], *positions[1])
    if name == "Polygon":
        shell, *holes = (positions_in(ring) for ring in element)
        return shapely.Polygon(shell, holes)
    raise ValueError(name)
