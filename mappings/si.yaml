# yaml-language-server: $schema=schema.json
# Slovenia's crop parcels (KMRS).
collection: si
title: Crop fields of Slovenia
license: Javno dostopni podatki <https://rkg.gov.si/vstop/>
provider: Ministrstvo za kmetijstvo, gozdarstvo in prehrano
identity: land

columns:
  id: ID
  crop:code: SIFRA_KMRS
  crop:name: { from: RASTLINA, language: sl }
  crop:name_en: CROP_LAT_E
  metrics:area: { from: AREA, unit: m2 }
  category: { value: [administrative] }
  admin:country_code: { value: SI }
  block: { from: GERK_PID, type: int64 }
