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
 * A pattern that every solution must match, or a filter that it must pass. Leaving any of a group's units out can
 * only add solutions, so a few of them give a superset of the values that a variable takes.
 */
export interface Unit {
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
  context: Unit[];
  /** Which of its expressions see the variables around it: its filters in an OPTIONAL, and all in an EXISTS. */
  sees: 'nothing' | 'in-filters' | 'everywhere';
  /** The units whose variables they see. */
  seen: Unit[];
  /** Patterns that give all the solutions that they see, or undefined if there are none such. */
  outer: Pattern[] | undefined;
}

export const TOP: Scope = { graph: undefined, context: [], sees: 'nothing', seen: [], outer: [] };

export function isCorrelated({ kind }: Pattern, { sees }: Scope): boolean {
  return sees === 'everywhere' || (sees === 'in-filters' && kind === 'filter');
}

export function inGraph(patterns: Pattern[], graph: string | undefined): Pattern[] {
  return graph === undefined ? patterns : [{ kind: 'graph', name: graph, patterns }];
}

export function unitsOf(patterns: Pattern[], graph: string | undefined): Unit[] {
  const units = patterns.flatMap((pattern, at): Unit[] => {
    if (pattern.kind === 'group' || pattern.kind === 'graph') {
      return unitsOf(pattern.patterns, pattern.name ?? graph).map((unit) => ({ ...unit, at }));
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
  const certain = units.flatMap(({ variables }) => variables);
  const usable = conditionsOf(patterns).filter((expr) => isPlainOver(expr, certain));
  return [
    ...units,
    ...usable.map((expr): Unit => ({ pattern: { kind: 'filter', expr }, variables: variablesIn(expr), at: -1 })),
  ];
}

function anchorOf(pattern: Pattern): Anchor | undefined {
  if (pattern.kind !== 'triple' || !isVariable(pattern.subject) || !isVariable(pattern.object)) return undefined;
  const properties = pattern.predicate.replace(/^\((.*)\)$/, '$1').split('|');
  const known = properties.every((property) => SERIALISATION_PROPERTIES.includes(property));
  return known ? { subject: pattern.subject, literal: pattern.object, properties } : undefined;
}

export function binds(units: Unit[], variable: string): boolean {
  return units.some(({ pattern, variables }) => pattern.kind !== 'filter' && variables.includes(variable));
}

export function anchorFor(units: Unit[], variable: string): Anchor | undefined {
  return units.find(({ anchor }) => anchor?.literal === variable)?.anchor;
}

/**
 * The patterns of the units that are joined to these variables, directly or through others. It does not go on from one
 * subject to others that share a value with it, such as all fields of the same crop, since that would square the rows.
 */
export function componentOf(units: Unit[], start: string[]): Pattern[] {
  const reached = new Set(start);
  const values = new Set<string>();
  const chosen = new Set<Unit>();
  for (const variable of reached) {
    for (const unit of units) {
      if (unit.pattern.kind === 'filter' || !unit.variables.includes(variable)) continue;
      const { subject, object } = tripleIn(unit.pattern) ?? {};
      if (values.has(variable) && variable === object && isVariable(subject) && !reached.has(subject!)) continue;
      chosen.add(unit);
      if (object && !reached.has(object)) values.add(object);
      for (const other of unit.variables) reached.add(other);
    }
  }
  const wanted = (unit: Unit): boolean =>
    chosen.has(unit) || (unit.pattern.kind === 'filter' && unit.variables.every((variable) => reached.has(variable)));
  return units.filter(wanted).map(({ pattern }) => pattern);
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
    const units = unitsOf(before, graph);
    return variablesIn(definition).every((variable) => binds(units, variable)) ? definition : undefined;
  });
}
