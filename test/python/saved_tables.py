"""Writes the rows of a CSV file as XLSX, with libraries that share no code with Fieldgraph: saved_tables.py CSV FOLDER [WAY]."""

import csv
import datetime
import json
import sys
from pathlib import Path

import openpyxl
import xlsxwriter

NUMBERS = {"area_ha": float, "yield_kg": int, "block": int}


def rows_of(path):
    with open(path, encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file)


def typed(name, text):
    if name in NUMBERS:
        return NUMBERS[name](text)
    if name == "sown":
        return datetime.date.fromisoformat(text)
    return text == "true" if name == "organic" else text


def with_xlsxwriter(source, path, options, dressed=False):
    """A dressed sheet has a title, starts at B3, and shows its codes and ids by number formats."""
    book = xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy", **options})
    if dressed:
        book.add_worksheet("About").write(0, 0, "Made-up fields")
    sheet = book.add_worksheet("Fields")
    top, left = (2, 1) if dressed else (0, 0)
    shown = {"crop_code": "0000", "id": "000", "yield_kg": '#,##0 "kg"', "area_ha": "0.0"} if dressed else {}
    formats = {name: book.add_format({"num_format": pattern}) for name, pattern in shown.items()}
    if dressed:
        sheet.merge_range(0, 1, 0, 4, "Fields of 2024")
    for i, row in enumerate(rows_of(source)):
        if i == 0:
            sheet.write_row(top, left, list(row))
        for j, (name, text) in enumerate(row.items()):
            value = int(text) if dressed and name in ("crop_code", "id") else typed(name, text)
            sheet.write(top + 1 + i, left + j, value, formats.get(name))
    book.close()


def with_openpyxl(source, path, convert, iso_dates=False):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    for i, row in enumerate(rows_of(source)):
        if i == 0:
            book.active.append(list(row))
        book.active.append([convert(name, text) for name, text in row.items()])
    book.save(path)


def as_german_text(name, text):
    if name == "sown":
        return ".".join(reversed(text.split("-")))
    return text.replace(".", ",") if name == "area_ha" else text


WAYS = {
    "shared": lambda source, path: with_xlsxwriter(source, path, {}),
    "inline": lambda source, path: with_xlsxwriter(source, path, {"constant_memory": True}),
    "1904": lambda source, path: with_xlsxwriter(source, path, {"date_1904": True}),
    "dressed": lambda source, path: with_xlsxwriter(source, path, {}, dressed=True),
    "iso-dates": lambda source, path: with_openpyxl(source, path, typed, iso_dates=True),
    "all-text": lambda source, path: with_openpyxl(source, path, as_german_text),
}

paths = {way: str(Path(sys.argv[2]) / f"{way}.xlsx") for way in sys.argv[3:] or WAYS}
for way, path in paths.items():
    WAYS[way](sys.argv[1], path)
print(json.dumps(paths))
