// Makes up how green today's made-up fields were through the year, as a table for `observe`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CROPS, cropFor } from './crops.js';
import { REGIONS } from './demo.js';
import { farmland, seededRandom } from './farmland.js';
import { THIS_SEASON } from './history.js';

const FIRST_MONTH = 3;

/** For each of `CROPS`, in hundredths, from March to September. */
const CURVES = [
  [42, 63, 82, 80, 47, 22, 20],
  [50, 66, 78, 58, 72, 60, 68],
  [17, 17, 24, 52, 80, 83, 66],
  [47, 72, 85, 66, 28, 20, 24],
  [52, 71, 64, 77, 38, 21, 30],
  [16, 17, 30, 64, 83, 84, 79],
  [16, 16, 22, 58, 82, 70, 34],
  [33, 43, 54, 58, 52, 45, 42],
];

/** The share of the fields that lie under a cloud on a day. */
const CLOUDED = 0.05;

export const GREENNESS = {
  name: 'ndvi',
  title: 'Made-up NDVI',
  unit: '1',
  license: 'CC0-1.0',
  key: 'id',
  value: 'ndvi',
  timeColumn: 'date',
};

/** Writes a table for each of the demo's collections, the same each time, and gives their paths by slug. */
export function writeGreenness(folder: string): Map<string, string> {
  return new Map(
    REGIONS.map(({ slug, fields, seed }) => {
      const random = seededRandom(seed + 1);
      const lines = [...farmland(fields, seed)].flatMap(({ lot }, index) => {
        const vigour = 0.88 + 0.2 * random();
        return CURVES[CROPS.findIndex(([, code]) => code === cropFor(lot)[1])]!.flatMap((usual, i) => {
          const value = (usual / 100) * vigour + 0.05 * (random() - 0.5);
          return random() < CLOUDED ? [] : `${index + 1},${THIS_SEASON}-0${FIRST_MONTH + i}-15,${value.toFixed(2)}\n`;
        });
      });
      const path = join(folder, `${slug}-ndvi.csv`);
      writeFileSync(path, `id,date,ndvi\n${lines.join('')}`);
      return [slug, path];
    }),
  );
}
