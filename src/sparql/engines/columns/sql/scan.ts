import { all, FALSE, joined, type Sql, sql, TRUE } from '../../../../sql.js';
import { readsBeside, type Source } from '../facts.js';
import type { Compiler } from './compiler.js';
import type { Relation, Scan } from './solutions.js';
import { aligned, orNull, type Value } from './values.js';

export function startScan(sources: Source[], compiler: Compiler): [Scan, Relation] {
  const name = sql`scan_${compiler.scans.length + 1}`;
  const lists = sources.map((): { value: Sql; name: Sql; isKey: boolean }[] => []);
  const names = new Map<string, Sql>();
  const scan: Scan = {
    name,
    sources,
    restrictions: new Map(),
    read(valueIn) {
      const values = sources.map(valueIn);
      const shared = sharedConstant(values);
      if (shared) return shared;
      return aligned(values).map(({ variant, parts }) => {
        const key = JSON.stringify(parts);
        if (!names.has(key)) {
          names.set(key, compiler.name());
          for (const [i, list] of lists.entries())
            list.push({ value: orNull(parts[i], variant), name: names.get(key)!, isKey: variant.kind === 'iri' });
        }
        return { ...variant, sql: names.get(key)! };
      });
    },
    written() {
      // DuckDB hands a join's keys down to a bare column, and tests its whole dictionary. That costs more than a few rows do.
      const isNarrow = [...scan.restrictions.values()].some((condition) => condition !== TRUE);
      const selects = sources.map((source, i) => {
        const columns = lists[i]!.map(({ value, name, isKey }) =>
          isNarrow && isKey ? sql`${value} || '' AS ${name}` : sql`${value} AS ${name}`,
        );
        const rows = rowsWith(columns, source, isNarrow);
        return sql`SELECT ${columns.length > 0 ? columns : sql`1`} FROM ${source.joined ? sql`${rows} ${source.joined}` : rows}`;
      });
      return sql`${name} AS NOT MATERIALIZED (${joined(selects, sql`\n  UNION ALL `)})`;
    },
  };
  compiler.scans.push(scan);
  const shuffled = sources.some((source) => source.joined) ? 'plainly' : undefined;
  return [scan, { from: name, where: [], bindings: new Map(), shuffled }];
}

/** A scan of observations, as one of their fields. */
export function ownersOf(scan: Scan): Scan {
  scan.owners ??= {
    ...scan,
    sources: [...new Set(scan.sources.map(({ owner }) => owner!))],
    read: (valueIn) => scan.read(({ owner }) => valueIn(owner!)),
  };
  return scan.owners;
}

/** The constant that all the values are, if there is one. */
export function sharedConstant(values: Value[]): Value | undefined {
  const [first] = values.flat();
  const isShared = (value: Value): boolean =>
    value.length === 1 && value[0]!.constant === first!.constant && value[0]!.kind === first!.kind;
  return first?.constant !== undefined && values.every(isShared) ? [first] : undefined;
}

/** Two files side by side cost no more than one, but DuckDB then passes over no row. */
function rowsWith(columns: Sql[], { rows, beside }: Source, isNarrow: boolean): Sql {
  if (!beside || !columns.some(readsBeside)) return rows;
  return isNarrow ? sql`${rows} JOIN ${beside} ON n = m` : sql`${rows} POSITIONAL JOIN ${beside}`;
}

/** A condition that each source states for its own columns. DuckDB pushes it down to them. */
export function conditionOn(scan: Scan, conditionIn: (source: Source) => Sql): Sql {
  const conditions = scan.sources.map(conditionIn);
  if (new Set(conditions).size === 1 && /^(true|false)$/.test(conditions[0]!)) return conditions[0]!;
  return scan.read((source) => [{ kind: 'boolean', sql: conditions[scan.sources.indexOf(source)]! }])[0]!.sql;
}

/** With more rows than this, only the first and the last are named. */
const MAX_LISTED = 300;
/** Up to so many comparisons are quicker than the join that DuckDB makes of an IN. */
const MAX_COMPARED = 2 ** 18;

/** Lets DuckDB pass over all but these rows of a source. */
export function amongRows(numbers: number[]): Sql {
  if (numbers.length === 0) return FALSE;
  const sorted = numbers.toSorted((a, b) => a - b);
  const between = sql`n BETWEEN ${sorted[0]!} AND ${sorted.at(-1)!}`;
  if (sorted.length === 1 || sorted.length > MAX_LISTED) return between;
  const isDense = (sorted.at(-1)! - sorted[0]!) * sorted.length <= MAX_COMPARED;
  return all([between, isDense ? sql`list_contains([${sorted}], n)` : sql`n IN (${sorted})`]);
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
