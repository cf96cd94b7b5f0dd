"""Runs the GeoSPARQL Compliance Benchmark in a folder against an endpoint. Prints each query's outcome."""

import json
import re
import sys
from pathlib import Path
from urllib.error import HTTPError

from answers import ask, read_rows, same_rows

folder, endpoint = Path(sys.argv[1]), sys.argv[2]
outcomes = []
# weights.csv names r21-1 twice and leaves r21-2 out, so the files are the list.
for path in sorted(folder.glob("gsb_queries/query-r*.rq")):
    query = path.read_text()
    answers = [folder / f"gsb_answers/{path.stem}.srx", *folder.glob(f"gsb_answers/{path.stem}-alternative-*.srx")]
    ordered = bool(re.search(r"ORDER\s+BY", query, re.IGNORECASE))
    outcome = {"name": path.stem.removeprefix("query-"), "passed": False}
    try:
        rows = outcome["answer"] = ask(endpoint, query)
        outcome["passed"] = any(same_rows(rows, read_rows(answer.read_bytes()), ordered) for answer in answers)
    except HTTPError as error:
        outcome["answer"] = f"{error.code} {error.read().decode()}"
    outcomes.append(outcome)
print(json.dumps(outcomes))
