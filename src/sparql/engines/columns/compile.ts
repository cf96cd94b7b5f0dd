import { writeWkt } from '../../../geo/wkt.js';
import { sql } from '../../../sql.js';
import { occurrencesIn } from '../../model/copy.js';
import { freshBeside, type Select } from '../../model/query.js';
import type { FieldSets } from '../../spatial/field-sets.js';
import type { Asked } from '../evaluator.js';
import { ask } from '../runner.js';
import { countingFirst } from './count-first.js';
import type { ColumnHoldings } from './holdings.js';
import { smallGraphsIn } from './small-graphs.js';
import { type Compiler, placeAt } from './sql/compiler.js';
import { nativeTruth } from './sql/expressions.js';
import { compileGroup } from './sql/groups.js';
import { compileSelect } from './sql/select.js';
import type { Relation } from './sql/solutions.js';

/** Turns a SELECT into SQL. It may run parts of it on the way, to have Oxigraph compute with their values. */
export async function compile(
  select: Select,
  holdings: ColumnHoldings,
  sets: FieldSets,
  { dataset, base, explanation }: Asked,
  isPaged = false,
): Promise<[Relation, Compiler]> {
  const { facts, database, collections } = holdings;
  const calculator = holdings.runner(undefined);
  let names = 0;
  const compiler: Compiler = {
    facts,
    database,
    sets,
    small: smallGraphsIn(holdings, dataset),
    isPaged,
    scans: [],
    name: () => sql`v${++names}`,
    fresh: freshBeside(occurrencesIn(select).keys()),
    compute: (asked) => ask(calculator, asked, base),
    shapes(numbers) {
      const texts = new Map<number, string>();
      for (const { release, offset } of collections) {
        const fids = numbers.map((number) => number - offset).filter((fid) => fid > 0 && fid <= release.info.fields);
        for (const [fid, shape] of release.shapesOf(fids)) texts.set(offset + fid, writeWkt(shape));
      }
      return texts;
    },
    note: (step) => explanation?.steps.push(step),
    group: compileGroup,
    select: compileSelect,
    truth: nativeTruth,
  };
  return [await compileSelect(countingFirst(select, facts, compiler.fresh), placeAt(compiler)), compiler];
}
