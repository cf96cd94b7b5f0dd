// A field's row has columns for each season, so its cultivations need no join. Where a query leaves the season open,
// the row is repeated for each year, which then chooses among the columns.
//
//   ?f fg:cultivation ?c . ?c fg:season ?year ; fg:grew ?crop
//   SELECT c0, year, CASE WHEN year = 2023 THEN t0 ELSE t3 END FROM rows CROSS JOIN (VALUES (2023), (2024))
import { type Sql, sql, TRUE } from '../../../../sql.js';
import type { Source } from '../facts.js';
import type { Compiler } from './compiler.js';
import { filtered, shuffledAfter } from './relation.js';
import { sharedConstant } from './scan.js';
import type { Relation, Scan } from './solutions.js';
import { chosen, truthValue, type Value } from './values.js';

/** The cultivations of `sources` in the rows of a scan of their fields, and the relation with a solution for each. */
export function cultivationsOf(
  relation: Relation,
  parent: Scan,
  sources: Source[],
  compiler: Compiler,
): [Scan, Relation] {
  const years = [...new Set(sources.map(({ season }) => season!))];
  const column = compiler.name();
  const inFields = (year: number, valueIn: (source: Source) => Value): Value =>
    parent.read(({ key }) => {
      const source = sources.find((one) => one.season === year && one.parent!.key === key);
      return source ? valueIn(source) : [];
    });
  const byYear = (values: Value[]): Value =>
    sharedConstant(values) ??
    chosen(values.map((value, i) => [i === years.length - 1 ? TRUE : sql`${column} = ${years[i]!}`, value]));
  const read: Scan['read'] = (valueIn) => {
    const constants = years.map((year) => sharedConstant(sources.filter(({ season }) => season === year).map(valueIn)));
    const isYear = constants.every((value, i) => value?.[0]?.kind === 'integer' && value[0].constant === `${years[i]}`);
    if (isYear && years.length > 1) return [{ kind: 'integer', sql: column, always: true }];
    return byYear(years.map((year, i) => constants[i] ?? inFields(year, valueIn)));
  };
  // A collection may lack a season that another has.
  const [isThere] = byYear(years.map((year) => inFields(year, () => truthValue(TRUE))));
  const rows: Sql[] = years.map((year) => sql`(${year}::BIGINT)`);
  const from = sql`${relation.from} CROSS JOIN (VALUES ${rows}) ${compiler.name()}(${column})`;
  const repeated = years.length > 1 ? { ...relation, from, shuffled: shuffledAfter([relation]) } : relation;
  return [{ ...parent, parent, sources, read }, filtered(repeated, isThere!.sql)];
}
