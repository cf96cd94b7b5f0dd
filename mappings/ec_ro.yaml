# yaml-language-server: $schema=schema.json
# Land cover along Romania's border with Bulgaria, as EuroCrops publishes it. No column tells the rows apart.
collection: ec_ro
title: Farmland along the border of Romania and Bulgaria, from EuroCrops
license: CC-BY-SA-4.0
provider: Ministry of Regional Development and Public Administration <http://spatial.mdrap.ro>

filter:
  # Woods, water and towns are in the file too. These classes of HCAT are arable crops, grassland and permanent crops.
  - { column: EC_hcat_c, matches: "^330[1-3]" }

columns:
  crop:code: LC_MAPCODE
  crop:name: { from: LC_CLASS_N, language: ro }
  crop:name_en: LC_CLASS_E
  hcat:code: EC_hcat_c
  hcat:name: EC_hcat_n
  hcat:name_en: EC_trans_n
  # In spite of its name.
  metrics:area: { from: AREA_HA, unit: m2 }
  admin:country_code: COUNTRYCOD
