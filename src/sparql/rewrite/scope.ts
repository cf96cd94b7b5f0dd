import type { Expr, Fresh, Pattern, Row, Select, TriplePattern } from '../model/query.js';
import {
  certainIn,
  conditionsOf,
  holdsGeoCall,
  inScope,
  isPlainOver,
  isPure,
  isRepeatable,
  replaceIn,
  variablesIn,
} from '../model/walk.js';
import { SERIALISATION_PROPERTIES, type SpatialIndex } from '../spatial/index.js';
import { isVariable } from '../terms.js';

/** What the rewriter works with. */
export interface Session {
  index: SpatialIndex;
  /** Whether conditions are narrowed by the index. Otherwise each call is evaluated for every row. */
  useIndex: boolean;
  /** Whether relations such as geo:sfTouches are derived from the geometries. */
  infer: boolean;
  /** Whether it has a GeoSPARQL call, a relation or a SERVICE, for which the engine is asked about parts of it. */
  probes: boolean;
  fresh: Fresh;
  /** Whether nothing in the query reads a variable. */
  isUnread(variable: string): boolean;
  /** The dataset's named graphs as terms, if they can be known. */
  graphs(): Promise<string[] | undefined>;
  /** Evaluates a query on the request's dataset. */
  rows(select: Select): Promise<Row[]>;
  /** Evaluates a query at another endpoint. */
  remoteRows(endpoint: string, select: Select): Promise<Row[]>;
  /** Tells `--explain` what was done. */
  note(step: string): void;
}

/** The most rows that the rewriter reads from the engine, or hands to it, in one table. */
export const MAX_TABLE_ROWS = 1_000_000;

/**
 * A pattern that every solution must match, or a filter that it must pass. Leaving any of a group's requirements out can
 * only add solutions, so a few of them give a superset of the values that a variable takes.
 */
export interface Requirement {
  /** Inside the GRAPH that it stands in. */
  pattern: Pattern;
  /** The variables that it always binds, or for a filter those that it reads. */
  variables: string[];
  /** The place in its group of the pattern that holds it, or -1 if it is from outside the group. */
  at: number;
  anchor?: Anchor | undefined;
}

/** A triple pattern such as `?geometry geo:asWKT ?literal`. The index knows all its matches. */
export interface Anchor {
  subject: string;
  literal: string;
  properties: string[];
}

/** Where a group stands in the query. */
export interface Scope {
  graph: string | undefined;
  /** Units around it. A solution of the group that matches none of theirs has no effect on the result. */
  context: Requirement[];
  /** Which of its expressions see the variables around it: its filters in an OPTIONAL, and all in an EXISTS. */
  correlation: 'none' | 'optional' | 'exists';
  /** The requirements whose variables they see. */
  visible: Requirement[];
  /** Patterns that give all the solutions that they see, or undefined if there are none such. */
  outer: Pattern[] | undefined;
}

export const TOP: Scope = { graph: undefined, context: [], correlation: 'none', visible: [], outer: [] };

export function isCorrelated({ kind }: Pattern, { correlation }: Scope): boolean {
  return correlation === 'exists' || (correlation === 'optional' && kind === 'filter');
}

export function inGraph(patterns: Pattern[], graph: string | undefined): Pattern[] {
  return graph === undefined ? patterns : [{ kind: 'graph', name: graph, patterns }];
}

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
        anchor: anchorOf(pattern),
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

function anchorOf(pattern: Pattern): Anchor | undefined {
  if (pattern.kind !== 'triple' || !isVariable(pattern.subject) || !isVariable(pattern.object)) return undefined;
  const properties = pattern.predicate.replace(/^\((.*)\)$/, '$1').split('|');
  const known = properties.every((property) => SERIALISATION_PROPERTIES.includes(property));
  return known ? { subject: pattern.subject, literal: pattern.object, properties } : undefined;
}

export function binds(requirements: Requirement[], variable: string): boolean {
  return requirements.some(({ pattern, variables }) => pattern.kind !== 'filter' && variables.includes(variable));
}

export function anchorFor(requirements: Requirement[], variable: string): Anchor | undefined {
  return requirements.find(({ anchor }) => anchor?.literal === variable)?.anchor;
}

/**
 * The patterns of the requirements that are joined to these variables, directly or through others. It does not go on from one
 * subject to others that share a value with it, such as all fields of the same crop, since that would square the rows.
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

/** The expression with each variable that a BIND of the group defines replaced by its definition, where that is safe. */
export function inlined(expr: Expr, patterns: Pattern[], graph: string | undefined): Expr {
  return replaceIn(expr, (part) => {
    const binders = isVariable(part) ? patterns.filter((pattern) => inScope([pattern]).includes(part as string)) : [];
    const [bind] = binders;
    if (binders.length !== 1 || bind?.kind !== 'bind' || !isPure(bind.expr)) return undefined;
    const before = patterns.slice(0, patterns.indexOf(bind));
    const definition = inlined(bind.expr, before, graph);
    const requirements = requirementsOf(before, graph);
    return variablesIn(definition).every((variable) => binds(requirements, variable)) ? definition : undefined;
  });
}
