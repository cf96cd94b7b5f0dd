// Replaces each relation and each SERVICE by a table of its solutions, as far as they can join the patterns around it.
//
//     <f1> geo:sfTouches ?f . ?f fg:crop ?c SERVICE <…> { ?c rdfs:label ?name }
//     VALUES ?f { <f2> <g2> … } ?f fg:crop ?c VALUES (?c ?name) { (<wheat> "Wheat") … }
import type { Block } from '../../model/query.js';
import { isPending } from '../../model/walk.js';
import { requirementsAround } from '../analysis/nesting.js';
import type { Rewriter, ScopedGroup } from '../glossary.js';
import { deriveRelation } from '../relations/derive.js';
import { computedRequirements } from '../service/computed-keys.js';
import { resolveService } from '../service/fetch.js';
import { narrowFilters } from '../spatial/narrow.js';
import { filterSharedValues } from './shared-values.js';

export async function resolvePending(group: ScopedGroup, rewriter: Rewriter): Promise<void> {
  const { patterns, scope } = group;
  for (const pattern of patterns.filter(isPending)) {
    const known = requirementsAround(pattern, group);
    if (pattern.kind === 'service') known.push(...(await computedRequirements(pattern, patterns, scope, rewriter)));
    const resolved =
      pattern.kind === 'triple'
        ? await deriveRelation(pattern, known, scope, rewriter)
        : await resolveService(pattern as Block, known, rewriter);
    patterns.splice(patterns.indexOf(pattern), 1, resolved);
    if (!rewriter.narrows) continue;
    // The table may bind what a spatial condition lacked, and that condition's table makes the next probe smaller.
    await narrowFilters(group, rewriter);
    filterSharedValues(group, rewriter);
  }
}
