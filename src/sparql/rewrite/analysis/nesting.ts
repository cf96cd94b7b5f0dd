import type { Block, Holder, Pattern } from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { joinsPlainly } from '../calls/tabulate.js';
import { inGraph, isCorrelated, type Scope, TOP, type Unit, unitsOf } from '../scope.js';

export function outside(units: Unit[]): Unit[] {
  return units.map((unit) => ({ ...unit, at: -1 }));
}

/** The units of the patterns before a place in a group, with those of the group's filters that they are enough for. */
export function unitsBefore(before: Pattern[], group: Pattern[], { graph }: Scope): Unit[] {
  return outside(unitsOf([...before, ...group.filter(({ kind }) => kind === 'filter')], graph));
}

/** The solutions of `before`, joined with those around them if they are `correlated`. */
function outerOf(before: Pattern[], correlated: boolean, { graph, sees, outer }: Scope): Pattern[] | undefined {
  const own: Pattern = { kind: 'group', patterns: inGraph(before, graph) };
  if (!correlated) return [own];
  return outer && (sees !== 'everywhere' || joinsPlainly(before, inScope(outer))) ? [...outer, own] : undefined;
}

export function blockScope(block: Block, before: Pattern[], group: Pattern[], parent: Scope, around: Unit[]): Scope {
  const graph = block.kind === 'graph' ? block.name : parent.graph;
  const inTest = parent.sees === 'everywhere';
  const inherited = inTest ? parent : TOP;
  if (block.kind === 'group' || block.kind === 'graph') return { ...inherited, graph, context: outside(around) };
  // Only what stands before an OPTIONAL or a MINUS is what it is matched against.
  const context = unitsBefore(before, group, parent);
  if (block.kind === 'minus') return { ...inherited, graph, context };
  if (inTest) return { graph, context, sees: 'everywhere', seen: [], outer: undefined };
  return { graph, context, sees: 'in-filters', seen: context, outer: outerOf(before, false, parent) };
}

/** The scope of an EXISTS in a BIND or a filter. */
export function testScope(holder: Holder, before: Pattern[], group: Pattern[], parent: Scope): Scope {
  const own = unitsBefore(before, group, parent);
  const correlated = isCorrelated(holder, parent);
  return {
    graph: parent.graph,
    context: [...own, ...parent.context],
    sees: 'everywhere',
    seen: correlated ? [...own, ...parent.seen] : own,
    outer: outerOf(before, correlated, parent),
  };
}
