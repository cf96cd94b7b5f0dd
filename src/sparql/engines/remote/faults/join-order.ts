import type { Pattern, Select } from '../../../model/query.js';
import { inScope, patternsIn } from '../../../model/walk.js';

/**
 * Orders each run of tables and triple patterns so that it starts at its smallest table and follows the variables
 * from there. Oxigraph does that itself, but most stores join in the order that is written.
 */
export function orderJoins(select: Select): void {
  for (const group of patternsIn([select])) {
    if (!('patterns' in group) || group.kind === 'union') continue;
    const ordered: Pattern[] = [];
    const run: Pattern[] = [];
    for (const pattern of group.patterns) {
      if (pattern.kind === 'triple' || pattern.kind === 'values') run.push(pattern);
      else ordered.push(...connected(run.splice(0)), pattern);
    }
    group.patterns = [...ordered, ...connected(run)];
  }
}

function connected(run: Pattern[]): Pattern[] {
  if (!run.some(({ kind }) => kind === 'values')) return run;
  const rows = (pattern: Pattern): number => (pattern.kind === 'values' ? pattern.rows.length : Number.MAX_VALUE);
  const left = run.toSorted((a, b) => rows(a) - rows(b));
  const bound = new Set<string>();
  return run.map(() => {
    const joined = left.findIndex((pattern) => inScope([pattern]).some((variable) => bound.has(variable)));
    const [next] = left.splice(Math.max(0, joined), 1);
    for (const variable of inScope([next!])) bound.add(variable);
    return next!;
  });
}
