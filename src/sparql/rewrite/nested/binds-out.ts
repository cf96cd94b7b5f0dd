// Moves the calls at the end of a leading GRAPH out of it, where the passes for the nearest fields look for them.
//
//     SELECT ?g { GRAPH <a> { ?g geo:asWKT ?w BIND (geof:metricDistance(?w, …) AS ?d) } } ORDER BY ?d LIMIT 2
//     SELECT ?g { GRAPH <a> { ?g geo:asWKT ?w } BIND (geof:metricDistance(?w, …) AS ?d) } ORDER BY ?d LIMIT 2
import type { Select } from '../../model/query.js';
import { holdsGeoCall, inScope, mentionedIn, selectsIn, testsOf, withoutFilters } from '../../model/walk.js';

export function moveBindsOut(root: Select): void {
  for (const { patterns } of selectsIn(root)) {
    const [block, next] = withoutFilters(patterns);
    if (block?.kind !== 'graph') continue;
    const sources = withoutFilters(block.patterns);
    const binds = sources.slice(sources.findLastIndex(({ kind }) => kind !== 'bind') + 1);
    const bound = inScope(binds);
    const readers = block.patterns.filter(
      (pattern) => pattern.kind === 'filter' && mentionedIn([pattern]).some((name) => bound.includes(name)),
    );
    const moved = [...binds, ...readers];
    // Outside, an EXISTS would read another graph, and a filter would see what later patterns bind.
    const isSafe = moved.flatMap(testsOf).length === 0 && !mentionedIn(moved).includes(block.name!);
    if (!holdsGeoCall(binds) || !isSafe || (next && readers.length > 0)) continue;
    block.patterns = block.patterns.filter((pattern) => !moved.includes(pattern));
    patterns.splice(patterns.indexOf(block) + 1, 0, ...moved);
  }
}
