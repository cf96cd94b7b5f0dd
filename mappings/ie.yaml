# yaml-language-server: $schema=schema.json
# Ireland's INSPIRE land use from subsidy applications (GSAA).
collection: ie
title: Crop fields of Ireland
license: CC-BY-4.0
attribution: Ireland Department of Agriculture, Food and the Marine
provider: Department of Agriculture, Food and the Marine
identity: land

columns:
  id: localId
  # The crop has a name, but no code of its own.
  crop:code: specificLandUse_title
  crop:name: { from: specificLandUse_title, language: en }
  determination:datetime: observationDate
  category: { value: [administrative] }
  admin:country_code: { value: IE }
  land_use: { from: hilucsLandUse_href, iri: "{value}", description: The class in INSPIRE's land use classification. }
