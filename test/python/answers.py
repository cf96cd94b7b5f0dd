"""Asks a SPARQL endpoint, and compares answers as docs/compliance.md describes."""

import math
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener
from xml.etree import ElementTree

from literals import DATATYPES, read_literal

XSD = "http://www.w3.org/2001/XMLSchema#"
NUMBERS = {XSD + name for name in ("integer", "int", "long", "decimal", "float", "double")}
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
# The benchmark gives its numbers to six digits.
TOLERANCE = 1e-5


def read_rows(xml):
    """Each row maps a variable to its text and its kind: a datatype, a language, "uri" or "bnode"."""
    return [
        {binding.get("name"): read_term(binding[0]) for binding in result}
        for result in ElementTree.fromstring(xml).iterfind(".//{*}result")
    ]


def read_term(element):
    kind = element.tag.rpartition("}")[2]
    if kind == "literal":
        kind = element.get("{http://www.w3.org/XML/1998/namespace}lang") or element.get("datatype", XSD + "string")
    return element.text or "", kind


def ask(endpoint, query):
    url = endpoint + ("&" if "?" in endpoint else "?") + urlencode({"query": query})
    request = Request(url, headers={"Accept": "application/sparql-results+xml"})
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        return read_rows(response.read())


def same_term(left, right):
    (a, a_kind), (b, b_kind) = left, right
    if a_kind in NUMBERS and b_kind in NUMBERS:
        return math.isclose(float(a), float(b), rel_tol=TOLERANCE)
    if a_kind == b_kind == XSD + "boolean":
        return BOOLEANS[a] == BOOLEANS[b]
    if a_kind in DATATYPES and b_kind in DATATYPES:
        try:
            first, second = read_literal(*left), read_literal(*right)
        except ValueError:
            return False
        return first.is_valid and second.is_valid and first.equals(second)
    return left == right


def same_row(left, right):
    return left.keys() == right.keys() and all(same_term(left[name], right[name]) for name in left)


def same_rows(actual, expected, ordered):
    if len(actual) != len(expected):
        return False
    if ordered:
        return all(map(same_row, actual, expected))
    unmatched = list(expected)
    for row in actual:
        match = next((other for other in unmatched if same_row(row, other)), None)
        if match is None:
            return False
        unmatched.remove(match)
    return True
