# yaml-language-server: $schema=schema.json
# The LEM+ fields in western Bahia, with what covered each in twelve months.
collection: br_ba_lem
title: Crop fields of western Bahia, Brazil
description: Fields with their cover in each month from October 2019 to September 2020. The crop is that of February 2020.
license: CC-BY-4.0
attribution: Copyright © 2024 Elsevier inc, its licensors, and contributors.
provider: Mendeley Data <https://data.mendeley.com/datasets/vz6d7tw87f/1>

columns:
  id: id
  # February is in the main season. For another month, copy this file and change these three lines.
  crop:code: Feb_2020
  crop:name: { from: Feb_2020, language: en }
  determination:datetime: { value: 2020-02-01 }
  admin:country_code: { value: BR }
  admin:subdivision_code: { value: BA }
  cover_2019_10: { from: Oct_2019, language: en }
  cover_2019_11: { from: Nov_2019, language: en }
  cover_2019_12: { from: Dec_2019, language: en }
  cover_2020_01: { from: Jan_2020, language: en }
  cover_2020_02: { from: Feb_2020, language: en }
  cover_2020_03: { from: Mar_2020, language: en }
  cover_2020_04: { from: Apr_2020, language: en }
  cover_2020_05: { from: May_2020, language: en }
  cover_2020_06: { from: Jun_2020, language: en }
  cover_2020_07: { from: Jul_2020, language: en }
  cover_2020_08: { from: Aug_2020, language: en }
  cover_2020_09: { from: Sep_2020, language: en }
