import type { Layer, Place, ReadContext, Source } from '../source.js';
import { searchHeader } from '../table/separated.js';
import { headerAbove, type Line, layOut } from '../table/table.js';
import { roleOf } from '../typing/names.js';
import { withTypes } from '../typing/source.js';
import { noRemarks, remarksOn, sheetLines, type Workbook } from './sheet.js';
import { openWorkbook } from './workbook.js';

/** The sheets that have a column of geometries. */
export async function xlsxLayers(place: Place, context: ReadContext): Promise<Layer[]> {
  const { workbook, sheets } = await openWorkbook(place, context);
  const layers: Layer[] = [];
  for (const { name, part } of sheets) {
    const top = await searchHeader(sheetLines(workbook, part, noRemarks()), headerAbove);
    if (!top) continue;
    const open = (): Promise<Source> => openSheet(workbook, part, top, context);
    layers.push({ name, file: place.label, geometry: 'any', structure: 'XLSX', open });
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
  source.notes.push(...remarksOn(remarks));
  return source;
}
