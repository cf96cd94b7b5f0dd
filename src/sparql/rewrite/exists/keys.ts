import { copiesOf, copyOf, occurrencesIn } from '../../model/copy.js';
import { type Bind, bindOf, callOf, groupOf, type Pattern, type Select, selectOf } from '../../model/query.js';
import { allCalls, callsGeo, certainIn, inScope, isGeoCall, variablesIn, withoutFilters } from '../../model/walk.js';
import { NOTHING } from '../../model/write.js';
import { iriTerm } from '../../terms.js';
import { inlined } from '../analysis/definitions.js';
import { domainOf } from '../analysis/domain.js';
import { binds, componentOf, requirementsOf } from '../analysis/requirements.js';
import type { Scope, Session } from '../glossary.js';

/** The values that the solutions of a group give an EXISTS, each once. */
export interface Keys {
  /** Variables that every solution binds, and that decide those which the EXISTS reads. */
  variables: string[];
  /** What binds those of them that the group lacks. */
  binds: Bind[];
  /** The name under which `patterns` gives a variable that the EXISTS reads. */
  nameOf(variable: string): string;
  /** The one of `variables` that stands for a variable which may be unbound, or else the variable. */
  keyOf(variable: string): string;
  /** Gives a row for each key, and perhaps more, with the variables that the EXISTS reads. Each call makes a copy. */
  patterns(): Pattern[];
  /** A subquery of the keys, each with the values that join the group to what stands before its OPTIONAL. */
  linked(): Select;
}

/**
 * `group` has the solutions that the test is evaluated for, and `correlated` says that it sees those before an
 * OPTIONAL too. Undefined if they cannot be asked for a second time.
 */
export function keysFor(
  test: Pattern[],
  shared: string[],
  group: Pattern[],
  correlated: boolean,
  scope: Scope,
  session: Session,
): Keys | undefined {
  const sources = withoutFilters(group);
  const requirements = [...requirementsOf(sources, scope.graph), ...(correlated ? scope.visible : [])];
  const spatial = allCalls(test).filter((call) => isGeoCall(call) || (/^[<>]=?$/.test(call.op) && callsGeo(call)));
  const geometric = spatial.flatMap(variablesIn);

  // A shape is long. So it is computed or read again from what decides it, which also shows the index where it is from.
  const names = new Map<string, string>();
  const computed: Bind[] = [];
  const inputs = shared.flatMap((variable) => {
    const definition = geometric.includes(variable) ? inlined(variable, sources, scope.graph) : variable;
    if (definition !== variable) computed.push(bindOf(definition, names.set(variable, session.fresh()).get(variable)!));
    return variablesIn(definition);
  });
  const read = [...new Set(inputs)].flatMap((variable) => {
    const requirement = requirements.find(({ anchor }) => anchor?.literal === variable);
    return geometric.length > 0 && requirement && session.index.isFunctional(requirement.anchor!.properties)
      ? requirement
      : [];
  });
  const selected = [
    ...new Set(
      inputs.map((variable) => read.find(({ anchor }) => anchor!.literal === variable)?.anchor?.subject ?? variable),
    ),
  ];

  const certain = sources.flatMap(certainIn);
  const loose = selected.filter((variable) => !certain.includes(variable) && !binds(requirements, variable));
  const own = domainOf(sources, group, selected);
  if (!own || (correlated && loose.length > 0)) return undefined;
  // Inside a GRAPH, a pattern of the default graph cannot be written.
  const context = scope.context.filter(
    ({ pattern }) => scope.graph === undefined || !['triple', 'select', 'union'].includes(pattern.kind),
  );
  const known = [...selected, ...own.flatMap(certainIn)];
  const outside = loose.length > 0 ? [] : componentOf(context, known);
  const common = inScope(outside).filter((variable) => known.includes(variable));
  const around = common.length > 0 ? [selectOf(common, outside, { distinct: true })] : [];
  // A variable without a value would join any row, so it is keyed by a term that stands for none.
  const stands = loose.map((variable) => bindOf(callOf('coalesce', variable, iriTerm(NOTHING)), session.fresh()));
  const where = around.length > 0 ? [groupOf(own), ...around] : stands.length > 0 ? [groupOf(own), ...stands] : own;
  const table: Select = selectOf([...selected, ...stands.map(({ variable }) => variable)], where, { distinct: true });
  const keyOf = (variable: string): string => stands[loose.indexOf(variable)]?.variable ?? variable;
  // A spatial condition fails for that term as it does for none, and the index needs a variable that is always bound.
  const occurrences = occurrencesIn(groupOf(test));
  for (const variable of loose)
    if (spatial.flatMap(({ args }) => args).filter((arg) => arg === variable).length === occurrences.get(variable))
      names.set(variable, keyOf(variable));
  return {
    variables: selected.map(keyOf),
    keyOf,
    linked: () => selectOf(new Set([...selected, ...common]), copiesOf(where), { distinct: true }),
    nameOf: (variable) => names.get(variable) ?? variable,
    binds: stands,
    patterns: () => [copyOf(table), ...copiesOf([...read.map(({ pattern }) => pattern), ...computed])],
  };
}
