import { printable, stringifyJson } from '../fields/value.js';

/** Text from a file must not be able to steer the terminal. */
export function forTerminal(text: string): string {
  return printable(text).replace(/[\r\x7f-\x9f]/g, '\ufffd');
}

export function print(...lines: string[]): void {
  process.stdout.write(`${forTerminal(lines.join('\n'))}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`${forTerminal(message)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${stringifyJson(value, 2)}\n`);
}

export function counted(number: number, noun: string): string {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}

/** Lines with the cells in columns. */
export function columns(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, i) =>
    rows.reduce((widest, row) => Math.max(widest, Math.min(100, row[i]!.length)), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, i) => cell.replace(/[\n\t]/g, ' ').padEnd(widths[i]!))
      .join('  ')
      .trimEnd(),
  );
}
