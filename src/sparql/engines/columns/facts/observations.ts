// The triples of rdf/lift/observations.ts.
import { READING_PARTS } from '../../../../columns/readings.js';
import type { Iris } from '../../../../rdf/iris.js';
import { NO_DATE, observationList, observationStart } from '../../../../rdf/lift/observations.js';
import { a, dct, sosa } from '../../../../rdf/namespaces.js';
import { type Sql, sql, sqlText, TRUE } from '../../../../sql.js';
import { propertiesOf, type SeriesInfo } from '../../../../store/series.js';
import { type Attached, type Fact, partOf, type Source } from '../facts.js';
import { constantIri, type Value } from '../sql/values.js';

const readingName = (at: number): Sql => sql`o${at}`;

/** Each property is a source of its own. Its rows are those of the fields, each joined to its readings by its number. */
export function observationFacts(iris: Iris, owner: Source, info: SeriesInfo, { schema, layout }: Attached): Fact[] {
  const { slug } = owner.fields!;
  const part = (at: number): Value => partOf(layout, at, '', readingName);
  const [field, date] = [owner.nodes.field!, part(READING_PARTS.date)];
  const readings = sql`${schema}.rows AS readings(r, ${layout.slots.map((_, at) => readingName(at))})`;
  const joined = sql`JOIN ${readings} ON n = ${part(READING_PARTS.field)[0]!.sql}::INTEGER`;
  const end = sql`(${date[0]?.sql ?? sqlText(NO_DATE)} || '/' || ${field[0]!.sql})`;
  const graph = iris.series(slug, info.name);
  const list: Value = [{ ...field[0]!, prefix: observationList(iris, slug, info.name, '') }];
  const link: Fact = {
    source: owner,
    graph,
    node: 'field',
    subject: field,
    predicate: iris.fg('observations'),
    object: list,
    condition: TRUE,
  };
  const observed = propertiesOf(info).flatMap(({ name, at }) => {
    const observation: Value = [{ ...field[0]!, prefix: observationStart(iris, slug, name), sql: end }];
    const key = iris.property(slug, name);
    const source: Source = { key, rows: owner.rows, beside: owner.beside, joined, nodes: { observation }, owner };
    const about: [string, Value][] = [
      [a, constantIri(sosa('Observation'))],
      [sosa('hasFeatureOfInterest'), field],
      [sosa('observedProperty'), constantIri(key)],
      [dct('date'), date],
      [sosa('hasSimpleResult'), part(READING_PARTS.values + at)],
      [iris.fg('coverage'), part(READING_PARTS.coverage)],
    ];
    const fact = { source, graph, subject: observation, condition: TRUE };
    return about.flatMap(([predicate, object]): Fact[] =>
      object.length > 0 ? [{ ...fact, node: 'observation', predicate, object }] : [],
    );
  });
  return [link, ...observed];
}
