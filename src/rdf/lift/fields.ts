import { type Column, itemsOf } from '../../fields/columns.js';
import type { Field } from '../../fields/field.js';
import type { Summary } from '../../fields/summary.js';
import { writeWkt } from '../../geo/wkt.js';
import { fragment, type Iris } from '../iris.js';
import { wkt } from '../literals.js';
import type { Iri, Triple } from '../terms.js';
import { rulesFor } from './rules.js';

export type Lift = (field: Field) => Triple[];

/** The one function from a field to its triples. Documents, dumps and the SPARQL store all use it. `node` names the geometry. */
export function createLift(iris: Iris, slug: string, columns: Column[], node = 'geometry'): Lift {
  const rules = rulesFor(iris, slug, columns);
  return (field) => {
    const self = iris.field(slug, field.id);
    const geometry = fragment(self, node);
    const triples: Triple[] = [];
    for (const rule of rules) {
      const subject = rule.subject === 'field' ? self : geometry;
      const { predicate } = rule;
      if (rule.from === 'constant') triples.push([subject, predicate, rule.object]);
      else if (rule.from === 'value') {
        const value = rule.read(field);
        if (value === undefined) continue;
        if (!rule.hasItems) triples.push([subject, predicate, rule.object(value)]);
        else for (const item of itemsOf(value)) triples.push([subject, predicate, rule.object(item)]);
      } else triples.push([subject, predicate, rule.from === 'geometry' ? geometry : wkt(writeWkt(field.shape))]);
    }
    return triples;
  };
}

/** How many triples the lift gives for each predicate over a whole collection, without running it. */
export function countLifted(iris: Iris, slug: string, summary: Summary): Map<Iri, number> {
  const totals = new Map<Iri, number>();
  for (const rule of rulesFor(iris, slug, summary.columns)) {
    const count = rule.from === 'value' ? rule.count(summary) : summary.fields;
    if (count > 0) totals.set(rule.predicate, (totals.get(rule.predicate) ?? 0) + count);
  }
  return totals;
}
