# yaml-language-server: $schema=schema.json
# The field blocks of Schleswig-Holstein.
collection: de_sh
title: Field blocks of Schleswig-Holstein, Germany
license: DL-DE-ZERO-2.0
provider: Land Schleswig-Holstein

columns:
  id: FLIK
  flik: FLIK
  # A block has no one crop, so its main use stands for that.
  crop:code: HBN
  crop:name: { from: HBN, language: de }
  metrics:area: { from: Flaeche, unit: ha }
  determination:datetime: { from: fachguelti, date: DD.MM.YYYY }
  category: { value: [administrative] }
  admin:country_code: { value: DE }
  admin:subdivision_code: { value: SH }
  land_use: { from: HBN, scheme: land-use, description: The main use of the land. }
