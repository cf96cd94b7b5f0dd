"""Prints the id and URI of every feature of a collection, as OWSLib reads them by following the "next" links."""

import json
import sys
from urllib.parse import parse_qsl, urlsplit

from owslib.ogcapi.features import Features

url, collection = sys.argv[1:]
api = Features(url)
found = {}
query = {"limit": 500}
while query:
    page = api.collection_items(collection, **query)
    found.update({feature["id"]: feature["properties"]["uri"] for feature in page["features"]})
    query = next((dict(parse_qsl(urlsplit(link["href"]).query)) for link in page["links"] if link["rel"] == "next"), None)
print(json.dumps({"collections": api.feature_collections(), "paths": list(api.api()["paths"]), "found": found}))
