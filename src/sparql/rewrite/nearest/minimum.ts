// Narrows a query for the MIN of a distance to the pairs that have it, which would otherwise measure from every origin
// to every target.
//
//     SELECT ?f (MIN(geof:metricDistance(?w, ?v)) AS ?d) { ?g geo:asWKT ?w . ?h geo:asWKT ?v … } GROUP BY ?f
//     SELECT … { VALUES (?g ?h) { … } ?g geo:asWKT ?w . ?h geo:asWKT ?v … } GROUP BY ?f
import { withProjections } from '../../functions/projections.js';
import { copiesOf } from '../../model/copy.js';
import {
  type Expr,
  filterOf,
  inGraph,
  type Pattern,
  type Row,
  selectOf,
  type Table,
  tableOf,
} from '../../model/query.js';
import { conditionsOf, inScope, isPlainOver, mentionedIn, variablesIn } from '../../model/walk.js';
import { describeExpr } from '../../model/write.js';
import { isVariable } from '../../terms.js';
import { binds, requirementsOf } from '../analysis/requirements.js';
import { type Probe, probeFor, type Sample } from '../calls/evaluate.js';
import { MAX_TABLE_ROWS, type Rewriter, type ScopedGroup, type Session } from '../glossary.js';
import { allOf, type Candidates, someOf } from '../spatial/candidates.js';
import { addTable } from '../tables/add-table.js';
import { nearestPairs, pairKey, type Search, type Verify } from './search.js';
import { type Sides, sidesOf } from './sides.js';

const PAIRS_AT_ONCE = 100_000;

export async function narrowToMinimum({ select, scope }: ScopedGroup, rewriter: Rewriter): Promise<void> {
  if (!select) return;
  const direction = isVariable(scope.graph) ? undefined : await cheapest(sidesOf(select, scope.graph), rewriter);
  if (!direction) return;
  const { sides, probe, origins } = direction;
  const { keys, anchor, joined } = sides;
  const parts = await partsOf(sides, origins.length, rewriter);
  if (!parts) return;

  const searched = [...new Set([...probe.key, ...keys.target])];
  const searches: Search[] = [];
  for (const { key, leaves } of origins) {
    for (const { values, candidates } of parts.get(pairKey(keys.shared.map((name) => key[probe.key.indexOf(name)]))) ??
      [])
      searches.push({
        key: searched.map((name) => key[probe.key.indexOf(name)] ?? values[keys.target.indexOf(name)]),
        leaves,
        candidates,
      });
    if (searches.length > MAX_TABLE_ROWS) return;
  }
  const variables = [...searched, anchor.subject];
  if (new Set(variables).size < variables.length) return;
  // The table names only the two shapes. The engine would join on a key such as the crop first, and so pair each row
  // with every field of that crop. Without the keys more solutions may pass, which cannot change a minimum.
  const columns = [...probeFor(sides.leaves, sides.requirements, rewriter).key, anchor.subject];
  const tableFor = (pairs: Row[]): Table =>
    tableOf(columns, distinct(pairs.map((pair) => columns.map((name) => pair[variables.indexOf(name)]))));
  const verify: Verify = async (pairs) => {
    const passing = new Set<string>();
    for (let at = 0; at < pairs.length; at += PAIRS_AT_ONCE) {
      const attempt = copiesOf(joined).filter((pattern, i) => pattern.kind !== 'bind' || isRead(joined, i));
      addTable(tableFor(pairs.slice(at, at + PAIRS_AT_ONCE)), attempt, requirementsOf(attempt, scope.graph));
      await rewriter.rewriteGroup(attempt, scope);
      for (const row of await rewriter.rows(selectOf(variables, inGraph(attempt, scope.graph), { distinct: true })))
        passing.add(pairKey(row));
    }
    return passing;
  };
  const pairs = await nearestPairs(
    await possible(searches, searched, conditionsOnKeys(sides), rewriter),
    sides,
    verify,
  );
  addTable(tableFor(pairs), sides.group, requirementsOf(sides.group, scope.graph));
  rewriter.note(`The index found the least ${describeExpr(sides.distance)} for ${searches.length} origins.`);
}

function distinct(rows: Row[]): Row[] {
  return [...new Map(rows.map((row) => [pairKey(row), row])).values()];
}

interface Direction {
  sides: Sides;
  probe: Probe;
  origins: Sample[];
}

