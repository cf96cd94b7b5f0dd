// The scope of a group, from that of the group around it.

import type { BindOrFilter, Block, Pattern } from '../../model/query.js';
import { inGraph } from '../../model/query.js';
import { inScope, patternsIn, variablesIn } from '../../model/walk.js';
import type { Requirement, Scope, ScopedGroup } from '../glossary.js';
import { requirementsOf } from './requirements.js';

/** The scope of the query itself. */
export const TOP: Scope = { graph: undefined, context: [], correlation: 'none', visible: [], outer: [] };

/** Whether a BIND or a filter sees the variables around its group. */
export function isCorrelated({ kind }: Pattern, { correlation }: Scope): boolean {
  return correlation === 'exists' || (correlation === 'optional' && kind === 'filter');
}

export function outside(requirements: Requirement[]): Requirement[] {
  return requirements.map((requirement) => ({ ...requirement, at: -1 }));
}

/**
 * The requirements of the patterns before a place in a group, with those of the group's filters that they are enough
 * for.
 */
export function requirementsBefore(before: Pattern[], group: Pattern[], { graph }: Scope): Requirement[] {
  return outside(requirementsOf([...before, ...group.filter(({ kind }) => kind === 'filter')], graph));
}

/** The requirements of a group's other patterns, and those around the group. */
export function requirementsAround(pattern: Pattern, { patterns, scope }: ScopedGroup): Requirement[] {
  const others = patterns.filter((other) => other !== pattern);
  return [...requirementsOf(others, scope.graph), ...scope.context];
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

/** Whether putting values for these variables into the patterns is the same as joining the patterns with them. */
export function joinsPlainly(patterns: Pattern[], variables: string[]): boolean {
  const others = patternsIn(patterns).filter(({ kind }) => ['optional', 'minus', 'bind', 'filter'].includes(kind));
  return !variablesIn({ op: 'exists', args: [], patterns: others }).some((variable) => variables.includes(variable));
}
