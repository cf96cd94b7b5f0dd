import { setImmediate } from 'node:timers/promises';
import { InputError, quote, UsageError } from '../../errors.js';
import { sum } from '../../rdf/site/void.js';
import type { Collection } from '../../store/folder.js';
import { stepOf, type WatchOptions } from '../watch.js';
import { bandsOf, runsOf } from './bands.js';
import { cropTheme } from './crops.js';
import { gridOf } from './grid.js';
import { observedTheme } from './observed.js';
import { blocksOf, outlineReader } from './outlines.js';
import { projectionFor } from './projection.js';
import { fieldTiles } from './pyramid.js';
import { imageTags, metadataTag, placeTags } from './tags.js';
import type { Theme } from './theme.js';
import { TileFile } from './tile-file.js';

export interface CogOptions extends WatchOptions {
  /** The side of a pixel, in metres. */
  resolution?: number | undefined;
  /** By default, the UTM zone of the fields. */
  crs?: string | undefined;
  /** The property to show, in place of the crops. */
  observed?: string | undefined;
  /** A date, a month or a year, whose bands alone are written. */
  time?: string | undefined;
  season?: number | undefined;
}

export interface RasterReport {
  width: number;
  height: number;
  resolution: number;
  crs: string;
  bands: string[];
  legend?: Record<number, string> | undefined;
  notes: string[];
}

const RESOLUTIONS = [0.01, 100_000] as const;

/** Writes a Cloud Optimized GeoTIFF in which a pixel has the value of the field at its centre. */
export async function writeCog(collections: Collection[], path: string, options: CogOptions): Promise<RasterReport> {
  const resolution = resolutionOf(options);
  const theme = themeOf(collections, options);
  const releases = collections.map(({ release }) => release);
  const projection = await projectionFor(
    releases.map(({ info }) => info.extent),
    options.crs,
  );
  const [blocks, outlinesOf] = [blocksOf(releases), outlineReader(projection, resolution)];
  const grid = await gridOf(
    blocks,
    outlinesOf,
    theme.bands.length,
    stepOf(options, 'measuring', blocks.length, 'blocks'),
  );
  const { width, height, across, down } = grid.levels[0]!;
  const fields = sum(releases.map(({ info }) => info.fields));
  const isDrawn = new Uint8Array(fields + 1);
  const tiles = new TileFile(`${path}.tiles`, grid.levels, theme.bands.length);
  try {
    for (const tile of fieldTiles(grid, outlinesOf, stepOf(options, 'drawing', across * down, 'tiles'))) {
      const runs = runsOf(tile.numbers);
      for (const { number } of runs) isDrawn[number] = 1;
      for (const [band, pixels] of bandsOf(runs, tile.numbers.length, theme)) await tiles.add(tile, band, pixels);
      await setImmediate();
    }
    if (tiles.count === 0)
      throw new InputError(
        `No pixel of ${resolution} m has its centre in a field with a value. Give a smaller --resolution.`,
      );
    const images = grid.levels.map((level, i) => imageTags(level, theme, i > 0));
    const about = { OBSERVED: options.observed, SEASON: options.season?.toString() };
    images[0]!.push(...placeTags(grid, resolution, projection.epsg), metadataTag(collections, theme, about));
    await tiles.writeCog(path, images, stepOf(options, 'writing', tiles.count, 'tiles'));
  } finally {
    tiles.close();
  }
  const missed: [number, string][] = [
    [fields - grid.polygons, 'points and lines'],
    [grid.polygons - isDrawn.reduce((a, b) => a + b), "those that hold no pixel's centre, or lie under another"],
  ];
  const notes = missed
    .filter(([count]) => count > 0)
    .map(([count, which]) => `The raster lacks ${count.toLocaleString('en')} of the fields: ${which}.`);
  const { bands, legend = {} } = theme;
  if (options.observed === undefined && Object.keys(legend).length === 1)
    notes.push('No field has a crop, so the raster shows only where the fields are.');
  return {
    width,
    height,
    resolution,
    crs: `EPSG:${projection.epsg}`,
    bands,
    legend: theme.legend,
    notes: [...projection.notes, ...notes],
  };
}

function resolutionOf({ resolution }: CogOptions): number {
  const [least, most] = RESOLUTIONS;
  if (resolution === undefined)
    throw new UsageError("Give the side of the raster's pixels in metres, such as --resolution 10.");
  if (resolution >= least && resolution <= most) return resolution;
  throw new UsageError(
    `${quote(resolution)} cannot be the side of a pixel. Give --resolution from ${least} to ${most} metres.`,
  );
}

function themeOf(collections: Collection[], { observed, time }: CogOptions): Theme {
  if (observed === undefined) {
    if (time === undefined) return cropTheme(collections);
    throw new UsageError('--time picks a date of --observed. For the crops of a past year, give --season.');
  }
  if (collections.length === 1) return observedTheme(collections[0]!, observed, time);
  throw new UsageError('A series belongs to one collection. Export each by itself, and join them with gdalbuildvrt.');
}
