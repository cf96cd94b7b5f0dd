import { InputError } from '../../errors.js';
import type { Place, ReadContext } from '../source.js';
import { attributeOf } from '../xml/records.js';
import { cellFormats } from './formats.js';
import { packageAt } from './package.js';
import type { Workbook } from './sheet.js';
import { storeStrings } from './strings.js';

/** A workbook, and the name and the part of each of its sheets. */
export async function openWorkbook(
  place: Place,
  context: ReadContext,
): Promise<{ workbook: Workbook; sheets: { name: string; part: string }[] }> {
  const parts = packageAt(place, context);
  const main = (await parts.relations('')).find(({ type }) => type === 'officeDocument')?.part;
  if (!main?.endsWith('.xml'))
    throw new InputError(`${place.label} is no workbook that can be read. Save it as an Excel Workbook (.xlsx).`);
  const relations = await parts.relations(main);
  const partOf = (wanted: string): string | undefined => relations.find(({ type }) => type === wanted)?.part;
  const listed = await parts.all(main, 'workbookPr', 'calcPr', 'sheet');
  const isSet = (name: string): boolean => listed.some(({ attributes }) => /^(1|true)$/.test(attributes[name] ?? ''));
  const workbook: Workbook = {
    label: place.label,
    parts,
    formats: cellFormats(await parts.all(partOf('styles'), 'numFmts', 'cellXfs'), isSet('date1904')),
    isUncalculated: isSet('fullCalcOnLoad'),
    openStrings: await storeStrings(parts.records(partOf('sharedStrings'), 'si'), context.scratch('strings')),
  };
  const sheets = listed
    .filter(({ name }) => name === 'sheet')
    .flatMap((sheet) => {
      const part = relations.find(({ id }) => id === attributeOf(sheet, 'id'))?.part;
      return part ? { name: sheet.attributes.name ?? '', part } : [];
    });
  return { workbook, sheets };
}
