import type { Pattern, TriplePattern } from '../../model/query.js';
import { inGraph } from '../../model/query.js';
import { certainIn, conditionsOf, holdsGeoCall, isPlainOver, isRepeatable, variablesIn } from '../../model/walk.js';
import { SERIALISATION_PROPERTIES } from '../../spatial/index.js';
import { isVariable } from '../../terms.js';
import type { Anchor, Requirement } from '../glossary.js';

/** What every solution of the patterns must meet. */
export function requirementsOf(patterns: Pattern[], graph: string | undefined): Requirement[] {
  const requirements = patterns.flatMap((pattern, at): Requirement[] => {
    if (pattern.kind === 'group' || pattern.kind === 'graph') {
      return requirementsOf(pattern.patterns, pattern.name ?? graph).map((requirement) => ({ ...requirement, at }));
    }
    const variables = certainIn(pattern);
    if (variables.length === 0 || holdsGeoCall([pattern]) || !isRepeatable([pattern])) return [];
    // A subquery hides the variable of the GRAPH around it, which makes the two hard to evaluate apart.
    if (pattern.kind === 'select' && isVariable(graph)) return [];
    return [
      {
        pattern: pattern.kind === 'values' ? pattern : inGraph([pattern], graph)[0]!,
        variables,
        at,
        anchor: anchorOf(pattern, graph),
      },
    ];
  });
  const certain = requirements.flatMap(({ variables }) => variables);
  const usable = conditionsOf(patterns).filter((expr) => isPlainOver(expr, certain));
  return [
    ...requirements,
    ...usable.map((expr): Requirement => ({ pattern: { kind: 'filter', expr }, variables: variablesIn(expr), at: -1 })),
  ];
}

function anchorOf(pattern: Pattern, graph: string | undefined): Anchor | undefined {
  if (pattern.kind !== 'triple' || !isVariable(pattern.subject) || !isVariable(pattern.object)) return undefined;
  const properties = pattern.predicate.replace(/^\((.*)\)$/, '$1').split('|');
  const known = properties.every((property) => SERIALISATION_PROPERTIES.includes(property));
  return known ? { subject: pattern.subject, literal: pattern.object, properties, graph } : undefined;
}

export function binds(requirements: Requirement[], variable: string): boolean {
  return requirements.some(({ pattern, variables }) => pattern.kind !== 'filter' && variables.includes(variable));
}

export function anchorFor(requirements: Requirement[], variable: string): Anchor | undefined {
  return requirements.find(({ anchor }) => anchor?.literal === variable)?.anchor;
}

/**
 * The patterns of the requirements that are joined to these variables, directly or through others. It does not go on
 * from one subject to others that share a value with it, such as all fields of the same crop, since that would square
 * the rows.
 */
export function componentOf(requirements: Requirement[], start: string[]): Pattern[] {
  const reached = new Set(start);
  const values = new Set<string>();
  const chosen = new Set<Requirement>();
  for (const variable of reached) {
    for (const requirement of requirements) {
      if (requirement.pattern.kind === 'filter' || !requirement.variables.includes(variable)) continue;
      const { subject, object } = tripleIn(requirement.pattern) ?? {};
      if (values.has(variable) && variable === object && isVariable(subject) && !reached.has(subject!)) continue;
      chosen.add(requirement);
      if (object && !reached.has(object)) values.add(object);
      for (const other of requirement.variables) reached.add(other);
    }
  }
  const wanted = (requirement: Requirement): boolean =>
    chosen.has(requirement) ||
    (requirement.pattern.kind === 'filter' && requirement.variables.every((variable) => reached.has(variable)));
  return requirements.filter(wanted).map(({ pattern }) => pattern);
}

export function tripleIn(pattern: Pattern): TriplePattern | undefined {
  const inner = pattern.kind === 'graph' ? pattern.patterns[0]! : pattern;
  return inner.kind === 'triple' ? inner : undefined;
}
