// Works a relation out: it writes the relation as a filter on shapes, rewrites that like any other, and runs it.
//
//     <f1> geo:sfTouches ?f
//     SELECT DISTINCT ?f { { <f1> geo:sfTouches ?f } UNION { … ?1 geo:asWKT ?2 … FILTER (geof:sfTouches(?2, ?4)) } }
//     VALUES ?f { <f2> <g2> … }
import type { Pattern, Row, Select, TriplePattern } from '../../model/query.js';
import { inGraph } from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { holdsSet } from '../../spatial/field-sets.js';
import { outside, TOP } from '../analysis/nesting.js';
import { componentOf } from '../analysis/requirements.js';
import type { Requirement, Rewriter, Scope } from '../glossary.js';
import { materialise } from '../tables/materialise.js';
import { expandRelation } from './by-shapes.js';
import { expandPath } from './follow-paths.js';

/** The table of the pairs that can meet the `known` requirements, or a subquery for them if no table can hold them. */
export async function deriveRelation(
  pattern: TriplePattern,
  known: Requirement[],
  scope: Scope,
  rewriter: Rewriter,
): Promise<Pattern> {
  const relevant = new Set(componentOf(known, inScope([pattern])));
  const context = outside(known.filter((requirement) => relevant.has(requirement.pattern)));
  const evaluate = async (step: Select): Promise<Row[]> => {
    await rewriter.rewriteGroup(step.patterns, { ...TOP, graph: scope.graph });
    return rewriter.rows({ ...step, patterns: inGraph(step.patterns, scope.graph) });
  };
  const select = pattern.path
    ? await expandPath(pattern, context, evaluate, rewriter)
    : expandRelation(pattern, rewriter);
  await rewriter.rewriteGroup(select.patterns, { ...TOP, graph: scope.graph, context });
  // A set is quicker to join again than its pairs are to read.
  if (holdsSet(select)) return select;
  return (await materialise([select], scope, rewriter)) ?? select;
}
