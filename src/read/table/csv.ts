import { text as readAll } from 'node:stream/consumers';
import { InputError } from '../../errors.js';
import type { Country } from '../../geo/countries.js';
import { companionsOf } from '../files.js';
import { SITE_ROWS, siteOf } from '../site.js';
import type { Place, ReadContext, Source } from '../source.js';
import { readText } from '../text/decode.js';
import { detectEncoding } from '../text/detect.js';
import type { Stated } from '../typing/kind.js';
import { type TextSource, withTypes } from '../typing/source.js';
import { habitWith, openTable } from './separated.js';
import { headerAbove, layOut } from './table.js';

/** GDAL's names of types, in a .csvt file. */
const CSVT_TYPES: [RegExp, Stated][] = [
  [/boolean/i, 'boolean'],
  [/^integer/i, 'integer'],
  [/^real/i, 'number'],
  [/^string/i, 'text'],
];

export async function openCsv(place: Place, context: ReadContext): Promise<Source> {
  const locate = async (): Promise<Country | undefined> => {
    const { rows, crs } = await asText(place, 'latin1');
    for await (const some of rows())
      return (
        await siteOf(
          some.slice(0, SITE_ROWS).flatMap(({ geometry }) => geometry ?? []),
          crs,
          context,
        )
      ).country;
    return undefined;
  };
  const { encoding, notes } = context.encoding
    ? { encoding: context.encoding, notes: [] }
    : await detectEncoding(place.path, locate);
  const source = await asText(place, encoding);
  source.notes.unshift(...notes);
  return withTypes(source, context);
}

async function asText(place: Place, encoding: string | undefined): Promise<TextSource> {
  const table = await openTable(place, encoding, headerAbove);
  if (!table)
    throw new InputError(
      `${place.label} needs a row of column names, and below it a column of WKT. WKT with commas must stand in quotes if commas separate the columns.`,
    );
  const { names, crs, rowOf } = await layOut(table.header, table.found);
  const [prj, csvt] = await Promise.all(
    ['.prj', '.csvt'].map(async (extension) => {
      const path = companionsOf(place.path).get(extension);
      return path && (await readAll(readText(path, 'latin1'))).trim();
    }),
  );
  const types = csvt?.replace(/\([\d.,]*\)|["\s]/g, '').split(/[,;]/);
  const fitting = types?.length === table.header.length;
  const quoted = await table.quotedAsText();
  const stated = new Map<string, Stated | undefined>(
    [...names].map(([at, name]) => [
      name,
      fitting ? CSVT_TYPES.find(([pattern]) => pattern.test(types[at]!))?.[1] : quoted.has(at) ? 'quoted' : undefined,
    ]),
  );
  return {
    format: 'CSV',
    label: place.label,
    crs: crs ?? prj,
    notes:
      types && !fitting
        ? [`its .csvt names ${types.length} types for ${table.header.length} columns, and is not used`]
        : [],
    names: [...names.values()],
    stated: (name) => stated.get(name),
    habit: habitWith(table.separator),
    async *rows() {
      for await (const lines of table.batches()) yield lines.map(rowOf);
    },
  };
}
