import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cropFor } from './crops.js';
import { farmland } from './farmland.js';
import { historyOf, type MadeUpField, PAST_SEASONS, THIS_SEASON } from './history.js';

export const REGIONS = [
  { slug: 'demo-plain', place: 'plain', fields: 2400, seed: 3, origin: [11.38, 52.0], method: 'surveyed' },
  { slug: 'demo-valley', place: 'valley', fields: 1200, seed: 8, origin: [11.545, 52.02], method: 'auto-imagery' },
] as const;

const DISTRICTS = ['West', 'Centre', 'East'];
const METRES_PER_DEGREE = 111_270;

type Region = (typeof REGIONS)[number];

/** Writes the demo's made-up collections as fiboa GeoJSON, the same each time, and returns their paths. */
export function writeDemo(folder: string): string[] {
  return REGIONS.map((region) => {
    const fields = Array.from(farmland(region.fields, region.seed), ({ ring, lot }) => ({
      ring,
      lot,
      crop: cropFor(lot),
    }));
    return write(folder, region.slug, collectionOf(region, fields, THIS_SEASON));
  });
}

/** Likewise for each of the seasons before, from the latest. */
export function writePastSeasons(folder: string): Map<number, string[]> {
  const histories = REGIONS.map(({ fields, seed }) => historyOf([...farmland(fields, seed)], seed));
  return new Map(
    PAST_SEASONS.map((year, age) => [
      year,
      REGIONS.map((region, i) =>
        write(folder, `${region.slug}-${year}`, collectionOf(region, histories[i]!.seasons[age]!, year)),
      ),
    ]),
  );
}

function write(folder: string, name: string, collection: object): string {
  const path = join(folder, `${name}.geojson`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, JSON.stringify(collection));
  return path;
}

function collectionOf(
  { slug, place, origin: [west, south], method }: Region,
  fields: MadeUpField[],
  year: number,
): object {
  const degrees = ([x, y]: [number, number]): number[] =>
    [west + x / (METRES_PER_DEGREE * Math.cos((south * Math.PI) / 180)), south + y / METRES_PER_DEGREE].map((value) =>
      Number(value.toFixed(7)),
    );
  const width = Math.max(...fields.map(({ ring }) => ring[0]![0])) + 1;
  const features = fields.map(({ ring, lot, crop: [, code, name, hcat, hcatName] }, index) => {
    const organic = Math.round(lot * 1000) % 9 === 0;
    const district = DISTRICTS[Math.max(0, Math.floor((DISTRICTS.length * ring[0]![0]) / width))];
    const properties = {
      'crop:code': code,
      'crop:name': name,
      'hcat:code': hcat,
      'hcat:name': hcatName,
      organic,
      district,
    };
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
      properties: {
        organic: { type: 'boolean', description: 'Whether the field is farmed organically.' },
        district: { type: 'string', description: 'The made-up district that it lies in.' },
      },
    },
    title: `Made-up fields of a ${place}`,
    description: 'Generated to show what Fieldgraph does. These fields and their crops do not exist.',
    license: 'CC0-1.0',
    provider: 'Fieldgraph demo',
    category: ['operational'],
    'determination:method': method,
    'determination:datetime': `${year}-06-01T00:00:00Z`,
    features,
  };
}
