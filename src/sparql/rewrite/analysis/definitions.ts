import type { Expr, Pattern } from '../../model/query.js';
import { inScope, isPure, replaceIn, variablesIn } from '../../model/walk.js';
import { isVariable } from '../../terms.js';
import { binds, requirementsOf } from './requirements.js';

/** The expression with each variable that a BIND of the group defines replaced by its definition, where that is safe. */
export function inlined(expr: Expr, patterns: Pattern[], graph: string | undefined): Expr {
  return replaceIn(expr, (part) => {
    const binders = isVariable(part) ? patterns.filter((pattern) => inScope([pattern]).includes(part as string)) : [];
    const [bind] = binders;
    if (binders.length !== 1 || bind?.kind !== 'bind' || !isPure(bind.expr)) return undefined;
    const before = patterns.slice(0, patterns.indexOf(bind));
    const definition = inlined(bind.expr, before, graph);
    const requirements = requirementsOf(before, graph);
    return variablesIn(definition).every((variable) => binds(requirements, variable)) ? definition : undefined;
  });
}
