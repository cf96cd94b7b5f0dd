# yaml-language-server: $schema=schema.json
# Brandenburg's parcels from subsidy applications. No column tells them apart, so ids are made from the shapes.
collection: de_bb
title: Crop fields of Brandenburg, Germany
license: DL-DE-BY-2.0
provider: Land Brandenburg
encoding: windows-1252

columns:
  flik: ref_ident
  crop:code: code
  crop:name: { from: code_bez, language: de }
  metrics:area: { from: groesse, unit: ha }
  determination:datetime: guelt_von
  category: { value: [administrative] }
  admin:country_code: { value: DE }
  admin:subdivision_code: { value: BB }
  year: { from: antragjahr, type: int16 }
  valid_until: { from: guelt_bis, nulls: [2100-12-31] }
