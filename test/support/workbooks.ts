// Workbooks built from ECMA-376.
import { PLACES, triangleAt } from './sources.js';

export const FORMATS = [
  'General',
  '0000',
  '000\\-00',
  '0.00',
  '#,##0 &quot;kg&quot;',
  '0%',
  'd\\. mmmm yyyy',
  'dd/mm/yy hh:mm',
  'h:mm',
  '@',
];
export const styled = (format: string, value: unknown) => `s="${FORMATS.indexOf(format)}"><v>${value}</v>`;
export const text = (value: string) => `t="inlineStr"><is><t>${value}</t></is>`;
const WKT = text(triangleAt(PLACES.Germany));

/** Each cell is what follows `<c r="A1" `, up to its end tag. Every row gets a made-up field. */
export function workbookParts(columns: Record<string, string[]>, { properties = '', after = '', strings = '' } = {}) {
  const relation = (type: string, target: string) =>
    `<Relationship Id="${type}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const rows = [
    [...Object.keys(columns), 'wkt'].map(text),
    ...Object.values(columns)[0]!.map((_, i) => [...Object.values(columns).map((cells) => cells[i]), WKT]),
  ].map(
    (cells, i) =>
      `<x:row>${cells.map((cell, j) => (cell ? `<x:c r="${'ABCDEFGHIJ'[j]}${i + 1}" ${cell}</x:c>` : '')).join('')}</x:row>`,
  );
  return {
    '_rels/.rels': `<Relationships>${relation('officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets><sheet name="Fields" r:id="worksheet"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relation('worksheet', '/xl/s.xml')}${relation('styles', 'styles.xml')}${relation('sharedStrings', 't.xml')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts>${FORMATS.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${code}"/>`).join('')}</numFmts>
      <cellXfs>${FORMATS.map((_, i) => `<xf numFmtId="${164 + i}"/>`).join('')}<xf numFmtId="14"/></cellXfs></styleSheet>`,
    'xl/t.xml': `<sst>${strings}</sst>`,
    'xl/s.xml': `<x:worksheet><x:sheetData>${rows.join('')}</x:sheetData>${after}</x:worksheet>`,
  };
}
