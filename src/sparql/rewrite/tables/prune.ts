// Drops the patterns that match exactly once for each row of a table from the index, since each match costs a read:
// `?geometry geo:asWKT ?literal` if nothing needs the literal, and with `onlyFields`, `?field geo:hasGeometry
// ?geometry`. The default graph must be the union of all.
//
//     SELECT ?f { ?f geo:hasGeometry ?g . VALUES ?g { <g1> <g2> } ?g geo:asWKT ?w }
//     SELECT ?f { VALUES ?f { <f1> <f2> } }
import { occurrencesIn } from '../../model/copy.js';
import type { Pattern, Query, Table, TriplePattern } from '../../model/query.js';
import { patternsIn, testsOf, variablesIn } from '../../model/walk.js';
import { TO_GEOMETRY } from '../../spatial/index.js';
import { isVariable } from '../../terms.js';

/** Runs after `rewrite`, on the finished query. */
export function prune({ head, select }: Query, onlyFields: boolean): void {
  const standsOnce = (variable: string): boolean =>
    !head?.includes(variable) &&
    !head?.includes('*') &&
    occurrencesIn(select).get(variable) === 1 &&
    // An EXISTS is left as it is, since it runs with each solution's values put in.
    !patternsIn([select]).flatMap(testsOf).flatMap(variablesIn).includes(variable);
  for (const group of patternsIn([select])) {
    if (!('patterns' in group) || group.kind === 'union') continue;
    const { patterns } = group;
    for (const table of [...patterns]) {
      if (table.kind !== 'values' || !table.matchesOnce) continue;
      const joined = (pattern: Pattern): boolean => {
        const [from, to] = [patterns.indexOf(table), patterns.indexOf(pattern)].sort((a, b) => a - b);
        return from! >= 0 && patterns.slice(from, to).every(({ kind }) => kind === 'triple' || kind === 'values');
      };
      const { subject: geometry, object: literal } = table.matchesOnce;
      if (!joined(table.matchesOnce) || !standsOnce(literal)) continue;
      patterns.splice(patterns.indexOf(table.matchesOnce), 1);
      const owner = patterns.find(
        (pattern): pattern is TriplePattern =>
          pattern.kind === 'triple' && pattern.object === geometry && TO_GEOMETRY.includes(pattern.predicate),
      );
      if (
        !onlyFields ||
        !owner ||
        !joined(owner) ||
        !isVariable(owner.subject) ||
        table.variables.includes(owner.subject)
      )
        continue;
      patterns.splice(patterns.indexOf(owner), 1);
      addOwners(table, geometry, owner.subject, standsOnce(geometry));
    }
  }
}

/** Adds the column of fields, beside that of their geometries or in its place. */
function addOwners(table: Table, geometry: string, field: string, replacing: boolean): void {
  const at = table.variables.indexOf(geometry);
  table.variables = table.variables.toSpliced(at, Number(replacing), field);
  table.rows = table.rows.map((row) => row.toSpliced(at, Number(replacing), row[at]!.replace('#geometry>', '>')));
}
