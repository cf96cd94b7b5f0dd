// The rows whose key names no field.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, messageOf, UsageError } from '../../errors.js';

/** So many are looked at for what they lack. */
const KEPT_KEYS = 200;

export interface Unmatched {
  rows: number;
  /** The first that differ. */
  keys: Set<string>;
  add(label: string, line: number, key: string): void;
  /** Writes what has been added to the list. */
  flush(): void;
}

/** With a `list`, each row is written to that CSV file. */
export function unmatchedRows(list: string | undefined, sources: string[]): Unmatched {
  if (list !== undefined && sources.some((source) => resolve(source) === resolve(list)))
    throw new UsageError(`--unmatched would overwrite ${list}. Name a new file.`);
  let [pending, flag] = ['file,line,key\r\n', 'w'];
  return {
    rows: 0,
    keys: new Set(),
    add(label, line, key) {
      this.rows++;
      if (this.keys.size < KEPT_KEYS) this.keys.add(key);
      if (list !== undefined) pending += `${cell(label)},${line},${cell(key)}\r\n`;
    },
    flush() {
      try {
        if (list !== undefined && pending) writeFileSync(list, pending, { flag });
      } catch (cause) {
        throw new InputError(`Cannot write ${list}: ${messageOf(cause)}.`, { cause });
      }
      [pending, flag] = ['', 'a'];
    },
  };
}

/** A spreadsheet would run what starts like a formula. */
function cell(text: string): string {
  return `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}
