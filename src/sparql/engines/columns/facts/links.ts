import { LINK_PARTS } from '../../../../columns/links.js';
import type { Iris } from '../../../../rdf/iris.js';
import { LINK_PREDICATES } from '../../../../rdf/lift/links.js';
import { a } from '../../../../rdf/namespaces.js';
import { sql, sqlText, TRUE } from '../../../../sql.js';
import type { LinkKind, LinksetEntry } from '../../../../store/format.js';
import { linksetSlug } from '../../../../store/links.js';
import { type Attached, type Fact, partOf, type Source } from '../facts.js';
import { chosen, constantIri, type Value } from '../sql/values.js';

export function linkFacts(iris: Iris, entry: LinksetEntry, { schema, layout }: Attached): Fact[] {
  const part = (name: (typeof LINK_PARTS)[number], prefix?: string): Value =>
    partOf(layout, LINK_PARTS.indexOf(name), prefix);
  const slug = linksetSlug(entry);
  const link = part('key', iris.link(slug, ''));
  const [from, to] = [part('source', iris.field(entry.from.slug, '')), part('target', iris.field(entry.to.slug, ''))];
  const source: Source = { key: schema, rows: sql`${schema}.rows`, nodes: { link } };
  const fact = { source, graph: iris.linkset(slug), condition: TRUE };
  const kinds = (Object.keys(entry.counts) as LinkKind[])
    .filter((kind) => entry.counts[kind] > 0)
    .map((kind) => ({
      condition: sql`${part('kind')[0]!.sql} = ${sqlText(kind)}`,
      predicate: iris.fg(LINK_PREDICATES[kind]),
    }));
  const described: [string, Value][] = [
    [a, constantIri(iris.fg('Match'))],
    [iris.fg('source'), from],
    [iris.fg('relation'), chosen(kinds.map(({ condition, predicate }) => [condition, constantIri(predicate)]))],
    [iris.fg('target'), to],
    [iris.fg('sourceShare'), part('sourceShare')],
    [iris.fg('targetShare'), part('targetShare')],
  ];
  return [
    ...described.map(([predicate, object]): Fact => ({ ...fact, node: 'link', subject: link, predicate, object })),
    ...kinds.map((kind): Fact => ({ ...fact, ...kind, node: undefined, subject: from, object: to })),
  ];
}
