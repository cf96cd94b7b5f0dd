"""Makes up five years of fields from a seed, and works out from their shapes alone what follows from the rules.

Two fields are the same land if at least 90% of each lies in the other. A field's crop in a season is the one whose
fields together cover most of it, if that is at least 5%. Each row has a tag of its own, by which the answers name it.
"""

import itertools
import json
import random
import sys
from collections import Counter, defaultdict

import shapely
from shapely import affinity, box

YEARS = range(2020, 2025)
SAME, LEAST = 0.9, 0.05
CROPS = {"110": 3301010101, "170": 3301010600, "410": 3302000000, "620": 3301030000, "999": None}

chance = random.Random(int(sys.argv[1]))


def strips(*cuts):
    """The parts of a plot of 200 by 100 m between shares of its length."""
    return [box(200 * a, 0, 200 * b, 100) for a, b in itertools.pairwise(cuts)]


def changing(*states):
    """The states in turn, each for a year or more."""
    starts = sorted(chance.sample(range(1, len(YEARS)), len(states) - 1))
    return [states[sum(start <= year for start in starts)] for year in range(len(YEARS))]


def cut():
    return chance.uniform(0.25, 0.45)


WHOLE = strips(0, 1)
POND = [WHOLE[0].difference(box(60, 20, 140, 80))]
TWO_PARTS = [shapely.MultiPolygon(strips(0, 0.4) + strips(0.7, 1))]

# Each gives a plot's fields in each year.
STORIES = {
    "unchanged": lambda: changing(strips(0, cut(), 1)),
    "redrawn": lambda: [strips(0, chance.uniform(0.93, 1)) for _ in YEARS],
    "cut back to just over the limit": lambda: changing(WHOLE, strips(0, 0.91)),
    "cut back to just under the limit": lambda: changing(WHOLE, strips(0, 0.89)),
    "grown": lambda: changing(strips(0, 0.7), WHOLE),
    "border moved": lambda: changing(strips(0, 0.3, 1), strips(0, 0.55, 1)),
    "split": lambda: changing(WHOLE, strips(0, cut(), 1)),
    "split in three": lambda: changing(WHOLE, strips(0, 0.2, 0.55, 1)),
    "split twice": lambda: changing(WHOLE, strips(0, 0.4, 1), strips(0, 0.4, 0.75, 1)),
    "corner sold": lambda: changing(WHOLE, strips(0, 0.93, 1)),
    "merged": lambda: changing(strips(0, cut(), 1), WHOLE),
    "three merged": lambda: changing(strips(0, 0.42, 0.72, 1), WHOLE),
    "split and merged again": lambda: changing(WHOLE, strips(0, cut(), 1), WHOLE),
    "merged and split again": lambda: changing(strips(0, 0.35, 1), WHOLE, strips(0, 0.35, 1)),
    "gap": lambda: changing(WHOLE, [], WHOLE),
    "gap, and redrawn": lambda: changing(WHOLE, [], strips(0, 0.95)),
    "gap, and split": lambda: changing(WHOLE, [], strips(0, cut(), 1)),
    "new": lambda: changing([], WHOLE),
    "given up": lambda: changing(WHOLE, []),
    "there for a while": lambda: changing([], WHOLE, []),
    "new beside a sliver of the old": lambda: changing(strips(0, 0.515), strips(0.5, 1)),
    "new over an edge of the old": lambda: changing(strips(0, 0.54), strips(0.5, 1)),
    "a hole": lambda: changing(POND),
    "a hole filled by another": lambda: changing(POND, [*POND, box(62, 22, 138, 78)]),
    "a hole dug": lambda: changing(WHOLE, POND),
    "two parts": lambda: changing(TWO_PARTS),
    "two parts parted": lambda: changing(TWO_PARTS, list(TWO_PARTS[0].geoms)),
    "another between two parts": lambda: changing(TWO_PARTS, TWO_PARTS + strips(0.41, 0.69)),
}


