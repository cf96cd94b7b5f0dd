# yaml-language-server: $schema=schema.json
# Finland's crop parcels (kasvulohkot).
collection: fi
title: Crop fields of Finland
license: CC-BY-4.0
attribution: Finnish Food Authority
provider: Finnish Food Authority <https://www.ruokavirasto.fi/>
identity: land
season: determination:datetime

columns:
  id: { template: "{PERUSLOHKOTUNNUS:10}-{LOHKONUMERO}" }
  crop:code: KASVIKOODI
  crop:name: { from: KASVIKOODI_SELITE_FI, language: fi }
  metrics:area: { from: PINTA_ALA, unit: ha }
  determination:datetime: { from: VUOSI, date: YYYY }
  category: { value: [administrative] }
  admin:country_code: { value: FI }
  crop_name_sv: { from: KASVIKOODI_SELITE_SV, language: sv }
  block: { from: PERUSLOHKOTUNNUS, description: The base parcel that it lies in. }
  organic: { from: LUOMUVILJELY, type: boolean }
