"""Prints the errors that fiboa's own validator finds in each file. Its schemas are read from the outside data."""

import json
import sys
from pathlib import Path

import fiboa_cli  # noqa: F401 (it registers fiboa with Vecorel's tools)
import pystac.validation
from fiboa_cli.validate import ValidateData
from referencing.jsonschema import DRAFT7
from vecorel_cli.validate_schema import ValidateSchema
from vecorel_cli.vecorel.util import file_cache, load_file

root = Path(sys.argv[1]) / "data"
schemas = {
    "https://vecorel.org/specification/v0.1.0/schema.yaml": "vecorel-v0.1.0/core",
    "https://fiboa.org/specification/v0.3.0/schema.yaml": "fiboa-v0.3.0/core",
    "https://fiboa.org/crop-extension/v0.2.0/schema.yaml": "extensions/fiboa-crop-extension/v0.2.0",
    "https://fiboa.org/flik-extension/v0.2.0/schema.yaml": "extensions/fiboa-flik-extension/v0.2.0",
    "https://fiboa.org/hcat-extension/v0.3.0/schema.yaml": "extensions/fiboa-hcat-extension/v0.3.0",
    "https://vecorel.org/administrative-division-extension/v0.1.0/schema.yaml": (
        "extensions/vecorel-administrative-division-extension/v0.1.0"
    ),
}
mapped = {url: root / "fiboa" / folder / "schema/schema.yaml" for url, folder in schemas.items()}
# It has no option for these.
for url, path in {
    "https://geoparquet.org/releases/v1.1.0/schema.json": "formats/geoparquet/v1.1.0/format-specs/schema.json",
    "https://vecorel.org/sdl/v0.2.0/schema.json": "fiboa/sdl-v0.2.0/schema/schema.json",
    "https://vecorel.org/specification/v0.1.0/geojson/datatypes.json": (
        "fiboa/vecorel-v0.1.0/geojson/schema/datatypes.json"
    ),
}.items():
    file_cache[url] = load_file(root / path)


def geojson_schema(url):
    """PySTAC has copies of geojson.org's schemas, but for the one of a list of features."""
    name = url.removeprefix("https://geojson.org/schema/")
    if name == "FeatureCollection.json":
        features = {"type": "array", "items": {"$ref": "https://geojson.org/schema/Feature.json"}}
        return DRAFT7.create_resource({"required": ["type", "features"], "properties": {"features": features}})
    return DRAFT7.create_resource(load_file(Path(pystac.validation.__file__).parent / "jsonschemas/geojson" / name))


ValidateSchema.retrieve_remote_schema = staticmethod(geojson_schema)
results = {file: ValidateData().validate(file, num=None, schema_map=mapped) for file in sys.argv[2:]}
print(json.dumps({file: [str(error)[:300] for error in result.errors] for file, result in results.items()}))
