# yaml-language-server: $schema=schema.json
# Latvia's parcels as EuroCrops publishes them.
collection: ec_lv
title: Crop fields of Latvia, from EuroCrops
license: CC-BY-SA-4.0
attribution: Lauku atbalsta dienests
provider: Lauku atbalsta dienests <https://www.lad.gov.lv/lv/lauku-registra-dati>
identity: land

columns:
  id: OBJECTID
  crop:code: PRODUCT_CO
  crop:name: { from: PRODUCT_DE, language: lv }
  hcat:code: EC_hcat_c
  hcat:name: EC_hcat_n
  hcat:name_en: EC_trans_n
  metrics:area: { from: SHAPE.AREA, unit: m2 }
  metrics:perimeter: { from: SHAPE.LEN, unit: m }
  determination:datetime: DATA_CHANG
  admin:country_code: { value: LV }
  parcel: PARCEL_ID
  declared_area: { from: AREA_DECLA, unit: ha, description: "The area in the application, in square metres." }
  aid: { from: AID_FORMS, split: ",", scheme: aid }