def rows():
    """Each plot is turned its own way, and each year's survey is off by some centimetres."""
    for plot, story in enumerate([*STORIES] * 3):
        angle = chance.uniform(0, 360)
        for year, shapes in zip(YEARS, STORIES[story]()):
            x, y = 300 * (plot % 10) + chance.uniform(-0.05, 0.05), 300 * (plot // 10) + chance.uniform(-0.05, 0.05)
            crops = [chance.choice([*CROPS]) for _ in shapes]
            if len(shapes) == 3 and chance.random() < 0.6:
                # Two smaller fields of one crop outweigh the largest.
                crops[2] = crops[1]
            for part, (shape, crop) in enumerate(zip(shapes, crops)):
                placed = affinity.translate(affinity.rotate(shape, angle, origin=(100, 50)), x, y)
                degrees = shapely.transform(placed, lambda xy: (xy / [68_500, 111_270] + [5.5, 52]).round(9))
                yield {"tag": f"{year} {plot}.{part} {story}", "year": year, "shape": degrees, "crop": crop}


fields = list(rows())
by_year = {year: [field for field in fields if field["year"] == year] for year in YEARS}
for own in by_year.values():
    # Every year hands out the same numbers anew. A few stay, so that not all kept fields are renumbered.
    numbers = list(range(1, len(own) + 1))
    numbers[4:] = chance.sample(numbers[4:], len(own) - 4)
    for field, number in zip(own, numbers):
        field["id"] = str(number)

# How much of each field lies in each other one that it meets, itself included.
shapes = [field["shape"] for field in fields]
for field in fields:
    field["in"] = {}
for one, other in shapely.STRtree(shapes).query(shapes, "intersects").T:
    share = shapes[one].intersection(shapes[other]).area / shapes[one].area
    assert min(abs(share - SAME), abs(share - LEAST)) > 0.002, "a share is too near a limit to judge"
    fields[one]["in"][fields[other]["tag"]] = share
tagged = {field["tag"]: field for field in fields}


def share(part, whole):
    return part["in"].get(whole["tag"], 0)


# A land is named by the tag of its first field.
for field in fields:
    field["same"] = sorted(tag for tag in field["in"] if min(field["in"][tag], share(tagged[tag], field)) >= SAME)
    field["land"] = field["same"][0]
assert all(tagged[tag]["same"] == field["same"] for field in fields for tag in field["same"]), "a land is in doubt"


def rotation(field):
    for year in YEARS:
        covered = defaultdict(float)
        for tag, part in field["in"].items():
            if tagged[tag]["year"] == year:
                covered[tagged[tag]["crop"]] += part
        ranked = sorted(covered.items(), key=lambda item: -item[1])
        if ranked and ranked[0][1] >= LEAST:
            assert len(ranked) == 1 or ranked[0][1] - ranked[1][1] > 0.002, "two crops tie"
            yield {"season": year, "crop": ranked[0][0], "hcat": CROPS[ranked[0][0]], "share": min(1, ranked[0][1])}


def step(earlier, later):
    """A land that has gone must be replaced by one that has come if most of one lies in the other. At 5% it may be."""
    before, after = ({field["land"]: field for field in by_year[year]} for year in (earlier, later))
    gone = [field for land, field in before.items() if land not in after]
    come = [field for land, field in after.items() if land not in before]
    pairs = [(old, new) for old in gone for new in come if max(share(old, new), share(new, old)) >= LEAST]

    def in_groups(end, linked):
        """The sizes of the groups of pairs that have the same field at one end."""
        return [size for size in Counter(pair[end]["tag"] for pair in linked).values() if size > 1]

    parts = [(old, new) for old, new in pairs if share(new, old) >= SAME]
    members = [(old, new) for old, new in pairs if share(old, new) >= SAME]
    return {
        "from": earlier,
        "to": later,
        "kept": len(before) - len(gone),
        "renumbered": sum(before[land]["id"] != field["id"] for land, field in after.items() if land in before),
        "retired": len(gone),
        "split": len(in_groups(0, parts)),
        "merged": sum(in_groups(1, members)),
        "come": [new["land"] for new in come],
        "successions": [
            [old["land"], new["land"], max(share(old, new), share(new, old)) > 0.5] for old, new in pairs
        ],
    }


def feature(field):
    properties = {"tag": field["tag"], "crop:code": field["crop"], "hcat:code": CROPS[field["crop"]]}
    geometry = shapely.geometry.mapping(field["shape"])
    return {"type": "Feature", "id": field["id"], "properties": properties, "geometry": geometry}


answers = {
    "features": {year: [feature(field) for field in own] for year, own in by_year.items()},
    "lands": {field["tag"]: field["land"] for field in fields},
    "steps": [step(*pair) for pair in itertools.pairwise(YEARS)],
    "rotations": {field["land"]: list(rotation(field)) for field in by_year[YEARS[-1]]},
}
print(json.dumps(answers))
