import { copyOf } from '../model/copy.js';
import { type Block, type Pattern, type Select, tableOf, unionOf } from '../model/query.js';
import { groupsIn, inScope, mentionedIn, patternsIn, testsOf } from '../model/walk.js';
import { isVariable } from '../terms.js';
import { isLocal } from './exists/locality.js';
import type { Session } from './scope.js';

/**
 * `GRAPH ?g { … }` means its patterns in each named graph by itself. Oxigraph only hands ?g down to the triples, which
 * is wrong for a subquery, a MINUS and more, and a table that the rewrite makes holds for one graph only. So where
 * the patterns are more than a plain join, this writes them out for each graph.
 *
 *     GRAPH ?g { SELECT … LIMIT 1 }
 *     { GRAPH <a> { SELECT … LIMIT 1 } VALUES ?g { <a> } } UNION { GRAPH <b> { … } VALUES ?g { <b> } }
 */
export async function spreadGraphs(root: Select, session: Session): Promise<void> {
  let names: string[] | undefined;
  // From the inside out, since the copies are not looked at again.
  for (const { patterns } of groupsIn(root).reverse()) {
    for (const [at, block] of patterns.entries()) {
      if (block.kind !== 'graph' || !isVariable(block.name) || isPlain(block)) continue;
      names ??= await session.graphs();
      if (!names) return;
      const branches = names.map((name): Pattern[] => [{ ...copyOf(block), name }, tableOf([block.name!], [[name]])]);
      patterns[at] = names.length > 0 ? balancedUnion(branches) : tableOf(inScope([block]), []);
    }
  }
}

const MAX_BRANCHES = 16;

/** A parser takes a level of its stack for each UNION in a row. */
function balancedUnion(branches: Pattern[][]): Pattern {
  if (branches.length <= MAX_BRANCHES) return unionOf(branches);
  const half = branches.length >> 1;
  return unionOf([[balancedUnion(branches.slice(0, half))], [balancedUnion(branches.slice(half))]]);
}

function isPlain({ name, patterns }: Block): boolean {
  const inner = patternsIn(patterns);
  const others = patterns.filter(({ kind }) => kind !== 'triple');
  const readsGraph = (group: Pattern[]): boolean => group.length === 0 || group.some(startsInGraph);
  return (
    readsGraph(patterns) &&
    !mentionedIn(others).includes(name!) &&
    inner.every((pattern) => !['select', 'minus', 'graph', 'service'].includes(pattern.kind)) &&
    inner.every((pattern) => pattern.kind !== 'triple' || !(pattern.derived && pattern.path)) &&
    inner.every((pattern) => !('patterns' in pattern) || pattern.kind === 'union' || readsGraph(pattern.patterns)) &&
    inner.flatMap(testsOf).every((test) => isLocal(test, inScope(patterns)))
  );
}

function startsInGraph(pattern: Pattern, at: number, group: Pattern[]): boolean {
  const leads = group.slice(0, at).every(({ kind }) => kind === 'values' || kind === 'filter' || kind === 'bind');
  return leads && (pattern.kind === 'triple' || pattern.kind === 'group' || pattern.kind === 'union');
}
