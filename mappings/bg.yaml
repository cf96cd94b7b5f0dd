# yaml-language-server: $schema=schema.json
# Bulgaria's physical blocks. The Bulgarian name of the use is left out, since the file has lost its Cyrillic letters.
collection: bg
title: Field blocks of Bulgaria
license: CC-BY-4.0
# As fiboa's converter names it.
provider: Ministry of Health

columns:
  id: PHBIDENT
  # The use of the land has a name, but no code of its own.
  crop:code: USAGEENG
  crop:name: { from: USAGEENG, language: en }
  metrics:area: { from: AREA, unit: m2 }
  category: { value: [administrative] }
  admin:country_code: { value: BG }
