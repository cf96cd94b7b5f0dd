// Passes look through BINDs, so that `BIND (f(?w) AS ?d) FILTER (?d < 9)` is to them `FILTER (f(?w) < 9)`.
import type { Expr, Pattern } from '../../model/query.js';
import { inScope, isPure, replaceIn, variablesIn } from '../../model/walk.js';
import { isVariable } from '../../terms.js';
import { binds, requirementsOf } from './requirements.js';

/** The expression with the definitions of its variables put in, where every solution binds what those read. */
export function inlined(expr: Expr, patterns: Pattern[], graph: string | undefined): Expr {
  return replaceDefined(expr, patterns, (written, before) => {
    const definition = inlined(written, before, graph);
    const requirements = requirementsOf(before, graph);
    return variablesIn(definition).every((variable) => binds(requirements, variable)) ? definition : undefined;
  });
}

/** Like `inlined`, but a definition may also read what only some solutions bind, such as an OPTIONAL's variables. */
export function inlinedLoosely(expr: Expr, patterns: Pattern[]): Expr {
  return replaceDefined(expr, patterns, (written, before) =>
    variablesIn(written).every((variable) => inScope(before).includes(variable))
      ? inlinedLoosely(written, before)
      : undefined,
  );
}

/** Replaces each variable that only one pure BIND sets. `change` gets its expression, and the patterns before it. */
function replaceDefined(
  expr: Expr,
  patterns: Pattern[],
  change: (written: Expr, before: Pattern[]) => Expr | undefined,
): Expr {
  return replaceIn(expr, (part) => {
    const [bind, another] = isVariable(part)
      ? patterns.filter((pattern) => inScope([pattern]).includes(part as string))
      : [];
    if (bind?.kind !== 'bind' || another || !isPure(bind.expr)) return undefined;
    return change(bind.expr, patterns.slice(0, patterns.indexOf(bind)));
  });
}
