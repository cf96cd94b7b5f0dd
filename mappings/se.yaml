# yaml-language-server: $schema=schema.json
# Sweden's parcels (skiften).
collection: se
title: Crop fields of Sweden
license: CC0-1.0
attribution: Jordbruksverket
provider: Jordbruksverket <https://jordbruksverket.se>
identity: land
season: determination:datetime

columns:
  id: { template: "{blockid}_{skiftesbet}" }
  crop:code: grdkod_mar
  # 0 means that no area has been confirmed.
  metrics:area: { from: [faststalld, ansokt_are], nulls: [0], unit: ha }
  determination:datetime: { from: arslager, date: YYYY }
  category: { value: [administrative] }
  admin:country_code: { value: SE }
  block: blockid
