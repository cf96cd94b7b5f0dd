import { QueryError } from '../errors.js';
import { type Block, type Row, selectOf, type Table } from '../model/query.js';
import { inScope, visibleIn } from '../model/walk.js';
import { binds, componentOf, MAX_TABLE_ROWS, type Session, type Unit } from './scope.js';

/** Up to so many local values are sent along, a batch at a time. With more, the whole remote pattern is fetched. */
const MAX_SENT = 5000;
const BATCH = 250;

/** The solutions of a SERVICE that can join those of the units around it. */
export async function resolveService(
  { name, patterns, silent }: Block,
  known: Unit[],
  session: Session,
): Promise<Table> {
  const variables = visibleIn(patterns);
  // Variables of separate components would be sent as their product, so one component is taken.
  const [first] = variables.filter((variable) => binds(known, variable));
  const local = first === undefined ? [] : componentOf(known, [first]);
  const shared = variables.filter((variable) => binds(known, variable) && inScope(local).includes(variable));
  const keys =
    shared.length > 0
      ? await session.rows(selectOf(shared, local, { distinct: true, limit: MAX_SENT + 1 }))
      : undefined;
  const batches: (Table | undefined)[] = keys && keys.length <= MAX_SENT ? [] : [undefined];
  for (let at = 0; keys && keys.length <= MAX_SENT && at < keys.length; at += BATCH) {
    batches.push({ kind: 'values', variables: shared, rows: keys.slice(at, at + BATCH) });
  }
  let rows: Row[] = [];
  try {
    for (const batch of batches) {
      rows = rows.concat(
        await session.remoteRows(name!, selectOf(variables, batch ? [batch, { kind: 'group', patterns }] : patterns)),
      );
      if (rows.length > MAX_TABLE_ROWS)
        throw new QueryError('too-large', `The SERVICE ${name} gives too many rows. Narrow its pattern.`);
    }
  } catch (error) {
    if (!silent || !(error instanceof QueryError) || error.fault !== 'remote') throw error;
    return { kind: 'values', variables: [], rows: [[]] };
  }
  session.note(`The SERVICE ${name} gave ${rows.length} rows in ${batches.length} requests, through Comunica.`);
  return { kind: 'values', variables, rows: rows.map((row) => row.slice(0, variables.length)) };
}
