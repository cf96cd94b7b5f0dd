// GDAL gives a GML file's features, with every value as text. Their types are settled here, as a CSV's are.
import { createWriteStream, writeFileSync } from 'node:fs';
import { text as readAll } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../errors.js';
import { companionsOf, readStart } from '../files.js';
import type { Layer, Place, ReadContext, Source } from '../source.js';
import { declaredEncoding, readText } from '../text/decode.js';
import type { Stated } from '../typing/kind.js';
import { withTypes } from '../typing/source.js';
import { requireWhole } from '../whole.js';
import { xmlEncoding } from '../xml/files.js';
import { allIn, xmlRecords } from '../xml/records.js';
import { polygonHolder, surveyGml } from './gml-survey.js';
import { describeDataset, layerFrom, translated } from './translate.js';
import type { Dataset } from './worker.js';

const OPEN_OPTIONS = ['DOWNLOAD_SCHEMA=NO', 'WRITE_GFS=NO', 'GML_ATTRIBUTES_TO_OGR_FIELDS=YES', 'EMPTY_AS_NULL=YES'];

/** GDAL would read "007" as 7. */
const SETTINGS = { GML_FIELDTYPES: 'ALWAYS_STRING', GML_SKIP_RESOLVE_ELEMS: 'ALL' };

/** What GDAL makes of a feature's gml:boundedBy, which only repeats its geometry. */
const BOUNDS = /^((Envelope|Box)_\w+|(lower|upper)Corner|coordinates(_(cs|ts|decimal))?)$/;

const INTEGERS = '(?:\\w*[iI]nteger|int|long|short|unsigned\\w+)';
const XSD_TYPES: [RegExp, Stated][] = [
  [new RegExp(`^${INTEGERS}$`), 'integer'],
  [/^(decimal|double|float)$/, 'number'],
  [/^(string|token|normalizedString)$/, 'text'],
];
const NUMBER_TYPE = new RegExp(
  `(\\b(?:type|base)\\s*=\\s*["'](?:xsd?:)?)(?:${INTEGERS}|decimal|double|float)(?=["'])`,
  'g',
);

export async function gmlLayers(original: Place, context: ReadContext): Promise<Layer[]> {
  const [place, notes] = await asUtf8(original, context);
  const { files, stated } = await schemaBeside(original, context);
  const dataset: Dataset = {
    driver: 'GML',
    files: [['gml', place.path], ...files],
    openOptions: OPEN_OPTIONS,
    settings: SETTINGS,
  };
  const holder = await polygonHolder(place);
  const layers = (await describeDataset(dataset, place, holder)).map((info) =>
    layerFrom(info, place, async () => {
      const { paging, crss, heights } = await surveyGml(place);
      notes.push(...requireWhole(place.label, paging, context));
      const settings = { ...SETTINGS, ...(heights && { GML_SRS_DIMENSION_IF_MISSING: '3' }) };
      const source = await translated({ ...dataset, settings }, info, place, context);
      try {
        if (!source.crs) refuseMixedCrs(place, crss);
        source.notes.push(...notes);
        // By its authority EPSG:4326 has the latitude first, and by habit this short name has the longitude.
        return {
          ...(await typed(source, place, stated, context)),
          axesInDoubt: [...crss].some((name) => /^EPSG:4\d{3}$/i.test(name)),
        };
      } catch (error) {
        source.close();
        throw error;
      }
    }),
  );
  // Without a schema, GDAL keeps a feature's last geometry, unless one stands in an element called "geometry".
  if (holder && layers.length > 0 && layers.every(({ geometry }) => geometry === 'other'))
    throw new InputError(
      `${place.label} has polygons in <${holder}>, but a point or line after each would be read instead. Put its .xsd beside it, or rename that element to "geometry".`,
    );
  return layers;
}

/** GDAL knows few encodings, and believes the declaration. It also wants that to come first. */
async function asUtf8(place: Place, context: ReadContext): Promise<[Place, notes: string[]]> {
  const { encoding, notes } = await xmlEncoding(place.path, context, async () => undefined);
  const start = (await readStart(place.path)).toString('utf8', 0, 10);
  if (!encoding && /^\ufeff?<[^\0]/.test(start) && /^utf-?8$/i.test(await declaredEncoding(place.path)))
    return [place, notes];
  const path = context.scratch('gml');
  async function* undeclared(): AsyncGenerator<string> {
    let first = true;
    for await (const text of readText(place.path, encoding, place.label)) {
      yield first ? text.replace(/<\?xml\s[^>]*\?>/, '') : text;
      first = false;
    }
  }
  await pipeline(undeclared, createWriteStream(path));
  return [{ ...place, path }, notes];
}

/** The types in its .xsd. GDAL gets a copy with text in place of numbers, since it would read "n/a" as 0. */
async function schemaBeside(
  place: Place,
  context: ReadContext,
): Promise<{ files: Dataset['files']; stated: Map<string, Stated | undefined> }> {
  const stated = new Map<string, Stated | undefined>();
  const xsd = companionsOf(place.path).get('.xsd');
  if (!xsd) return { files: [], stated };
  const label = place.label.replace(/\.\w+$/, '.xsd');
  const { encoding } = await xmlEncoding(xsd, context, async () => undefined);
  const text = (await readAll(readText(xsd, encoding, label))).replace(/<\?xml\s[^>]*\?>/, '');
  for await (const elements of xmlRecords(
    [text],
    label,
    ({ name, parent }) => name === 'element' && parent?.name !== 'schema',
  )) {
    for (const element of elements) {
      const type = element.attributes.type ?? allIn(element, 'restriction')[0]?.attributes.base ?? '';
      stated.set(element.attributes.name ?? '', XSD_TYPES.find(([names]) => names.test(type.replace(/^.*:/, '')))?.[1]);
    }
  }
  const copy = context.scratch('xsd');
  writeFileSync(copy, text.replace(NUMBER_TYPE, '$1string'));
  return { files: [['xsd', copy]], stated };
}

/** GDAL names no CRS if the geometries differ in theirs, and --crs would then put some in the wrong place. */
function refuseMixedCrs({ label }: Place, names: Set<string>): void {
  const codes = [...new Set([...names].flatMap((name) => /[:/#](\d+)$/.exec(name)?.[1] ?? []))];
  if (codes.length > 1)
    throw new InputError(`${label} mixes the CRSs ${codes.slice(0, 2).join(' and ')}. Give each a file of its own.`);
}

async function typed(
  source: Source,
  { label }: Place,
  stated: Map<string, Stated | undefined>,
  context: ReadContext,
): Promise<Source> {
  const bounds = [...source.declarations.keys()].filter((name) => BOUNDS.test(name) && !context.wishes?.(name));
  for (const name of bounds) source.declarations.delete(name);
  const others = new Map([...source.declarations].filter(([, { type }]) => type !== 'string'));
  const result = await withTypes(
    {
      ...source,
      label,
      names: [...source.declarations.keys()],
      habit: 'point',
      stated: (name) => (others.has(name) ? 'typed' : stated.get(name)),
      async *rows() {
        for await (const rows of source.batches()) {
          for (const name of bounds) for (const { properties } of rows) delete properties[name];
          yield rows.map(({ geometry, ...row }) => ({
            ...row,
            geometry: geometry && (() => geometry),
            original: () => row.properties,
          }));
        }
      },
    },
    context,
  );
  return { ...result, declarations: new Map([...result.declarations, ...others]), close: source.close };
}
