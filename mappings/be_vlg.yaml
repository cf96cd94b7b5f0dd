# yaml-language-server: $schema=schema.json
# Flanders' agricultural parcels (Landbouwgebruikspercelen). The file does not hold its year.
collection: be_vlg
title: Crop fields of Flanders, Belgium
license: Modellicentie gratis hergebruik 1.0 <https://data.vlaanderen.be/id/licentie/modellicentie-gratis-hergebruik/v1.0>
attribution: "Bron: Dept. LV"
provider: Agentschap Landbouw & Zeevisserij
identity: land

columns:
  id: REF_ID
  crop:code: GWSCOD_H
  crop:name: { from: GWSNAM_H, language: nl }
  metrics:area: { from: GRAF_OPP, unit: ha }
  category: { value: [administrative] }
  admin:country_code: { value: BE }
  admin:subdivision_code: { value: VLG }
  crop_before: { from: GWSNAM_V, language: nl, description: The crop before the main one. }
  crop_after: { from: GWSNAM_N, language: nl, description: The crop after the main one. }
  eco_schemes: { from: ECOREGELING, split: ",", scheme: eco-schemes }
  municipality: PRC_GEM
