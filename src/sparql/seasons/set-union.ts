// FROM merges its graphs, so a triple that two of them have counts once. The engines would count it twice, and only
// seasons repeat what another graph says.
//
//     FROM <…/2022> FROM <…/2023> { ?f a fg:Field }
//     FROM <…/2022> FROM <…/2023> { { SELECT DISTINCT ?f { ?f a fg:Field } } }
import { HCAT_SCHEME } from '../../rdf/lift/rules.js';
import type { Evaluator } from '../engines/evaluator.js';
import { copyOf, occurrencesIn } from '../model/copy.js';
import { negatedSteps, stepsOf } from '../model/paths.js';
import {
  type Fresh,
  filterOf,
  freshBeside,
  groupOf,
  type Pattern,
  type Select,
  selectOf,
  type TriplePattern,
  testOf,
  unionOf,
} from '../model/query.js';
import { inScope, testsOf } from '../model/walk.js';
import type { StorePlan } from '../plan.js';
import type { Dataset } from '../request.js';
import { SET_PROPERTY } from '../spatial/field-sets.js';
import { AS_WKT, TO_GEOMETRY } from '../spatial/index.js';

export function withSetUnion(evaluator: Evaluator, { defaultGraphs }: Dataset, plan: StorePlan): Evaluator {
  if (!mayRepeat(defaultGraphs, plan)) return evaluator;
  const once = (select: Select): Select => {
    const copy = copyOf(select);
    countOnce(copy, freshBeside(occurrencesIn(copy).keys()));
    return copy;
  };
  return {
    ...evaluator,
    rows: (select) => evaluator.rows(once(select)),
    result: (query, mediaType) => evaluator.result({ ...query, select: once(query.select) }, mediaType),
  };
}

/** A season shares no triple with HCAT, nor with another collection or its seasons. */
function mayRepeat(graphs: string[], { base, seasons }: StorePlan): boolean {
  const isApart = (graph: string, slug: string): boolean => {
    const [, other] = /^id\/(?:collection|season)\/([^/]+)/.exec(graph.slice(base.length)) ?? [];
    return other ? other !== slug : graph === `${base}id/concept/${HCAT_SCHEME}`;
  };
  return seasons.some(
    ({ graph, slug }) => graphs.includes(graph) && graphs.some((other) => other !== graph && !isApart(other, slug)),
  );
}

function countOnce(pattern: Pattern, fresh: Fresh): void {
  const inside = (patterns: Pattern[]): Pattern[] =>
    patterns.map((inner) => {
      if (inner.kind === 'triple') return distinctly(inner, fresh);
      countOnce(inner, fresh);
      return inner;
    });
  if (pattern.kind === 'graph' || pattern.kind === 'service') return;
  for (const test of testsOf(pattern)) test.patterns = inside(test.patterns!);
  if ('patterns' in pattern) (pattern as Select).patterns = inside(pattern.patterns);
}

function distinctly(pattern: TriplePattern, fresh: Fresh): Pattern {
  const { subject, predicate, object, path, ownPath } = pattern;
  const each = (patterns: Pattern[]): Pattern[] =>
    patterns.map((step) => (step.kind === 'triple' ? distinctly(step, fresh) : step));
  if (typeof path === 'object') {
    if (path.op === '|') return unionOf(path.items.map((item) => each(stepsOf(subject, item, object, fresh))));
    if (path.op === '!') return unionOf(negatedSteps(subject, path.items, object, fresh).map(each));
    // A repetition gives each pair once anyway.
    return path.op === '/' || path.op === '^' ? groupOf(each(stepsOf(subject, path, object, fresh))) : pattern;
  }
  // Each season has geometries of its own.
  if (ownPath || [AS_WKT, ...TO_GEOMETRY].includes(predicate) || predicate.startsWith(SET_PROPERTY)) return pattern;
  const variables = inScope([pattern]);
  return variables.length > 0
    ? selectOf(variables, [pattern], { distinct: true })
    : groupOf([filterOf(testOf('exists', [pattern]))]);
}
