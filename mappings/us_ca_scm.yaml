# yaml-language-server: $schema=schema.json
# California's statewide crop mapping.
collection: us_ca_scm
title: Crop fields of California, United States
license: CC0-1.0
nulls: ["*", "**", "****"]
identity: land

columns:
  id: UniqueID
  crop:code: MAIN_CROP
  metrics:area: { from: ACRES, unit: acre }
  admin:country_code: { value: US }
  admin:subdivision_code: { value: CA }
  crop_class: { from: MAIN_CROP, extract: "^[A-Z]+", scheme: crop-classes }
  county: COUNTY
  planted: { from: YR_PLANTED, nulls: [0], description: The year in which a perennial crop was planted. }
