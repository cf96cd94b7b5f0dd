// Where a release's fields lie and how large they are, so that a wrong CRS, axis order or unit shows at once.
import { areaText } from '../fields/sizes.js';
import { countryAt } from '../geo/countries.js';
import { anchorOf, type Box } from '../geo/shape.js';
import { Release } from '../store/release.js';
import { openImmutable, scalar } from '../store/sqlite.js';

export interface Whereabouts {
  /** The largest share first, from a sample of the fields. Those in the open sea have no country. */
  countries: { name: string | undefined; share: number }[];
  extent: Box;
  /** In square metres. Undefined if there are no polygons. */
  medianArea: number | undefined;
  /** What cannot be farmland. */
  warnings: string[];
}

const PLACED_FIELDS = 500;
const MEDIAN_OF = 200_000;

/** Fields end at about 70° north in Norway, and 55° south in Tierra del Fuego. */
const [NORTHMOST, SOUTHMOST] = [72, -57];

/** In square metres. A single field beyond the first two, or a median beyond the others, is no farmland's. */
const [LARGEST, SMALLEST] = [100e6, 1];
const [LARGEST_MEDIAN, SMALLEST_MEDIAN] = [10e6, 10];

export function whereaboutsOf(path: string): Whereabouts {
  const release = new Release(path);
  try {
    const { fields, polygons, extent } = release.info;
    const count = Math.min(fields, PLACED_FIELDS);
    // The fields are numbered along a curve, so these are spread as all are.
    const spread = Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * fields) / count) + 1);
    // A stray field shows at the edge of the extent.
    const [west, south, east, north] = extent;
    const edges: Box[] = [
      [west, -90, west, 90],
      [east, -90, east, 90],
      [-180, south, 180, south],
      [-180, north, 180, north],
    ];
    const outermost = edges.flatMap((edge) => release.boxesIn(edge, 1)).map(([fid]) => fid);
    const placed = release.outlinesOf([...new Set([...spread, ...outermost])]).map(({ fid, id, shape }) => {
      const [x, y] = anchorOf(shape);
      return { fid, id, y, name: countryAt(x, y)?.name };
    });
    const counts = new Map<string | undefined, number>();
    for (const { fid, name } of placed) counts.set(name, (counts.get(name) ?? 0) + Number(spread.includes(fid)));
    const countries = [...counts]
      .map(([name, some]) => ({ name, share: some / count }))
      .sort((a, b) => b.share - a.share);
    const [wet, frozen] = [placed.find(({ name }) => !name), placed.find(({ y }) => y > NORTHMOST || y < SOUTHMOST)];
    const medianArea = polygons > 0 ? medianIn(path, polygons) : undefined;
    const warnings = [
      ...(wet ? [`the field ${wet.id} lies in the open sea. Check the CRS and the order of the axes`] : []),
      ...(frozen ? [`the field ${frozen.id} lies at latitude ${frozen.y.toFixed(0)}, where nothing is farmed`] : []),
      ...(polygons < fields
        ? [`points and lines have no area, and ${(fields - polygons).toLocaleString('en')} of these are such`]
        : []),
      ...sizeWarnings(release, medianArea),
    ];
    return { countries, extent, medianArea, warnings };
  } finally {
    release.close();
  }
}

function medianIn(path: string, polygons: number): number | undefined {
  const database = openImmutable(path);
  try {
    const areas = `SELECT area FROM fields WHERE area IS NOT NULL AND fid % ${Math.ceil(polygons / MEDIAN_OF)} = 0`;
    const middle = 'LIMIT 2 - (SELECT count(*) FROM areas) % 2 OFFSET ((SELECT count(*) FROM areas) - 1) / 2';
    const sql = `WITH areas AS MATERIALIZED (${areas}) SELECT avg(area) FROM (SELECT area FROM areas ORDER BY area ${middle})`;
    return scalar<number | null>(database, sql) ?? undefined;
  } finally {
    database.close();
  }
}

function sizeWarnings(release: Release, median: number | undefined): string[] {
  if (median === undefined) return [];
  if (median > LARGEST_MEDIAN || median < SMALLEST_MEDIAN)
    return [
      `fields of ${areaText(median)} are too ${median < SMALLEST_MEDIAN ? 'small' : 'large'} for farmland. Check the CRS, and that this is the layer with the fields`,
    ];
  const { sizes } = release.info;
  const odd = (possible: unknown, condition: string, limit: number, what: string): string[] =>
    (possible ? release.where(`area ${condition} ? LIMIT 1`, [limit]) : []).map(
      ({ id, area }) => `the field ${id} has ${areaText(area!)}, which is too ${what} for a field`,
    );
  return [...odd(sizes.at(-1), '>', LARGEST, 'large'), ...odd(sizes[0], '<', SMALLEST, 'small')];
}
