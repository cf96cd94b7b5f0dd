// SPARQL 1.0 had no NOT EXISTS, and its way to say that is still taught. It would make every pair first.
//
//     ?f fg:crop ?c OPTIONAL { ?g fg:crop ?c FILTER (…) } FILTER (!BOUND(?g))
//     ?f fg:crop ?c FILTER NOT EXISTS { ?g fg:crop ?c FILTER (…) }
import { type Expr, filterOf, type Select, testOf } from '../../model/query.js';
import { conditionsOf, groupsIn, inScope, withoutFilters } from '../../model/walk.js';

export function unboundAsNotExists(root: Select): void {
  for (const { kind, patterns } of groupsIn(root)) {
    const sources = withoutFilters(patterns);
    const last = sources.pop();
    if ((kind !== 'select' && kind !== 'group') || last?.kind !== 'optional') continue;
    if (!last.patterns.every((pattern) => pattern.kind === 'triple' || pattern.kind === 'filter')) continue;
    const added: Expr[] = inScope([last]).filter((variable) => !inScope(sources).includes(variable));
    const conditions = conditionsOf(patterns);
    const at = conditions.findIndex((condition) => added.includes(unboundIn(condition) ?? ''));
    if (at >= 0)
      patterns.splice(
        0,
        Infinity,
        ...sources,
        ...conditions.with(at, testOf('notexists', last.patterns)).map(filterOf),
      );
  }
}

function unboundIn(condition: Expr): Expr | undefined {
  const [negated] = typeof condition !== 'string' && condition.op === '!' ? condition.args : [];
  return typeof negated === 'object' && negated.op === 'bound' ? negated.args[0] : undefined;
}
