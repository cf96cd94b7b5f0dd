// A whole season is seen only by a query that names it. `GRAPH ?g` sees those that the query gives to ?g.
//
//     GRAPH <…/2022> { … } GRAPH ?g { … }
//     GRAPH <…/2022> { … } { GRAPH ?g { … } FILTER (?g NOT IN (<…/2022>)) }
import { QueryError } from '../errors.js';
import { callOf, columnOf, type Expr, filterOf, groupOf, type Pattern, type Select } from '../model/query.js';
import { callsIn, conditionsOf, groupsIn, patternsIn } from '../model/walk.js';
import type { PlannedSeason, StorePlan } from '../plan.js';
import type { Dataset } from '../request.js';
import { iriTerm, isVariable, readLiteral } from '../terms.js';

const PATH = 'id/season/';
const MAX_LISTED = 30;

/** The seasons that a query sees: those of its own dataset, or without one those that its patterns name. It is changed in place. */
export function admitSeasons(select: Select, dataset: Dataset | undefined, plan: StorePlan): PlannedSeason[] {
  const all = patternsIn([select]);
  const names = new Set(all.flatMap((pattern) => (pattern.kind === 'graph' ? pattern.name! : [])));
  const given = new Map([...names].map((name) => [name, seasonsAmong(termsFor(name, all, plan.vocabulary), plan)]));
  if (dataset) return seasonsAmong([...dataset.defaultGraphs, ...dataset.namedGraphs].map(iriTerm), plan);
  const seasons = [...new Set([...given.values()].flat())];
  for (const { patterns } of seasons.length > 0 ? groupsIn(select) : []) {
    for (const [at, block] of patterns.entries()) {
      if (block.kind !== 'graph' || !isVariable(block.name)) continue;
      const unseen = seasons
        .filter((season) => !given.get(block.name!)!.includes(season))
        .map(({ graph }) => iriTerm(graph));
      if (unseen.length > 0) patterns[at] = groupOf([block, filterOf(callOf('notin', block.name!, ...unseen))]);
    }
  }
  return seasons;
}

function leavesOf(expr: Expr): string[] {
  return [expr, ...callsIn(expr).flatMap(({ args }) => args)].filter((part) => typeof part === 'string');
}

/** The constants that VALUES, BIND or fg:hasSeason give to a term or make it of, and the IRIs that a filter says it may equal. */
function termsFor(name: string, all: Pattern[], vocabulary: string): string[] {
  const terms = new Set([name]);
  const equated = conditionsOf(all)
    .flatMap(callsIn)
    .filter(({ op }) => ['=', 'in', 'sameterm'].includes(op));
  for (const term of terms) {
    if (!isVariable(term)) continue;
    const found = [
      ...all.flatMap((pattern) => [...givenBy(pattern, term), ...linkedBy(pattern, term, vocabulary)]),
      ...equated.flatMap(({ args }) => (args.includes(term) ? args : [])).filter((arg) => String(arg)[0] === '<'),
    ];
    for (const other of found) terms.add(other as string);
  }
  return [...terms];
}

function givenBy(pattern: Pattern, variable: string): string[] {
  if (pattern.kind === 'bind') return pattern.variable === variable ? leavesOf(pattern.expr) : [];
  if (pattern.kind === 'values') return columnOf(pattern, variable).filter((term) => term !== undefined);
  if (pattern.kind !== 'select') return [];
  const computed = pattern.projection.flatMap((item) =>
    item.variable === variable && item.expr ? leavesOf(item.expr) : [],
  );
  return [...computed, ...(pattern.values ? givenBy(pattern.values, variable) : [])];
}

/** The start of the IRIs that `fg:hasSeason` may give to a variable. */
function linkedBy(pattern: Pattern, variable: string, vocabulary: string): string[] {
  if (pattern.kind !== 'triple' || pattern.object !== variable) return [];
  if (!pattern.predicate.includes(iriTerm(`${vocabulary}hasSeason`))) return [];
  const [, slug = ''] = /\/id\/collection\/([\w-]+)>$/.exec(pattern.subject) ?? [];
  return [`"${PATH}${slug && `${slug}/`}"`];
}

/** A text stands for the seasons whose IRIs it may be the start of, since `IRI(CONCAT(…))` makes one of it. */
function seasonsAmong(terms: string[], plan: StorePlan): PlannedSeason[] {
  const { base, seasons } = plan;
  const found = terms.flatMap((term) => {
    if (term.startsWith(`<${base}${PATH}`))
      return seasons.find(({ graph }) => iriTerm(graph) === term) ?? refuse(term, plan);
    const text = term.includes(PATH) ? readLiteral(term)?.value : undefined;
    return text ? seasons.filter(({ graph }) => graph.startsWith(base + text.slice(text.lastIndexOf(PATH)))) : [];
  });
  return [...new Set(found)];
}

function refuse(term: string, { base, seasons }: StorePlan): never {
  const near = seasons.filter(({ slug }) => term.startsWith(`<${base}${PATH}${slug}/`));
  const listed = (near.length > 0 ? near : seasons).map(({ graph }) => iriTerm(graph.slice(base.length)));
  const advice =
    listed.length > 0
      ? `There are ${listed.slice(0, MAX_LISTED).join(', ')}${listed.length > MAX_LISTED ? ' and more' : ''}.`
      : 'No collection has seasons. A release gets one from "fieldgraph ingest --season YEAR".';
  throw new QueryError('invalid', `There is no season ${term}. ${advice}`);
}
