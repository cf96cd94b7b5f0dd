# yaml-language-server: $schema=schema.json
# The fields that CIRAD has surveyed at JECAM's sites in the tropics.
collection: jecam
title: Surveyed fields of the JECAM sites
license: CC-BY-4.0
attribution: JECAM SIRAD, https://doi.org/10.18167/DVN1/P7OLAP
provider: IEEE GRSS <http://www.grss-ieee.org/community/technical-committees/data-fusion/>

columns:
  id: Id
  # The crop has a name, but no code of its own.
  crop:code: CropType1
  crop:name: { from: CropType1, language: en }
  metrics:area: { from: Area_ha, unit: ha }
  determination:datetime: AcquiDate
  country: Country
  site: SiteName
  land_cover: { from: LandCover, scheme: land-cover }
  second_crop: { from: CropType2, language: en }
  third_crop: { from: CropType3, language: en }
  season_start: SOS
  season_end: EOS
