import { InputError } from '../../errors.js';
import type { Layer, Place, ReadContext, Source } from '../source.js';
import { searchHeader } from '../table/separated.js';
import { headerAbove, type Line, layOut } from '../table/table.js';
import { roleOf } from '../typing/names.js';
import { withTypes } from '../typing/source.js';
import { attributeOf } from '../xml/records.js';
import { cellFormats } from './formats.js';
import { packageAt } from './package.js';
import { type Remarks, sheetLines, type Workbook } from './sheet.js';
import { storeStrings } from './strings.js';

const noRemarks = (): Remarks => ({ verbatim: new Set(), merged: new Map() });

/** The sheets that have a column of geometries. */
export async function xlsxLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const parts = packageAt(place, context);
  const main = (await parts.relations('')).find(({ type }) => type === 'officeDocument')?.part;
  if (!main?.endsWith('.xml'))
    throw new InputError(`${place.label} is no workbook that can be read. Save it as an Excel Workbook (.xlsx).`);
  const relations = await parts.relations(main);
  const partOf = (wanted: string): string | undefined => relations.find(({ type }) => type === wanted)?.part;
  const listed = await parts.all(main, 'workbookPr', 'sheet');
  const from1904 = listed.some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? ''));
  const workbook: Workbook = {
    label: place.label,
    parts,
    formats: cellFormats(await parts.all(partOf('styles'), 'numFmts', 'cellXfs'), from1904),
    openStrings: await storeStrings(parts.records(partOf('sharedStrings'), 'si'), context.scratch('strings')),
  };
  const layers: Layer[] = [];
  for (const sheet of listed.filter(({ name }) => name === 'sheet')) {
    const part = relations.find(({ id }) => id === attributeOf(sheet, 'id'))?.part;
    const top = part && (await searchHeader(sheetLines(workbook, part, noRemarks()), headerAbove));
    if (!top) continue;
    const open = (): Promise<Source> => openSheet(workbook, part, top, context);
    layers.push({ name: sheet.attributes.name ?? '', file: place.label, geometry: 'any', structure: 'XLSX', open });
  }
  return layers;
}

async function openSheet(
  workbook: Workbook,
  part: string,
  [header, first]: Line[],
  context: ReadContext,
): Promise<Source> {
  // A column may have values and no name.
  const width = Math.max(header!.cells.length, first!.cells.length);
  const { names, crs, rowOf } = await layOut(
    Array.from({ length: width }, (_, at) => header!.cells[at] ?? ''),
    first!.cells,
  );
  const remarks = noRemarks();
  const indexes = new Map([...names].map(([at, name]) => [name, at]));
  const typed = new Set<number>();
  const source = await withTypes(
    {
      format: 'XLSX',
      label: workbook.label,
      crs,
      notes: [],
      // A table may start some columns to the right.
      names: [...names].filter(([at]) => header!.cells[at]).map(([, name]) => name),
      habit: undefined,
      unit: 'row',
      stated(name) {
        const at = indexes.get(name)!;
        if (typed.has(at) || roleOf(name) === 'measure') return undefined;
        return remarks.verbatim.has(at) ? 'text or date' : typed.size > 0 ? 'quoted' : undefined;
      },
      async *rows() {
        for await (const lines of sheetLines(workbook, part, remarks)) {
          const below = lines.filter(({ line }) => line > header!.line);
          for (const { values } of below) values!.forEach((_, at) => void typed.add(at));
          yield below.map(rowOf);
        }
      },
    },
    context,
  );
  if (remarks.uncalculated)
    source.notes.push(
      `formulas such as that in ${remarks.uncalculated} were never calculated, and give no value. Open the file in a spreadsheet, and save it`,
    );
  return source;
}
