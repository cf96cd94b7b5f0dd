// Drops the calls whose values nothing reads. Narrowing and unnesting look through a BIND, and may leave it so.
//
//     VALUES ?g { <g1> <g2> } ?g geo:asWKT ?w BIND (geof:metricDistance(?w, "POINT …") AS ?d)
//     VALUES ?g { <g1> <g2> } ?g geo:asWKT ?w
import { callsGeo, isPure } from '../../model/walk.js';
import type { ScopedGroup, Session } from '../glossary.js';

export function dropUnreadCalls({ patterns }: ScopedGroup, { isUnread }: Session): void {
  for (const pattern of patterns.toReversed())
    if (pattern.kind === 'bind' && callsGeo(pattern.expr) && isPure(pattern.expr) && isUnread(pattern.variable))
      patterns.splice(patterns.indexOf(pattern), 1);
}
