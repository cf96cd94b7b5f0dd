import type { Box } from '../../../geo/shape.js';
import { QueryError } from '../../errors.js';
import { orUnbound } from '../../functions/call.js';
import { withProjections } from '../../functions/projections.js';
import { type Row, selectOf, type Table } from '../../model/query.js';
import { describeExpr } from '../../model/write.js';
import type { Hit } from '../../spatial/index.js';
import { componentOf } from '../analysis/requirements.js';
import { evaluate, type Sample } from '../calls/evaluate.js';
import { type Anchor, MAX_TABLE_ROWS, type Requirement, type Session } from '../glossary.js';
import { someOf } from './candidates.js';
import type { Condition } from './conditions.js';
import { hitsFor } from './reach.js';

/** With more candidates than this, it pays to ask which geometries the query's other patterns leave. */
const MANY_CANDIDATES = 2000;

/** One way to read a condition: as a search for the geometries of `target`. */
export interface Option {
  target: string;
  condition: Condition;
  /** Keeps the geometries for which the condition fails with an error, too. */
  keepErrors?: boolean;
}

/**
 * The table of the geometries that meet a condition, for each sample of its other values. Its first columns are `key`.
 */
export async function matchAll(
  option: Option,
  anchor: Anchor,
  key: string[],
  samples: Sample[],
  known: Requirement[],
  session: Session,
): Promise<Table> {
  const { condition, target, keepErrors } = option;
  const functional = session.index.isFunctional(anchor.properties);
  const columns = [...key, anchor.subject, ...(functional ? [] : [anchor.literal])];
  const variables = [...new Set(columns)];
  const rows = new Map<string, Row>();
  let candidates = 0;
  let askAt = MANY_CANDIDATES;
  let search = (window: Box): Hit[] => session.index.search(window, anchor.properties, anchor.graph);
  let allowed: Set<string | undefined> | undefined;
  for (const sample of samples) {
    const [driver, leaves] = [sample.key, sample.leaves()];
    const hits = await withProjections(() => hitsFor(condition.reaches, leaves, search));
    candidates += hits.length;
    if (!allowed && candidates > askAt) {
      allowed = await fewSubjects(anchor, known, Math.floor(candidates / 2), session);
      askAt = candidates * 8;
      // The later searches need not look past all the others, such as every field around a well.
      const subjects = functional && sample !== samples.at(-1) && allowed && ([...allowed] as string[]);
      const few = subjects && (await withProjections(() => someOf(session.index, anchor.properties, subjects)));
      if (few) search = (window) => [...few.within(window), ...few.boxless];
    }
    session.index.readAhead(hits);
    const decide = (): void => {
      for (const hit of hits) {
        const entry = hit.entry();
        if (allowed && !allowed.has(entry.subject)) continue;
        const verdict = orUnbound(() => evaluate(condition.expr, leaves.set(target, entry.value)));
        if (verdict !== true && !(keepErrors && verdict === undefined)) continue;
        const cells = [...driver, entry.subject, ...(functional ? [] : [entry.literal()])];
        const row = variables.map((variable) => cells[columns.indexOf(variable)]);
        if (columns.every((variable, i) => cells[i] === row[variables.indexOf(variable)])) rows.set(row.join(' '), row);
      }
    };
    await withProjections(decide);
    if (rows.size > MAX_TABLE_ROWS) {
      throw new QueryError(
        'too-large',
        `More than ${MAX_TABLE_ROWS.toLocaleString('en')} rows meet ${describeExpr(condition.expr)}. Narrow the query.`,
      );
    }
  }
  return { kind: 'values', variables, rows: [...rows.values()] };
}

/** The geometries that the other patterns leave, if those are fewer than `limit`. */
async function fewSubjects(
  { subject }: Anchor,
  known: Requirement[],
  limit: number,
  session: Session,
): Promise<Set<string | undefined> | undefined> {
  const rows = await session.rows(selectOf([subject], componentOf(known, [subject]), { distinct: true, limit }));
  return rows.length < limit ? new Set(rows.map(([term]) => term)) : undefined;
}
