import { xsd } from '../../rdf/namespaces.js';
import { type Call, callOf, HIDDEN, type Pattern, selectOf, type Table } from '../model/query.js';
import { callsGeo, certainIn, expressionsOf, inScope, isPure, replaceIn, variablesIn } from '../model/walk.js';
import { isVariable, literalTerm } from '../terms.js';
import { unitsBefore } from './nesting.js';
import {
  binds,
  componentOf,
  inGraph,
  isCorrelated,
  MAX_TABLE_ROWS,
  type Scope,
  type Session,
  unitsOf,
} from './scope.js';
import { filterSharedValues } from './shared-values.js';
import type { Holder } from './tabulate.js';

/**
 * A store reads a table inside an EXISTS again for each solution, which takes quadratic time. So where the rewrite has
 * `added` one to a test that is a plain join, this asks once which values pass, and looks each solution up among those.
 */
export async function tabulateTest(
  test: Call,
  added: Pattern[],
  holder: Holder,
  before: Pattern[],
  group: Pattern[],
  scope: Scope,
  session: Session,
): Promise<void> {
  const table = added.find((pattern) => pattern.kind === 'values');
  if (!table || isCorrelated(holder, scope) || isVariable(scope.graph)) return;
  const [own, visible] = [unitsBefore(before, group, scope), inScope(before)];
  const shared = variablesIn(test).filter((variable) => visible.includes(variable));
  if (shared.length === 0 || !shared.every((variable) => binds(own, variable))) return;
  const join = asJoin(inGraph(test.patterns!, scope.graph), added, shared);
  if (!join) return;
  const joined = [...join.sources, ...componentOf(own, shared)];
  const units = unitsOf(joined, undefined);
  if (componentOf(units, table.variables).length < units.length) return;

  filterSharedValues(joined, session.fresh);
  const limit = MAX_TABLE_ROWS + 1;
  const passing = await session.rows(selectOf(shared, [...joined, ...join.late], { distinct: true, limit }));
  if (passing.length === limit) return;
  const [passes, yes] = [session.fresh(), literalTerm('true', xsd('boolean'))];
  const lookUp: Table = { kind: 'values', variables: [...shared, passes], rows: passing.map((row) => [...row, yes]) };
  group.splice(holder.kind === 'bind' ? group.indexOf(holder) : group.length, 0, {
    kind: 'optional',
    patterns: [lookUp],
  });
  const found = callOf('bound', passes);
  const verdict = test.op === 'exists' ? found : callOf('!', found);
  holder.expr = replaceIn(holder.expr, (part) =>
    typeof part !== 'string' && part.patterns === test.patterns ? verdict : undefined,
  );
  session.note(`An EXISTS was evaluated once, and holds for ${passing.length} rows.`);
}

interface Join {
  /** Triples, in their graphs, and tables. */
  sources: Pattern[];
  /** Filters, and the OPTIONALs that look a call's value up. They mean the same after more patterns are joined. */
  late: Pattern[];
}

function asJoin(patterns: Pattern[], added: Pattern[], shared: string[]): Join | undefined {
  const join: Join = { sources: [], late: [] };
  for (const pattern of patterns) {
    if (pattern.kind === 'triple' || pattern.kind === 'values') join.sources.push(pattern);
    else if (pattern.kind === 'optional' && added.includes(pattern)) join.late.push(pattern);
    else if (pattern.kind === 'filter' && isPure(pattern.expr) && !callsGeo(pattern.expr)) join.late.push(pattern);
    else if (pattern.kind === 'group' || pattern.kind === 'graph') {
      const inner = asJoin(pattern.patterns, added, shared);
      const known = [...certainIn(pattern), ...shared];
      const read = inner?.late.flatMap(expressionsOf).flatMap(variablesIn) ?? [];
      if (!inner || !read.every((variable) => known.includes(variable) || variable.startsWith(HIDDEN)))
        return undefined;
      const tables = inner.sources.filter(({ kind }) => kind === 'values');
      const others = inner.sources.filter(({ kind }) => kind !== 'values');
      if (others.length > 0) join.sources.push({ ...pattern, patterns: others }, ...tables);
      else join.sources.push({ ...pattern, patterns: tables });
      join.late.push(...inner.late);
    } else return undefined;
  }
  return join;
}
