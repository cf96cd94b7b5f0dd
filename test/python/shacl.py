"""Validates a Turtle file against Turtle files of shapes, and prints the number of triples and each violation."""

import json
import sys

import pyshacl
from rdflib import SH, Graph

data = Graph().parse(sys.argv[1], format="turtle")
shapes = Graph()
for path in sys.argv[2:]:
    shapes.parse(path, format="turtle")
# DCAT-AP 3.0.1 names some property shapes that it never defines, which pySHACL refuses.
for shape, named in list(shapes.subject_objects(SH.property)):
    if (named, SH.path, None) not in shapes:
        shapes.remove((shape, SH.property, named))
_, report, _ = pyshacl.validate(data, shacl_graph=shapes)
violations = [
    " ".join(str(report.value(result, part)) for part in (SH.focusNode, SH.resultPath, SH.resultMessage))
    for result in report.objects(None, SH.result)
    if (result, SH.resultSeverity, SH.Violation) in report
]
print(json.dumps({"triples": len(data), "violations": violations}))
