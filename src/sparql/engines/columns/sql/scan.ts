import { all, FALSE, joined, type Sql, sql } from '../../../../sql.js';
import type { Source } from '../facts.js';
import type { Compiler } from './compiler.js';
import type { Relation } from './relation.js';
import { aligned, orNull, type Value } from './values.js';

/** One pass over the rows of some sources. Columns may be added to it until the query is written. */
export interface Scan {
  name: Sql;
  sources: Source[];
  /** A value that each source has in its own columns, in its own way. */
  read(valueIn: (source: Source) => Value): Value;
  /** The conditions that it has been given for lists of terms. */
  restrictions: Map<string[], Sql>;
  written(): Sql;
}

export function startScan(sources: Source[], compiler: Compiler): [Scan, Relation] {
  const name = sql`scan_${compiler.scans.length + 1}`;
  const lists = sources.map((): Sql[] => []);
  const names = new Map<string, Sql>();
  const scan: Scan = {
    name,
    sources,
    restrictions: new Map(),
    read(valueIn) {
      const values = sources.map(valueIn);
      const [first] = values.flat();
      const isShared = (value: Value): boolean =>
        value.length === 1 && value[0]!.constant === first!.constant && value[0]!.kind === first!.kind;
      if (first?.constant !== undefined && values.every(isShared)) return [first];
      return aligned(values).map(({ variant, parts }) => {
        const key = JSON.stringify(parts);
        if (!names.has(key)) {
          names.set(key, compiler.name());
          for (const [i, list] of lists.entries()) list.push(sql`${orNull(parts[i], variant)} AS ${names.get(key)!}`);
        }
        return { ...variant, sql: names.get(key)! };
      });
    },
    written() {
      const selects = sources.map(
        ({ rows }, i) => sql`SELECT ${lists[i]!.length > 0 ? lists[i]! : sql`1`} FROM ${rows}`,
      );
      return sql`${name} AS NOT MATERIALIZED (${joined(selects, sql`\n  UNION ALL `)})`;
    },
  };
  compiler.scans.push(scan);
  return [scan, { from: name, where: [], bindings: new Map() }];
}

/** A condition that each source states for its own columns. DuckDB pushes it down to them. */
export function conditionOn(scan: Scan, conditionIn: (source: Source) => Sql): Sql {
  const conditions = scan.sources.map(conditionIn);
  if (new Set(conditions).size === 1 && /^(true|false)$/.test(conditions[0]!)) return conditions[0]!;
  return scan.read((source) => [{ kind: 'boolean', sql: conditions[scan.sources.indexOf(source)]! }])[0]!.sql;
}

/** With more rows than this, only the first and the last are named. */
const MAX_LISTED = 300;

/** Lets DuckDB pass over all but these rows of a source. */
export function amongRows(numbers: number[]): Sql {
  if (numbers.length === 0) return FALSE;
  const sorted = numbers.toSorted((a, b) => a - b);
  const between = sql`n BETWEEN ${sorted[0]!} AND ${sorted.at(-1)!}`;
  return sorted.length === 1 || sorted.length > MAX_LISTED ? between : all([between, sql`n IN (${sorted})`]);
}

export function hasScan(text: Sql): boolean {
  return /\bscan_\d/.test(text);
}

function scansIn(select: Sql, { scans }: Compiler): Scan[] {
  const named = new Set(select.match(/\bscan_\d+/g));
  return scans.filter(({ name }) => named.has(name));
}

/** Whether a SELECT reads only rows that are known, and so is likely to give few. */
export function isSelective(select: Sql, compiler: Compiler): boolean {
  return scansIn(select, compiler).every(({ restrictions }) => restrictions.size > 0);
}

/** A SELECT with the scans that it names. */
export function statementOf(select: Sql, compiler: Compiler): Sql {
  const used = scansIn(select, compiler).map((scan) => scan.written());
  return used.length > 0 ? sql`WITH ${joined(used, sql`,\n`)}\n${select}` : select;
}
