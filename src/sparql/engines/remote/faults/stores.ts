// What other people's stores get wrong. Each change keeps the meaning, so every store is given all of them.
import type { Select } from '../../../model/query.js';
import { patternsIn } from '../../../model/walk.js';
import { NOTHING } from '../../../model/write.js';
import { orderJoins } from './join-order.js';

/** Changes the query in place. */
export function mendForStores(query: Select): void {
  orderJoins(query);
  avoidKnownFaults(query);
}

/** Ontop fails on VALUES without rows, and Jena 5.6 on a choice of predicates under FROM and LIMIT. */
function avoidKnownFaults(query: Select): void {
  for (const pattern of patternsIn([query])) {
    if (pattern.kind === 'values' && pattern.rows.length === 0) {
      const table = { ...pattern, rows: [pattern.variables.map(() => `<${NOTHING}>`)] };
      Object.assign(pattern, { kind: 'group', patterns: [table, { kind: 'filter', expr: 'false' }] });
    }
    if (pattern.kind === 'triple' && /^\(<[^<>]*>(\|<[^<>]*>)+\)$/.test(pattern.predicate)) {
      const choices = pattern.predicate.slice(1, -1).split('|');
      const patterns = choices.map((predicate) => ({ kind: 'group', patterns: [{ ...pattern, predicate }] }));
      Object.assign(pattern, { kind: 'union', patterns });
    }
  }
}
