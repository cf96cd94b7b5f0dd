export type Crop = readonly [share: number, code: string, name: string, hcat: number, hcatName: string];

/** The codes of the second column are made up. The last two columns are HCAT's. */
export const CROPS = [
  [0.27, '110', 'Winter wheat', 3301010101, 'winter_common_soft_wheat'],
  [0.2, '410', 'Permanent grassland', 3302000000, 'pasture_meadow_grassland_grass'],
  [0.14, '170', 'Grain maize', 3301010600, 'grain_maize_corn_popcorn'],
  [0.12, '130', 'Winter barley', 3301010401, 'winter_barley'],
  [0.1, '310', 'Winter rapeseed', 3301060401, 'winter_rapeseed_rape'],
  [0.07, '610', 'Sugar beet', 3301290700, 'sugar_beet'],
  [0.06, '620', 'Potatoes', 3301030000, 'potatoes'],
  [0.04, '590', 'Fallow', 3301110000, 'fallow_land_not_crop'],
] as const satisfies Crop[];

export function cropFor(lot: number): Crop {
  let left = lot;
  for (const crop of CROPS) {
    left -= crop[0];
    if (left < 0) return crop;
  }
  return CROPS[0];
}
