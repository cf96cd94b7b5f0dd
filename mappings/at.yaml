# yaml-language-server: $schema=schema.json
# Austria's INSPIRE parcels (Schläge).
collection: at
title: Crop fields of Austria
license: CC-BY-4.0
provider: Agrarmarkt Austria
identity: land

columns:
  id: GEO_ID
  inspire:id: INSPIRE_ID
  crop:code: SNAR_CODE
  crop:name: { from: SNAR_BEZEICHNUNG, language: de }
  metrics:area: { from: SL_FLAECHE_BRUTTO_HA, unit: ha }
  determination:datetime: GEOM_DATE_CREATED
  category: { value: [administrative] }
  admin:country_code: { value: AT }
