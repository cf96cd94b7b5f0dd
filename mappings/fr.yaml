# yaml-language-server: $schema=schema.json
# France's Registre parcellaire graphique.
collection: fr
title: Crop fields of France
license: etalab-2.0
attribution: IGN, Registre parcellaire graphique
provider: IGN <https://geoservices.ign.fr/rpg>
layer: parcelles_graphiques
identity: land

columns:
  id: id_parcel
  crop:code: code_cultu
  # The table is model-labelled, and has only some of the codes. An ingest reports the others.
  hcat:code: { from: code_cultu, lookup: { file: fr-hcat.csv, key: code, value: hcat } }
  metrics:area: { from: surf_parc, unit: ha, nulls: [0] }
  category: { value: [administrative] }
  admin:country_code: { value: FR }
  crop_group: { from: code_group, scheme: crop-groups }
  catch_crop: { from: culture_d1, description: The code of the first catch crop. }
