// `GRAPH ?g { … }` means its patterns in each named graph by itself. Oxigraph only hands ?g down to the triples, which
// is wrong for a subquery, a MINUS and more, and a table that the rewrite makes holds for one graph only. So where
// the patterns are more than a plain join, this writes them out for each graph.
//
//     GRAPH ?g { SELECT … LIMIT 1 }
//     { GRAPH <a> { SELECT … LIMIT 1 } VALUES ?g { <a> } } UNION { GRAPH <b> { … } VALUES ?g { <b> } }
import { QueryError } from '../../errors.js';
import { copyOf } from '../../model/copy.js';
import { type Block, type Pattern, type Select, tableOf, unionOf } from '../../model/query.js';
import { groupsIn, inScope, mentionedIn, patternsIn, testsOf } from '../../model/walk.js';
import { isVariable } from '../../terms.js';
import { isLocal } from '../exists/locality.js';
import type { Session } from '../glossary.js';

const MAX_PATTERNS = 50_000;

export async function spreadGraphs(root: Select, session: Session): Promise<void> {
  let names: string[] | undefined;
  let written = 0;
  // From the inside out, since the copies are not looked at again.
  for (const { patterns } of groupsIn(root).reverse()) {
    for (const [at, block] of patterns.entries()) {
      if (block.kind !== 'graph' || !isVariable(block.name) || isPlain(block)) continue;
      names ??= await session.graphs();
      if (!names) return;
      written += names.length * patternsIn([block]).length;
      if (written > MAX_PATTERNS)
        throw new QueryError(
          'too-large',
          `GRAPH ${block.name} would have to be written out for too many graphs. Name some with FROM NAMED, or do not nest one GRAPH in another.`,
        );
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
  const others = patterns.filter(({ kind }) => kind !== 'triple');
  return !mentionedIn(others).includes(name!) && isJoin(patterns, inScope(patterns));
}

/** Whether each solution has a triple of the graph, and nothing has to be evaluated for the graph as a whole. */
function isJoin(group: Pattern[], given: string[]): boolean {
  const fits = (pattern: Pattern): boolean => {
    if (pattern.kind === 'triple') return !(pattern.derived && pattern.path);
    if (pattern.kind === 'union') return pattern.patterns.every(fits);
    if (pattern.kind === 'group' || pattern.kind === 'optional') return isJoin(pattern.patterns, given);
    // A GRAPH inside it has a graph of its own.
    return (
      ['graph', 'values', 'bind', 'filter'].includes(pattern.kind) &&
      testsOf(pattern).every((test) => isLocal(test, given))
    );
  };
  return (group.length === 0 || group.some(startsInGraph)) && group.every(fits);
}

function startsInGraph(pattern: Pattern, at: number, group: Pattern[]): boolean {
  const leads = group.slice(0, at).every(({ kind }) => kind === 'values' || kind === 'filter' || kind === 'bind');
  return leads && (pattern.kind === 'triple' || pattern.kind === 'group' || pattern.kind === 'union');
}
