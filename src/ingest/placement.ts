import { InputError, quote, RowError } from '../errors.js';
import { countryOfMost } from '../geo/countries.js';
import { CRS84 } from '../geo/crs.js';
import type { Ring } from '../geo/shape.js';
import { readWkb } from '../geo/wkb.js';
import type { Source, SourceRow } from '../read/source.js';
import type { Settings } from './job.js';
import type { Placement, Verdict } from './shape-batch.js';
import type { ShapeWorkers } from './shapes.js';

/** The first vertex of some of the rows. */
function samplePoints(rows: SourceRow[]): Ring {
  return rows.slice(0, 50).flatMap(({ geometry }) => {
    try {
      return (geometry && readWkb(geometry)[0]?.parts[0]?.[0]?.slice(0, 2)) ?? [];
    } catch (error) {
      if (error instanceof RowError) return [];
      throw error;
    }
  });
}

/** Settles a source's CRS and the order of its axes, from its word, the user's, and its first rows. */
export async function placeSource(
  source: Source,
  label: string,
  first: SourceRow[],
  options: Settings,
  workers: ShapeWorkers,
): Promise<Placement> {
  const crs = options.crs ?? source.crs ?? CRS84;
  const points = samplePoints(first);
  const verdict = await workers.prepare(crs, options.swapAxes, points, source.rowCount).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(`${label}: ${error.message}. Name one that is, for example --crs EPSG:25832.`, { cause: error })
      : error;
  });
  if (verdict.suggestions) {
    const unstated = source.format === 'Shapefile' ? 'no .prj' : 'no CRS';
    const stated = options.crs ?? (source.crs === undefined ? unstated : 'no projected CRS');
    const choices = verdict.suggestions.map((suggestion) => `\n  ${suggestion}`).join('');
    throw new InputError(
      `${label} has ${stated}, and its coordinates are not degrees. Name the CRS, for example --crs EPSG:25832.${choices}`,
    );
  }
  if (source.crs === undefined && options.crs === undefined)
    source.notes.push('the file names no CRS, so its degrees are taken as WGS 84');
  if (verdict.swapped && options.swapAxes === undefined)
    source.notes.push('the coordinates fit their CRS only with the axes swapped, so they are swapped');
  source.notes.push(...aboutAxes(verdict, source, options), ...aboutDatum(verdict));
  return { crs, swapAxes: verdict.swapped };
}

/** The axes are not swapped for this alone: fields do lie on islands that the outlines lack. */
function aboutAxes({ placed }: Verdict, { axesInDoubt }: Source, { swapAxes }: Settings): string[] {
  if (!placed?.[0].length) return [];
  const here = countryOfMost(placed[0]);
  const there = (!here || (axesInDoubt && swapAxes === undefined)) && countryOfMost(placed[1]);
  if (!there || there === here) return [];
  const remedy = `${swapAxes ? 'Without' : 'With'} --swap-axes they lie in ${there.name}`;
  return [
    here
      ? `the order of its axes is ambiguous, and its fields are placed in ${here.name}. ${remedy}`
      : `its fields lie in the open sea. ${remedy}`,
  ];
}

function aboutDatum({ shift }: Verdict): string[] {
  if (!shift) return [];
  const { datum, accuracy } = shift;
  if (accuracy === undefined)
    return [
      `no shift from the datum ${quote(datum)} to WGS 84 is known here without a grid file, so the fields may lie some hundred metres off. Transform them in a GIS first`,
    ];
  return accuracy > 1
    ? [
        `the shift from the datum ${quote(datum)} to WGS 84 has a stated accuracy of ${accuracy} m, since no grid file is used`,
      ]
    : [];
}

/** Splits off the first rows that there are, and gives them again with the rest. */
export async function peek(batches: AsyncIterable<SourceRow[]>): Promise<[SourceRow[], AsyncIterable<SourceRow[]>]> {
  const iterator = batches[Symbol.asyncIterator]();
  let first = await iterator.next();
  while (!first.done && first.value.length === 0) first = await iterator.next();
  async function* all(): AsyncGenerator<SourceRow[]> {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [first.done ? [] : first.value, all()];
}

/** The names of a source's columns. A format without a schema is read through for them. */
export async function columnsOf(source: Source): Promise<string[]> {
  if (source.declarations.size > 0) return [...source.declarations.keys(), ...(source.format === 'KML' ? ['id'] : [])];
  const names = new Set<string>();
  for await (const rows of source.batches()) {
    for (const { id, properties } of rows)
      for (const name of [...(id == null ? [] : ['id']), ...Object.keys(properties)]) names.add(name);
  }
  return [...names];
}
