# yaml-language-server: $schema=schema.json
# Tuscany's parcels (NUTS region ITI1) in the second version of EuroCrops. The file holds its year only in its name.
collection: it_1
title: Crop fields of Tuscany, Italy, from EuroCrops
license: CC-BY-4.0
attribution: European Commission, Joint Research Centre — EuroCropsV2
provider: Joint Research Centre, European Commission <https://data.jrc.ec.europa.eu/dataset/b9fb9e67-78a9-4327-9d59-39a928d812d3>
identity: land

columns:
  id: cropfield
  crop:code: original_code
  metrics:area: { from: area_ha, unit: ha }
  category: { value: [administrative] }
  admin:country_code: { value: IT }
