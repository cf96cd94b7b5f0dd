// Which country a point lies in, by Natural Earth's outlines at 1:10,000,000. Its borders are good to about a kilometre.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Box, boxOf, type Ring } from './shape.js';

export interface Country {
  name: string;
  /** ISO 3166-1 alpha-2. Disputed land has none. */
  code: string | undefined;
}

/** A stretch of coast or border, with the countries that it bounds. */
interface Edge {
  line: Ring;
  box: Box;
  countries: Country[];
}

interface Atlas {
  transform: { scale: [number, number]; translate: [number, number] };
  arcs: [number, number][][];
  objects: { countries: { geometries: { id?: string; arcs: unknown[]; properties: { name: string } }[] } };
}

/** The outlines lack polders and small islands, so land is taken to reach this far, in degrees of latitude: 11 km. */
const SHORE = 0.1;

let edges: Edge[] | undefined;

function loadEdges(): Edge[] {
  const path = createRequire(import.meta.url).resolve('world-atlas/countries-10m.json');
  const { transform, arcs, objects }: Atlas = JSON.parse(readFileSync(path, 'utf8'));
  const all = arcs.map((steps): Edge => {
    const line: Ring = [];
    let [x, y] = transform.translate;
    for (const step of steps) {
      x += step[0] * transform.scale[0];
      y += step[1] * transform.scale[1];
      line.push(x, y);
    }
    return { line, box: boxOf([line]), countries: [] };
  });
  const names = new Intl.DisplayNames('en', { type: 'region' });
  for (const { id, arcs: own, properties } of objects.countries.geometries) {
    // A locale turns a country's number into its letters.
    const code = id && /^[A-Z]{2}$/.exec(new Intl.Locale(`und-${id}`).region ?? '')?.[0];
    const country = { name: (code && names.of(code)) || properties.name, code };
    for (const arc of own.flat(2) as number[]) all[arc < 0 ? ~arc : arc]!.countries.push(country);
  }
  return all;
}

/** Undefined in the open sea. */
export function countryAt(longitude: number, latitude: number): Country | undefined {
  edges ??= loadEdges();
  // A ray to the north crosses the edges of the country that it starts in an odd number of times.
  const odd = new Set<Country>();
  for (const { line, box, countries } of edges) {
    if (box[0] > longitude || box[2] < longitude || box[3] < latitude) continue;
    if (crossings(line, longitude, latitude) % 2 === 1)
      for (const country of countries) if (!odd.delete(country)) odd.add(country);
  }
  return [...odd][0] ?? nearestShore(edges, longitude, latitude);
}

function crossings(line: Ring, x: number, y: number): number {
  let count = 0;
  for (let i = 2; i < line.length; i += 2) {
    const [x0, x1] = [line[i - 2]!, line[i]!];
    // A longer step is one across the antimeridian.
    if (x0 > x === x1 > x || Math.abs(x1 - x0) > 180) continue;
    if (line[i - 1]! + ((x - x0) / (x1 - x0)) * (line[i + 1]! - line[i - 1]!) > y) count++;
  }
  return count;
}

function nearestShore(all: Edge[], x: number, y: number): Country | undefined {
  const squeeze = Math.cos((y * Math.PI) / 180);
  let [least, nearest]: [number, Country | undefined] = [SHORE, undefined];
  for (const { line, box, countries } of all) {
    if (Math.max((box[0] - x) * squeeze, (x - box[2]) * squeeze, box[1] - y, y - box[3]) > least) continue;
    for (let i = 0; i < line.length; i += 2) {
      if (Math.abs(line[i + 1]! - y) > least) continue;
      const distance = Math.hypot((line[i]! - x) * squeeze, line[i + 1]! - y);
      if (distance < least) [least, nearest] = [distance, countries[0]];
    }
  }
  return nearest;
}

/** The country that most of the points lie in. Undefined if most lie in the sea, or there are none. */
export function countryOfMost(points: Ring): Country | undefined {
  const counts = new Map<Country | undefined, number>();
  for (let i = 0; i < points.length; i += 2) {
    const country = countryAt(points[i]!, points[i + 1]!);
    counts.set(country, (counts.get(country) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
