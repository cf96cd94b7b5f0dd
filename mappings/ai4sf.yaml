# yaml-language-server: $schema=schema.json
# AI4SmallFarms' reference fields. "id" numbers the tile, so the fields' ids are made from the shapes.
collection: ai4sf
title: Smallholder fields of Vietnam and Cambodia, from AI4SmallFarms
license: CC-BY-4.0
attribution: >-
  Persello, C., Grift, J., Fan, X., Paris, C., Hansch, R., Koeva, M., & Nelson, A. (2023). AI4SmallFarms: A Dataset for
  Crop Field Delineation in Southeast Asian Smallholder Farms. IEEE Geoscience and Remote Sensing Letters, 20, 1-5.
  Article 2505705. https://doi.org/10.1109/LGRS.2023.3323095
provider: DATA Archiving and Networked Services (DANS) <https://research.tudelft.nl/en/publications/ai4smallfarms-a-dataset-for-crop-field-delineation-in-southeast-a>

columns:
  admin:country_code: { from: country, map: { vietnam: VN, cambodia: KH } }
  tile: { from: id, description: The number of the tile that it was drawn in. }
