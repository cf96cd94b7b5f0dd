// The columns count rows far sooner than they hand them over, so a probe that may be too large is counted first.
import { aggregateOf, groupedBy, type Pattern, type Row, type Select } from '../../model/query.js';
import { numberIn } from '../../terms.js';
import type { Session } from '../glossary.js';

/** Up to so many rows are read without being counted. */
const UNCOUNTED = 16_000;

export async function countOf(patterns: Pattern[], { rows, fresh }: Session): Promise<number> {
  const [row] = await rows(groupedBy([], patterns, { [fresh()]: aggregateOf('count', 'true') }));
  return numberIn(row?.[0] ?? '0')!;
}

/** The rows of a SELECT that has no LIMIT, or undefined if they are more than `most`. */
export async function rowsUpTo(most: number, select: Select, session: Session): Promise<Row[] | undefined> {
  const tried = session.columns ? Math.min(most, UNCOUNTED) : most;
  const first = await session.rows({ ...select, limit: tried + 1 });
  if (first.length <= tried) return first;
  const all = { ...select, limit: most + 1 };
  return tried === most || (await countOf([all], session)) > most ? undefined : session.rows(all);
}
