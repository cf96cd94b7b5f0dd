# yaml-language-server: $schema=schema.json
# The field blocks of Thuringia (DGK-Lw).
collection: de_th
title: Field blocks of Thuringia, Germany
description: The agricultural field blocks of Thuringia's digital base map, without forest and other land.
license: DL-DE-BY-2.0
attribution: © GDI-Th
provider: Thüringer Landesamt für Landwirtschaft und Ländlichen Raum

filter:
  - { column: LF, is: LF }

columns:
  id: FBI_KURZ
  flik: FBI
  metrics:area: { from: FB_FLAECHE, unit: ha }
  determination:datetime: { from: GEO_UPDAT, date: DD.MM.YYYY }
  admin:country_code: { value: DE }
  admin:subdivision_code: { value: TH }
  valid_year: { from: BEZUGSJAHR, type: int16, required: true }
  flik_last_year:
    from: FBI_VJ
    split: ","
    description: The FLIKs that covered this block the year before.
    schema:
      items: { type: string, pattern: "^[A-Z]{2}[A-Z0-9]{14}$" }
  area_last_year:
    from: FB_FL_VJ
    type: float
    required: true
    description: The area the year before, in hectares.
    schema: { exclusiveMinimum: 0, maximum: 100000 }
  tk10: { from: TK10, type: string, required: true, description: "The sheet of the topographic map at 1:10,000." }
  bnk: { from: BNK, type: string, required: true, scheme: land-use, description: The main use of the land. }
  afo: { from: AFO, map: { J: true }, default: false, type: boolean }
  kond_le: { from: KOND_LE, map: { J: true }, default: false, type: boolean }
  change:
    from: AENDERUNG
    map: { Geaendert: true, Unveraendert: false, Neu: null }
    type: boolean
    description: Whether the block has changed since the year before. A new one has no value.
