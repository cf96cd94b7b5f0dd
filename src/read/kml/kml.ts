// GDAL's plain KML driver, the one in gdal3.js, would drop the ExtendedData.
import { parse } from 'node:path';
import { InputError, quote } from '../../errors.js';
import type { Country } from '../../geo/countries.js';
import { CRS84 } from '../../geo/crs.js';
import { SITE_ROWS, siteOf } from '../site.js';
import type { Layer, Place, ReadContext, Source } from '../source.js';
import type { Stated } from '../typing/kind.js';
import { type TextRow, withTypes } from '../typing/source.js';
import { recordsIn, xmlEncoding } from '../xml/files.js';
import type { XmlElement } from '../xml/records.js';
import { type Documents, documentsFrom } from './documents.js';
import { Folders } from './folders.js';
import { readPlacemark } from './placemark.js';

const TYPES: [RegExp, Stated][] = [
  [/string/, 'text or date'],
  [/int|short/, 'integer'],
  [/float|double/, 'number'],
  [/bool/, 'boolean'],
];

export async function kmlLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const documents = await documentsFrom(place, context);
  const layer: Layer = {
    name: parse(place.label).name,
    file: place.label,
    geometry: 'any',
    structure: 'KML',
    linked: documents.files.slice(1).map((file) => file.place.path),
    open: () => openKml(documents, context),
  };
  // A file of links to archives beside it has no rows of its own.
  if (documents.linksToArchives && !(await firstRows(place)).length) layer.rows = 0;
  return [layer];
}

const isRecord = ({ name, parent }: XmlElement): boolean =>
  name === 'Placemark' || name === 'SimpleField' || (name === 'name' && /^(Folder|Document)$/.test(parent?.name ?? ''));

/** Latin-1 keeps the coordinates of a file in any encoding. */
async function firstRows(place: Place): Promise<TextRow[]> {
  for await (const placemarks of recordsIn(place, 'latin1', ({ name }) => name === 'Placemark'))
    return placemarks.slice(0, SITE_ROWS).map(readPlacemark);
  return [];
}

async function openKml({ files, outside }: Documents, context: ReadContext): Promise<Source> {
  const { label } = files[0]!.place;
  const notes = outside.slice(0, 3).map((href) => `its link to ${quote(href)} is not followed`);
  const encodings: (string | undefined)[] = [];
  for (const { place } of files) {
    const locate = async (): Promise<Country | undefined> =>
      (
        await siteOf(
          (await firstRows(place)).flatMap(({ geometry }) => geometry ?? []),
          CRS84,
          context,
        )
      ).country;
    const detected = await xmlEncoding(place.path, context, locate);
    encodings.push(detected.encoding);
    notes.push(...detected.notes);
  }
  const stated = new Map<string, Stated | undefined>();
  const folders = new Folders(context.wishes?.('folder') !== undefined);
  async function* rows(): AsyncGenerator<TextRow[]> {
    for (const [i, { place, via }] of files.entries()) {
      for await (const records of recordsIn(place, encodings[i], isRecord)) {
        yield records.flatMap((record) => {
          const { name, attributes } = record;
          if (name === 'Placemark') return folders.addTo(readPlacemark(record), record, via);
          if (name === 'name') folders.noteName(record);
          else stated.set(attributes.name ?? '', TYPES.find(([type]) => type.test(attributes.type ?? ''))?.[1]);
          return [];
        });
      }
    }
    folders.settle();
  }
  const source = await withTypes(
    { format: 'KML', label, crs: CRS84, notes, names: [], habit: 'point', rows, stated: (name) => stated.get(name) },
    context,
  );
  if (source.rowCount === 0 && outside.length > 0)
    throw new InputError(
      `${label} only links to ${quote(outside[0])}, and links are followed only inside an archive or a folder. Ingest that file, or the folder that holds both.`,
    );
  // A mapping may name a column of the schema that no placemark fills.
  for (const name of stated.keys()) if (!source.declarations.has(name)) source.declarations.set(name, {});
  if (folders.column) source.declarations.set(folders.column, { type: 'string' });
  return source;
}
