# yaml-language-server: $schema=schema.json
# Austria's INSPIRE reference parcels (Referenzen).
collection: at_block
title: Field blocks of Austria
license: CC-BY-4.0
provider: Agrarmarkt Austria <https://geometadatensuche.inspire.gv.at/metadatensuche/inspire/api/records/9db8a0c3-e92a-4df4-9d55-8210e326a7ed>
identity: land

columns:
  id: RFL_ID
  inspire:id: INSPIRE_ID
  metrics:area: { from: BRUTTOFLAECHE_HA, unit: ha }
  determination:datetime: GEO_DATERF
  category: { value: [administrative] }
  admin:country_code: { value: AT }
  block_type: { from: REF_ART, scheme: block-types }
  block_type_name: { from: REF_ART_BEZEICHNUNG, language: de }
