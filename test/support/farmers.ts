// Made-up fields with a made-up farmer, as an agency might deliver them each year.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { feature, featureCollection, square, tempFile } from './files.js';

export const FARMER = 'Quirinus';

export const MAPPING = `collection: farms
title: Made-up farms
license: CC0-1.0
columns:
  id: NR
  crop:code: CROP
  hcat:code: { from: CROP, lookup: { file: hcat.csv, key: code, value: hcat } }
  soil: { from: SOIL, scheme: soils }
`;

export function mappingFile(text = MAPPING) {
  const path = tempFile(text, 'farms.yaml');
  writeFileSync(join(dirname(path), 'hcat.csv'), 'code,hcat\nw77x,3301010101\nm88x,3301010600\n');
  return path;
}

export function rowsOf(year: number, more: object = {}) {
  return [0, 1, 2].map((n) =>
    feature(
      undefined,
      { NR: `f${n}`, CROP: (n + year) % 2 ? 'w77x' : 'm88x', SOIL: 'clay', OWNER: `${FARMER} ${year}-${n}`, ...more },
      square(n),
    ),
  );
}

export function delivery(year: number, name = `parcels_${year}.geojson`, members: object = {}, more: object = {}) {
  return tempFile(featureCollection(rowsOf(year, more), members), name);
}
