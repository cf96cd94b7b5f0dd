import { type Pattern, type Row, type Select, selectOf } from '../model/query.js';

export type Ask = (select: Select) => Promise<Row[]>;

export async function matches(patterns: Pattern[], ask: Ask): Promise<boolean> {
  return (await ask(selectOf(['?o'], patterns, { limit: 1 }))).length > 0;
}
