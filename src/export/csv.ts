const CELL = /"(?:[^"]|"")*"|[^",\r\n]+/g;
const FORMULA = /^"?[=+\-@\t\r]/;
const NUMBER = /^"?[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?"?$/i;

/** Puts an apostrophe before each cell of a CSV text that a spreadsheet would run as a formula. */
export function spreadsheetSafe(csv: string): string {
  return csv.replace(CELL, (cell) => (FORMULA.test(cell) && !NUMBER.test(cell) ? cell.replace(/^"?/, "$&'") : cell));
}
