# yaml-language-server: $schema=schema.json
# Smallholder fields in India, drawn for research. No column tells them apart, so ids are made from the shapes.
collection: india_10k
title: Smallholder fields of India
license: CC-BY-4.0
attribution: https://doi.org/10.5281/zenodo.7315090
provider: Zenodo <https://zenodo.org>

columns:
  metrics:area: { from: area, unit: m2 }
  admin:country_code: { value: IN }
  sample: sample
