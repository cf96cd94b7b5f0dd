# yaml-language-server: $schema=schema.json
# Croatia's parcels (ARKOD). The file does not hold its year. "jpaid" seems to number the holders, and is left out,
# as are the names that they give their fields.
collection: hr
title: Agricultural parcels of Croatia
license: Prostorni podaci i servisi <https://www.apprrr.hr/prostorni-podaci-servisi/>
attribution: copyright © 2024. Agencija za plaćanja u poljoprivredi, ribarstvu i ruralnom razvoju
provider: Agencija za plaćanja u poljoprivredi, ribarstvu i ruralnom razvoju <https://www.apprrr.hr/prostorni-podaci-servisi/>

columns:
  # The table's own "id" may only number its rows, so ids are made from the shapes.
  crop:code: land_use_id
  metrics:area: { from: area, unit: m2 }
  metrics:perimeter: { from: perim, unit: m }
  category: { value: [administrative] }
  admin:country_code: { value: HR }
  slope: slope
  elevation: z_avg
  eligibility: eligibility_coef
