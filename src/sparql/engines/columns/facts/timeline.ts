// The triples of rdf/lift/timeline.ts.
import { cultivationPart } from '../../../../columns/rotations.js';
import type { Iris } from '../../../../rdf/iris.js';
import { cropScheme, HCAT_SCHEME } from '../../../../rdf/lift/rules.js';
import { a, dct } from '../../../../rdf/namespaces.js';
import { type Sql, sql, TRUE } from '../../../../sql.js';
import { type Attached, besideName, type Fact, partOf, type Source, withFragment } from '../facts.js';
import { constantIri, constantOf, isBound, type Value } from '../sql/values.js';

export function besideOf({ schema, layout }: Attached): Sql {
  return sql`${schema}.rows AS timeline(m, ${layout.slots.map((_, at) => besideName(at))})`;
}

/** Each season is a source of its own, in the rows of the fields. */
export function cultivationFacts(iris: Iris, parent: Source, years: number[], { layout }: Attached): Fact[] {
  const { fg } = iris;
  const { rows, beside, fields, nodes } = parent;
  const { slug, graph } = fields!;
  return years.flatMap((season, i): Fact[] => {
    const part = (name: Parameters<typeof cultivationPart>[1], prefix?: string): Value =>
      partOf(layout, cultivationPart(i, name), prefix, besideName);
    const fragment = String(season);
    const cultivation = withFragment(nodes.field!, fragment);
    const source: Source = {
      key: `${graph}#${season}`,
      rows,
      beside,
      nodes: { cultivation },
      fragment,
      parent,
      season,
    };
    const fact = { source, graph, condition: isBound(part('share')) };
    const about = { ...fact, node: 'cultivation' as const, subject: cultivation };
    const facts: Fact[] = [
      {
        ...fact,
        node: undefined,
        subject: nodes.field!,
        predicate: fg('cultivation'),
        object: cultivation,
        objectNode: 'cultivation',
      },
      { ...about, predicate: a, object: constantIri(fg('Cultivation')) },
      { ...about, predicate: fg('season'), object: [constantOf(['integer', fragment])] },
      { ...about, predicate: fg('grew'), object: part('crop', iris.concept(cropScheme(slug), '')), condition: TRUE },
      { ...about, predicate: fg('grewClass'), object: part('hcat', iris.concept(HCAT_SCHEME, '')), condition: TRUE },
      { ...about, predicate: fg('share'), object: part('share'), condition: TRUE },
    ];
    return facts.filter(({ object }) => object.length > 0);
  });
}

export function successionFacts(iris: Iris, slug: string, { schema, layout }: Attached): Fact[] {
  const [retired, successor] = [0, 1].map((part) => partOf(layout, part, iris.field(slug, ''))) as [Value, Value];
  const source: Source = { key: schema, rows: sql`${schema}.rows`, nodes: {} };
  const fact = { source, graph: iris.collection(slug), node: undefined, condition: TRUE };
  return [
    { ...fact, subject: retired, predicate: dct('isReplacedBy'), object: successor },
    { ...fact, subject: successor, predicate: dct('replaces'), object: retired },
  ];
}
