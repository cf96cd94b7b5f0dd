// Moves the GeoSPARQL calls and the wide EXISTS of a SELECT's own clauses into BINDs, where the other passes find them.
//
//     SELECT ?g { ?g geo:asWKT ?w } ORDER BY geof:metricArea(?w)
//     SELECT ?g { ?g geo:asWKT ?w BIND (geof:metricArea(?w) AS ?1) } ORDER BY ?1
import { copyOf } from '../../model/copy.js';
import { hoist } from '../../model/hoist.js';
import { type Bind, type Call, type Select, selectOf } from '../../model/query.js';
import { callsGeo, certainIn, expressionsOf, inScope, isAggregated, isGeoCall, variablesIn } from '../../model/walk.js';
import { isLocal } from '../exists/locality.js';
import type { Session } from '../glossary.js';

export function moveCallsIntoBinds(select: Select, { fresh }: Session): void {
  const certain = select.patterns.flatMap(certainIn);
  hoist(select, (call: Call) => (call.patterns ? !isLocal(call, certain) : isGeoCall(call)), fresh);
  if (select.limit !== undefined && !select.distinct && !isAggregated(select)) bindAfterSlicing(select);
}

/** BINDs that only shape the result need to run only for the rows that LIMIT lets through. */
function bindAfterSlicing(select: Select): void {
  const { patterns, orderBy, limit, offset } = select;
  const sorted = orderBy.flatMap(({ expr }) => variablesIn(expr));
  const needed = [
    ...sorted,
    ...patterns.flatMap((pattern) => (pattern.kind === 'filter' ? variablesIn(pattern.expr) : [])),
  ];
  const last = patterns.findLastIndex((pattern) =>
    pattern.kind === 'bind' ? needed.includes(pattern.variable) : pattern.kind !== 'filter',
  );
  const late = patterns.slice(last + 1).filter((pattern) => pattern.kind === 'bind');
  if (!late.some(({ expr }) => callsGeo(expr))) return;
  const early = patterns.filter((pattern) => !late.includes(pattern as Bind));
  const used = [...sorted, ...inScope([select]), ...[...late, select].flatMap(expressionsOf).flatMap(variablesIn)];
  const kept = inScope(early).filter((variable) => used.includes(variable));
  select.patterns = [
    selectOf(kept, early, { orderBy: copyOf({ ...select, patterns: [] }).orderBy, limit, offset }),
    ...late,
  ];
  select.limit = select.offset = undefined;
}
