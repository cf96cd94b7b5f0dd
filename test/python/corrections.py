"""Works out answers to the named queries of the GeoSPARQL Compliance Benchmark from its data, with Shapely and pyproj.

Prints, for each, whether the endpoint's answer is that one and whether one of the benchmark's is.
"""

import json
import re
import sys
from pathlib import Path

import numpy
import pyproj
import rdflib
import shapely
from answers import XSD, ask, read_rows, same_rows
from literals import GEO, read_literal

MY = rdflib.Namespace("http://example.org/ApplicationSchema#")
ELLIPSOID = pyproj.Geod(ellps="WGS84")
# GeoSPARQL 1.1, section 9.
PATTERNS = {
    "ehCovers": "T*TFT*FF*",
    "ehCoveredBy": "TFF*TFT**",
    "ehContains": "T*TFF*FF*",
    "ehDisjoint": "FF*FF****",
    "sfDisjoint": "FF*FF****",
    "rcc8tpp": "TFFTTFTTT",
    "rcc8tppi": "TTTFTTFFT",
    "rcc8ntpp": "TFFTFFTTT",
    "rcc8ntppi": "TTTFFTFFT",
}

folder, endpoint, *names = Path(sys.argv[1]), *sys.argv[2:]
graph = rdflib.Graph().parse(folder / "gsb_dataset/dataset.rdf")
geometries = {s: read_literal(str(o), str(o.datatype)) for s, o in graph.subject_objects(rdflib.URIRef(GEO + "asWKT"))}
# The data makes hasExactGeometry a subproperty of geo:hasDefaultGeometry.
features = {s: geometries[o] for s, o in graph.subject_objects(MY.hasExactGeometry)}
shapes = geometries | features


def holds(relation, a, b):
    if (a, rdflib.URIRef(GEO + relation), b) in graph:
        return True
    if relation == "sfIntersects":
        return shapes[a].intersects(shapes[b])
    return shapes[a].relate_pattern(shapes[b], PATTERNS[relation])


def related(query):
    subject, relation, target = re.search(r"(my:\w|\?f)\s+geo:(\w+)\s+(my:\w|\?f)", query).groups()
    pair = lambda f: [f if term == "?f" else MY[term[3:]] for term in (subject, target)]  # noqa: E731
    return [{"f": (str(f), "uri")} for f in sorted(shapes) if holds(relation, *pair(f))]


def metres(a, b):
    """Measures in a plane that keeps the distances from the middle of `a`."""
    project = pyproj.Proj(proj="aeqd", lon_0=a.centroid.x, lat_0=a.centroid.y, ellps="WGS84")
    return shapely.distance(*shapely.transform(shapely.segmentize([a, b], 0.001), project, interleaved=False))


def nearest_to_c():
    c = features[MY.C]
    near = sorted((metres(c, shape), f) for f, shape in features.items() if f != MY.C and c.distance(shape) < 0.15)
    return [{"f": (str(f), "uri"), "distance": (str(distance), XSD + "double")} for distance, f in near[:3]]


def is_buffer_of_a(rows):
    """Whether the answer covers A, and its outline lies 10 m from A within 2%."""
    a = features[MY.A]
    try:
        buffer = read_literal(*rows[0]["buffer"])
    except ValueError:
        return False
    outline = shapely.points(shapely.get_coordinates(shapely.segmentize(buffer, 0.01)))
    gaps = shapely.get_coordinates(shapely.shortest_line(outline, a)).reshape(-1, 4)
    return len(rows) == 1 and buffer.covers(a) and bool(numpy.allclose(ELLIPSOID.inv(*gaps.T)[2], 10, rtol=0.02))


nearest = nearest_to_c()


def is_right(name, query, rows):
    if name.startswith("r19-2"):
        return is_buffer_of_a(rows)
    return same_rows(rows, nearest if name.startswith("r19-1") else related(query), ordered=True)


verdicts = {}
for name in names:
    query = (folder / f"gsb_queries/query-{name}.rq").read_text()
    answers = [folder / f"gsb_answers/query-{name}.srx", *folder.glob(f"gsb_answers/query-{name}-alternative-*.srx")]
    verdicts[name] = {
        "endpoint": is_right(name, query, ask(endpoint, query)),
        "benchmark": any(is_right(name, query, read_rows(answer.read_bytes())) for answer in answers),
    }
print(json.dumps(verdicts))
