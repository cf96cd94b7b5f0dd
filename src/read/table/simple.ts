// Most files have no quote or line break inside a cell. Splitting those is several times as fast as parsing them.
const LONGEST_LINE = 2 ** 16;
const QUOTED = /^"[^"]*"$/;

/**
 * Gives `take` the cells of each whole line at the start of a text, as long as they are simple. `rest` is what is left,
 * and `isSimple` says that more text may make a simple line of it.
 */
export function splitSimple(
  text: string,
  separator: string,
  take: (cells: string[]) => void,
): { rest: string; isSimple: boolean } {
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0; start = end + 1, end = text.indexOf('\n', start)) {
    const line = text.slice(start, end > start && text[end - 1] === '\r' ? end - 1 : end);
    const cells = line.length > LONGEST_LINE || line.includes('\r') ? undefined : cellsOf(line, separator);
    if (!cells) return { rest: text.slice(start), isSimple: false };
    take(cells);
  }
  return { rest: text.slice(start), isSimple: text.length - start <= LONGEST_LINE };
}

function cellsOf(line: string, separator: string): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0, end = 0; start <= line.length; start = end + 1) {
    end = line.indexOf(separator, line[start] === '"' ? line.indexOf('"', start + 1) + 1 || line.length : start);
    if (end < 0) end = line.length;
    const cell = line.slice(start, end);
    if (!cell.includes('"')) cells.push(cell);
    else if (QUOTED.test(cell)) cells.push(cell.slice(1, -1));
    else return undefined;
  }
  return cells;
}
