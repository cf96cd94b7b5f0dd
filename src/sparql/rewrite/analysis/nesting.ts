import type { BindOrFilter, Block, Pattern } from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { joinsPlainly } from '../calls/tabulate.js';
import { inGraph, isCorrelated, type Requirement, requirementsOf, type Scope, TOP } from '../scope.js';

export function outside(requirements: Requirement[]): Requirement[] {
  return requirements.map((requirement) => ({ ...requirement, at: -1 }));
}

/** The requirements of the patterns before a place in a group, with those of the group's filters that they are enough for. */
export function requirementsBefore(before: Pattern[], group: Pattern[], { graph }: Scope): Requirement[] {
  return outside(requirementsOf([...before, ...group.filter(({ kind }) => kind === 'filter')], graph));
}

/** The solutions of `before`, joined with those around them if they are `correlated`. */
function outerOf(before: Pattern[], correlated: boolean, { graph, correlation, outer }: Scope): Pattern[] | undefined {
  const own: Pattern = { kind: 'group', patterns: inGraph(before, graph) };
  if (!correlated) return [own];
  return outer && (correlation !== 'exists' || joinsPlainly(before, inScope(outer))) ? [...outer, own] : undefined;
}

export function blockScope(
  block: Block,
  before: Pattern[],
  group: Pattern[],
  parent: Scope,
  around: Requirement[],
): Scope {
  const graph = block.kind === 'graph' ? block.name : parent.graph;
  const inTest = parent.correlation === 'exists';
  const inherited = inTest ? parent : TOP;
  if (block.kind === 'group' || block.kind === 'graph') return { ...inherited, graph, context: outside(around) };
  // Only what stands before an OPTIONAL or a MINUS is what it is matched against.
  const context = requirementsBefore(before, group, parent);
  if (block.kind === 'minus') return { ...inherited, graph, context };
  if (inTest) return { graph, context, correlation: 'exists', visible: [], outer: undefined };
  return { graph, context, correlation: 'optional', visible: context, outer: outerOf(before, false, parent) };
}

/** The scope of an EXISTS in a BIND or a filter. */
export function testScope(holder: BindOrFilter, before: Pattern[], group: Pattern[], parent: Scope): Scope {
  const own = requirementsBefore(before, group, parent);
  const correlated = isCorrelated(holder, parent);
  return {
    graph: parent.graph,
    context: [...own, ...parent.context],
    correlation: 'exists',
    visible: correlated ? [...own, ...parent.visible] : own,
    outer: outerOf(before, correlated, parent),
  };
}
