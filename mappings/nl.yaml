# yaml-language-server: $schema=schema.json
# The Netherlands' crop parcels (BRP). The table's "id" only numbers its rows, so ids are made from the shapes.
collection: nl
title: Crop fields of the Netherlands
license: CC0-1.0
provider: RVO / PDOK <https://www.pdok.nl/>
season: determination:datetime

filter:
  # Ditches, hedges and the like are in the file too.
  - { column: category, not: [Landschapselement] }

columns:
  crop:code: gewascode
  # The table is model-labelled, and has only some of the codes. An ingest reports the others.
  hcat:code: { from: gewascode, lookup: { file: nl-hcat.csv, key: code, value: hcat } }
  crop:name: { from: gewas, language: nl }
  determination:datetime: { from: jaar, date: YYYY }
  category: { value: [administrative] }
  admin:country_code: { value: NL }
  land_use: { from: category, scheme: land-use }
