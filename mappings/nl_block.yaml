# yaml-language-server: $schema=schema.json
# The Netherlands' reference parcels. No column tells them apart, so ids are made from the shapes.
collection: nl_block
title: Field blocks of the Netherlands
license: CC0-1.0
provider: RVO / PDOK <https://www.pdok.nl/introductie/-/article/referentiepercelen>

filter:
  # Water and the like are in the file too.
  - { column: type, is: Landbouwgrond }

columns:
  category: { value: [administrative] }
  admin:country_code: { value: NL }
  drawn_from: { from: versiebron, language: nl, description: What the boundary was taken from. }
