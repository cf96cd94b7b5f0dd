import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { companionsOf, readStart } from '../files.js';
import type { Layer, Place, ReadContext } from '../source.js';
import { dbfEncodingHint } from '../text/encodings.js';
import { describeDataset, layerFrom, translated } from './translate.js';
import type { Dataset } from './worker.js';

/** Latin-1 keeps every byte of a DBF, so that its real encoding can be found afterwards. */
const OPEN_OPTIONS = ['ENCODING=ISO-8859-1', 'ADJUST_TYPE=YES'];

export async function shapefileLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const companions = new Map([...companionsOf(place.path)].map(([dotted, path]) => [dotted.slice(1), path]));
  companions.delete('shp');
  const missing = ['shx', 'dbf'].filter((needed) => !companions.has(needed));
  if (missing.length > 0)
    throw new InputError(
      `${place.label} lacks its .${missing.join(' and .')}. Put all files of the Shapefile into one folder.`,
    );
  const [dbf, cpg] = [companions.get('dbf')!, companions.get('cpg')];
  const header = await readStart(dbf);
  const bytes = dbfEncodingHint(header, cpg && readFileSync(cpg, 'latin1'));
  const dataset: Dataset = {
    driver: 'ESRI Shapefile',
    files: [['shp', place.path], ...companions],
    openOptions: OPEN_OPTIONS,
    settings: {},
  };
  return (await describeDataset(dataset, place)).map((info) =>
    layerFrom(info, place, async () => {
      requireRecords(place, info.featureCount, header, statSync(dbf).size);
      return translated(dataset, info, place, context, bytes);
    }),
  );
}

/** Only their order ties records to shapes, and GDAL would pair them up as far as they go. */
function requireRecords({ label }: Place, shapes: number | undefined, header: Buffer, size: number): void {
  const records = header.length < 12 ? 0 : header.readUInt32LE(4);
  if (header.length < 12 || size < header.readUInt16LE(8) + records * header.readUInt16LE(10))
    throw new InputError(
      `The .dbf of ${label} ends before its last record. It may be damaged or an incomplete download.`,
    );
  if (shapes !== undefined && shapes !== records)
    throw new InputError(
      `${label} has ${shapes} shapes, but its .dbf has ${records} records, so they cannot be matched. If rows were added or deleted in a spreadsheet, do that again in a GIS.`,
    );
}
