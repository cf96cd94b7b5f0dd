"""Harvests a server with Sickle, and validates its STAC catalogue with PySTAC."""

import json
import sys

import pystac
from sickle import Sickle

base = sys.argv[1]
records = {
    f"{method} {prefix}": [
        record.header.identifier
        for record in Sickle(f"{base}oai", http_method=method).ListRecords(metadataPrefix=prefix)
        if record.metadata
    ]
    for method, prefix in [("GET", "oai_dc"), ("POST", "rdf")]
}
catalogue = pystac.Catalog.from_file(f"{base}stac")
validated = {part.id: part.validate() for part in [catalogue, *catalogue.get_children()]}
print(json.dumps({"records": records, "sets": [s.setSpec for s in Sickle(f"{base}oai").ListSets()], "stac": validated}))
