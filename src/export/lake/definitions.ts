import { text } from '../../rdf/literals.js';
import { a, namespace } from '../../rdf/namespaces.js';
import { describe, type Fact, type Iri, type Triple } from '../../rdf/terms.js';
import { writeTurtle } from '../../rdf/write/turtle.js';
import { type Columns, fieldColumns, type Kind, type Slot, STATEMENT_COLUMNS } from './layout.js';

const R2RML = 'http://www.w3.org/ns/r2rml#';
const rr = namespace(R2RML);
const node = namespace('urn:fieldgraph:lake:');

export const SCHEMA = 'fieldgraph';

function sqlText(value: string): string {
  return `'${value.replaceAll("'", "''")}'`;
}

/** For Trino's Hive connector. `location` is the lake's folder as the cluster reads it. */
export function tableDefinitions(slots: Slot[], location: string): string {
  const table = (name: string, columns: Columns, more = ''): string =>
    `DROP TABLE IF EXISTS ${SCHEMA}.${name};\nCREATE TABLE ${SCHEMA}.${name} (\n  ${columns.map(([column, type]) => `"${column}" ${type}`).join(',\n  ')}\n) ` +
    `WITH (format = 'PARQUET', external_location = ${sqlText(`${location.replace(/\/$/, '')}/${name}`)}${more});`;
  return [
    `CREATE SCHEMA IF NOT EXISTS ${SCHEMA};`,
    table(
      'fields',
      [...fieldColumns(slots), ['collection', 'varchar'], ['h1', 'varchar']],
      ", partitioned_by = ARRAY['collection', 'h1']",
    ),
    `CALL system.sync_partition_metadata('${SCHEMA}', 'fields', 'FULL');`,
    table('statements', STATEMENT_COLUMNS),
    '',
  ].join('\n');
}

/** Parquet has no keys. Knowing them, Ontop reads a field's triples from one row, and joins nothing. */
export const CONSTRAINTS = ['fields:field', 'fields:geometry', 'statements:kind,subject,object']
  .map((key) => `${SCHEMA}.${key}\n`)
  .join('');

/** R2RML. Each triple stands in its named graph, and in the default graph. `kinds` are numbered as in the statements. */
export function mapping(slots: Slot[], kinds: Kind[]): string {
  const column = (name: string) => text(`"${name}"`);
  const triplesMap = (
    name: string,
    query: string,
    subject: string,
    { predicate, constant, datatype, language }: Kind,
    object = '',
  ): Triple[] => {
    const part = (role: string): Iri => node(`${name}-${role}`);
    const said: Fact[] = [
      [rr('predicate'), predicate],
      constant ? [rr('object'), constant] : [rr('objectMap'), part('object')],
    ];
    return [
      ...describe(
        node(name),
        [a, rr('TriplesMap')],
        [rr('logicalTable'), part('table')],
        [rr('subjectMap'), part('subject')],
        [rr('predicateObjectMap'), part('triple'), part('quad')],
      ),
      ...describe(part('table'), [rr('sqlQuery'), text(query)]),
      ...describe(part('subject'), [rr('column'), column(subject)]),
      // Given rr:defaultGraph and another graph in one map, Ontop keeps only the first.
      ...describe(part('triple'), ...said),
      ...describe(part('quad'), ...said, [rr('graphMap'), node('graph')]),
      ...(constant
        ? []
        : describe(
            part('object'),
            [rr('column'), column(object)],
            language
              ? [rr('language'), text(language)]
              : datatype
                ? [rr('datatype'), datatype]
                : [rr('termType'), rr('IRI')],
          )),
    ];
  };
  const triples = [
    ...describe(node('graph'), [rr('column'), column('graph')]),
    ...slots.flatMap((slot, i) =>
      triplesMap(`field-${i}`, `SELECT * FROM "${SCHEMA}"."fields"`, slot.subject, slot, slot.column),
    ),
    ...kinds.flatMap((kind, i) =>
      triplesMap(
        `statement-${i}`,
        `SELECT * FROM "${SCHEMA}"."statements" WHERE "kind" = ${i}`,
        'subject',
        kind,
        'object',
      ),
    ),
  ];
  return writeTurtle(
    triples,
    new Map([
      [R2RML, 'rr'],
      [node(''), 'map'],
    ]),
  );
}
