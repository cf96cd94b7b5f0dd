import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { farmland } from './farmland.js';

type Crop = [share: number, code: string, name: string, hcat: number, hcatName: string];

/** The codes of the second column are made up. The last two columns are HCAT's. */
export const CROPS: Crop[] = [
  [0.27, '110', 'Winter wheat', 3301010101, 'winter_common_soft_wheat'],
  [0.2, '410', 'Permanent grassland', 3302000000, 'pasture_meadow_grassland_grass'],
  [0.14, '170', 'Grain maize', 3301010600, 'grain_maize_corn_popcorn'],
  [0.12, '130', 'Winter barley', 3301010401, 'winter_barley'],
  [0.1, '310', 'Winter rapeseed', 3301060401, 'winter_rapeseed_rape'],
  [0.07, '610', 'Sugar beet', 3301290700, 'sugar_beet'],
  [0.06, '620', 'Potatoes', 3301030000, 'potatoes'],
  [0.04, '590', 'Fallow', 3301110000, 'fallow_land_not_crop'],
];

export function cropFor(lot: number): Crop {
  let left = lot;
  for (const crop of CROPS) {
    left -= crop[0];
    if (left < 0) return crop;
  }
  return CROPS[0]!;
}

const REGIONS = [
  { slug: 'demo-plain', place: 'plain', fields: 2400, seed: 3, origin: [11.38, 52.0], method: 'surveyed' },
  { slug: 'demo-valley', place: 'valley', fields: 1200, seed: 8, origin: [11.545, 52.02], method: 'auto-imagery' },
] as const;

const METRES_PER_DEGREE = 111_270;

/** Writes the demo's made-up collections as fiboa GeoJSON, the same each time, and returns their paths. */
export function writeDemo(folder: string): string[] {
  mkdirSync(folder, { recursive: true });
  return REGIONS.map((region) => {
    const path = join(folder, `${region.slug}.geojson`);
    writeFileSync(path, JSON.stringify(collectionOf(region)));
    return path;
  });
}

function collectionOf({ slug, place, fields, seed, origin: [west, south], method }: (typeof REGIONS)[number]): object {
  const degrees = ([x, y]: [number, number]): number[] =>
    [west + x / (METRES_PER_DEGREE * Math.cos((south * Math.PI) / 180)), south + y / METRES_PER_DEGREE].map((value) =>
      Number(value.toFixed(7)),
    );
  const features = Array.from(farmland(fields, seed), ({ ring, lot }, index) => {
    const [, code, name, hcat, hcatName] = cropFor(lot);
    const organic = Math.round(lot * 1000) % 9 === 0;
    const properties = { 'crop:code': code, 'crop:name': name, 'hcat:code': hcat, 'hcat:name': hcatName, organic };
    return {
      type: 'Feature',
      id: String(index + 1),
      properties,
      geometry: { type: 'Polygon', coordinates: [ring.map(degrees)] },
    };
  });
  return {
    type: 'FeatureCollection',
    collection: slug,
    schemas: {
      [slug]: [
        'https://vecorel.org/specification/v0.1.0/schema.yaml',
        'https://fiboa.org/specification/v0.3.0/schema.yaml',
      ],
    },
    'schemas:custom': {
      properties: { organic: { type: 'boolean', description: 'Whether the field is farmed organically.' } },
    },
    title: `Made-up fields of a ${place}`,
    description: 'Generated to show what Fieldgraph does. These fields and their crops do not exist.',
    license: 'CC0-1.0',
    provider: 'Fieldgraph demo',
    category: ['operational'],
    'determination:method': method,
    'determination:datetime': '2025-06-01T00:00:00Z',
    features,
  };
}
