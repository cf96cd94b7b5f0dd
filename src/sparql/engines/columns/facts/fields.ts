import { slotName } from '../../../../columns/table.js';
import type { Iris } from '../../../../rdf/iris.js';
import { rulesFor } from '../../../../rdf/lift/rules.js';
import { type Sql, sql, TRUE } from '../../../../sql.js';
import { type Attached, type Fact, numberIn, partOf, type Source, withFragment } from '../facts.js';
import { constantIri } from '../sql/values.js';

export function fieldFacts(
  iris: Iris,
  fields: NonNullable<Source['fields']>,
  { schema, layout }: Attached,
  beside?: Sql,
): Fact[] {
  const { slug, graph, fragment } = fields;
  const field = partOf(layout, 0, iris.field(slug, ''));
  const geometry = withFragment(field, fragment);
  const source: Source = {
    key: graph,
    rows: sql`${schema}.rows`,
    beside,
    nodes: { field, geometry },
    fragment,
    fields,
  };
  return rulesFor(iris, slug, fields.release.info.columns).flatMap((rule, i): Fact[] => {
    const { subject: node, predicate } = rule;
    const fact = { source, graph, node, subject: source.nodes[node]!, predicate, condition: TRUE };
    if (rule.from === 'constant') return [{ ...fact, object: constantIri(rule.object) }];
    if (rule.from === 'geometry') return [{ ...fact, object: geometry, objectNode: 'geometry' }];
    if (rule.from !== 'value') return [{ ...fact, object: [{ kind: 'shape', sql: numberIn(source), always: true }] }];
    const lists = layout.slots.flatMap(({ part, isList, kind, regular }, at): Fact[] => {
      const item = { kind, sql: sql`item`, prefix: kind === 'iri' ? rule.prefix : '', regular, always: true };
      return part === i + 1 && isList ? [{ ...fact, object: [item], items: slotName(at) }] : [];
    });
    const object = partOf(layout, i + 1, rule.prefix);
    return object.length > 0 ? [{ ...fact, object }] : lists;
  });
}
