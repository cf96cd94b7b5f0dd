# yaml-language-server: $schema=schema.json
# Denmark's fields (Marker). The business number, CVR, is left out.
collection: dk
title: Crop fields of Denmark
license: CC0-1.0
provider: Danish Agricultural Agency <https://lbst.dk/>
encoding: windows-1252
# An id holds the number of that year's application.
identity: land
season: "{variant}"

columns:
  # A field's number is unique only within an application.
  id: { template: "{Journalnr}_{Marknr}" }
  crop:code: Afgkode
  # The table is model-labelled, and has only some of the codes. An ingest reports the others.
  hcat:code: { from: Afgkode, lookup: { file: dk-hcat.csv, key: code, value: hcat } }
  crop:name: { from: Afgroede, language: da }
  metrics:area: { from: IMK_areal, unit: ha }
  determination:datetime: { value: "{variant}-01-01" }
  category: { value: [administrative] }
  admin:country_code: { value: DK }
  block: { from: Markblok, description: The field block that it lies in. }

# The file holds its year only in its name.
variants: { 2020, 2021, 2022, 2023, 2024, 2025, 2026, 2027, 2028, 2029, 2030 }
