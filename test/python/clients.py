"""Uses a server through rdflib and SPARQLWrapper with their defaults, and prints what they got."""

import json
import sys

from rdflib import Graph
from rdflib.compare import isomorphic
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import CSV, JSON, JSONLD, POST, TURTLE, SPARQLWrapper

base, field = sys.argv[1:]
endpoint = base + "sparql"
select = f"SELECT ?f {{ ?f a <{base}def/field#Field> }}"
construct = f"CONSTRUCT WHERE {{ <{field}> ?p ?o }}"


def wrapped(query, returns=None, method=None):
    client = SPARQLWrapper(endpoint)
    client.setQuery(query)
    if returns:
        client.setReturnFormat(returns)
    if method:
        client.setMethod(method)
    return client.queryAndConvert()


graph = Graph().parse(field)
formats = ("turtle", "nt", "xml", "json-ld")
print(
    json.dumps(
        {
            "triples": len(graph),
            "sameGraph": [isomorphic(graph, Graph().parse(field, format=name)) for name in formats],
            "rows": [
                len(list(SPARQLStore(endpoint).query(select))),
                len(wrapped(select).getElementsByTagName("result")),
                len(wrapped(select, JSON)["results"]["bindings"]),
                len(wrapped(select, JSON, POST)["results"]["bindings"]),
                len(wrapped(select, CSV).splitlines()) - 1,
            ],
            "constructed": [
                len(wrapped(construct)),
                len(wrapped(construct, JSONLD)),
                len(Graph().parse(data=wrapped(construct, TURTLE), format="turtle")),
            ],
        }
    )
)