/** The direction with the fewest searches: there is one from each origin for each kind of target. */
async function cheapest(options: Sides[], session: Session): Promise<Direction | undefined> {
  let best: Direction | undefined;
  let most = MAX_TABLE_ROWS;
  for (const sides of options) {
    const { keys, anchor, leaves, targets, requirements } = sides;
    if (!session.index.isFunctional(anchor.properties) || most < 1) continue;
    const counted = selectOf(keys.target, targets, { distinct: true, limit: most + 1 });
    const kinds = keys.target.length > 0 ? Math.max(1, (await session.rows(counted)).length) : 1;
    const fromOrigin = [...keys.shared, ...keys.origin, ...conditionsOnKeys(sides).flatMap(variablesIn)].filter(
      (name) => !keys.target.includes(name),
    );
    const probe = probeFor([...new Set([...leaves, ...fromOrigin])], requirements, session);
    const origins = kinds > most ? undefined : await probe.run(sides.origins, Math.floor(most / kinds));
    if (origins) [best, most] = [{ sides, probe, origins }, origins.length * kinds - 1];
  }
  return best;
}

/** Whether anything that decides on a pair reads the variable of the BIND at this place. */
function isRead(patterns: Pattern[], at: number): boolean {
  const [variable] = inScope([patterns[at]!]);
  return patterns.some(
    (other, i) =>
      i !== at &&
      mentionedIn([other]).includes(variable!) &&
      (other.kind !== 'bind' || (i > at && isRead(patterns, i))),
  );
}

/** The conditions that a whole search may fail, such as "of another crop" where there is a search for each crop. */
function conditionsOnKeys({ joined, origins, keys, requirements }: Sides): Expr[] {
  const known = [...inScope(origins).filter((name) => binds(requirements, name)), ...keys.target];
  return conditionsOf(joined).filter(
    (condition) => isPlainOver(condition, known) && variablesIn(condition).some((name) => keys.target.includes(name)),
  );
}

async function possible(
  searches: Search[],
  variables: string[],
  conditions: Expr[],
  session: Session,
): Promise<Search[]> {
  const read = [...new Set(conditions.flatMap(variablesIn))];
  if (read.length === 0 || !read.every((name) => variables.includes(name))) return searches;
  const valuesOf = ({ key }: Search): Row => read.map((name) => key[variables.indexOf(name)]);
  const passing = new Set(
    (
      await session.rows(selectOf(read, [tableOf(read, distinct(searches.map(valuesOf))), ...conditions.map(filterOf)]))
    ).map(pairKey),
  );
  return searches.filter((search) => passing.has(pairKey(valuesOf(search))));
}

interface Part {
  /** Of the target's keys. */
  values: Row;
  candidates: Candidates;
}

/** The targets, by the values that an origin must share with them. */
async function partsOf(
  { keys, anchor, targets }: Sides,
  origins: number,
  { index, rows }: Session,
): Promise<Map<string, Part[]> | undefined> {
  const parted = [...keys.shared, ...keys.target];
  // Reading each target costs as much as looking past one field, and a search must look past size / targets of those.
  const limit =
    parted.length > 0 ? MAX_TABLE_ROWS : Math.min(MAX_TABLE_ROWS, Math.ceil(2 * Math.sqrt(origins * index.size)));
  const variables = [...new Set([...parted, anchor.subject])];
  const found = await rows(selectOf(variables, targets, { distinct: true, limit: limit + 1 }));
  if (found.length > limit)
    return parted.length > 0 ? undefined : new Map([['', [{ values: [], candidates: allOf(index, anchor) }]]]);
  const subjects = new Map<string, Row[]>();
  for (const row of found) {
    const part = pairKey(row.slice(0, parted.length));
    subjects
      .set(part, subjects.get(part) ?? [])
      .get(part)!
      .push(row);
  }
  const parts = new Map<string, Part[]>();
  for (const members of subjects.values()) {
    const [first] = members as [Row];
    const shared = pairKey(first.slice(0, keys.shared.length));
    const candidates = await withProjections(() =>
      someOf(
        index,
        anchor.properties,
        members.map((row) => row[variables.indexOf(anchor.subject)]!),
      ),
    );
    parts
      .set(shared, parts.get(shared) ?? [])
      .get(shared)!
      .push({ values: first.slice(keys.shared.length, parted.length), candidates });
  }
  return parts;
}
