// The rows whose key names no field.
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, messageOf, UsageError } from '../../errors.js';

/** So many are looked at for what they lack. */
const KEPT_KEYS = 200;
const HEADER = 'file,line,key\r\n';

export interface Unmatched {
  rows: number;
  /** The first that differ. */
  keys: Set<string>;
  add(label: string, line: number, key: string): void;
  /** Writes what has been added to the list. */
  flush(): void;
}

/** With a `list`, each row is written to that CSV file. It replaces only an earlier list. */
export function unmatchedRows(list: string | undefined, sources: string[]): Unmatched {
  if (list !== undefined && (holdsOther(list) || sources.some((source) => resolve(source) === resolve(list))))
    throw new UsageError(`--unmatched would overwrite ${list}. Name a new file.`);
  let [pending, flag] = [HEADER, 'w'];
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

function holdsOther(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(HEADER.length)];
  const bytes = readSync(file, start);
  closeSync(file);
  return bytes > 0 && start.toString() !== HEADER;
}

/** A spreadsheet would run what starts like a formula. */
function cell(text: string): string {
  return `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}
