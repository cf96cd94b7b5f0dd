// Lift what is small. All about a few fields is read from their release, which is quicker than a scan for each column.
import { writeTerm } from '../../../../rdf/write/ntriples.js';
import { type Row, type Table, tableOf } from '../../../model/query.js';
import { isVariable } from '../../../terms.js';
import { type Fact, rowsOf } from '../facts.js';
import type { Place, Quad } from './compiler.js';

/** With more fields than this, the scans are quicker. */
const MAX_LIFTED = 200;

/**
 * The table of the subject, predicate, object and graph of some of the facts, and the facts that are left. Undefined
 * unless the pattern asks for any predicate of a few subjects.
 */
export function liftedFor({ subject, predicate }: Quad, facts: Fact[], { known }: Place): [Table, Fact[]] | undefined {
  const subjects = isVariable(subject) ? known.get(subject) : [subject];
  if (!isVariable(predicate) || !subjects || subjects.length > MAX_LIFTED) return undefined;
  const isLifted = ({ source, graph }: Fact): boolean => graph === (source.parent ?? source).fields?.graph;
  const graphs = new Map(facts.filter(isLifted).map(({ source, graph }) => [source.parent ?? source, `<${graph}>`]));
  const rows: Row[] = [...graphs].flatMap(([source, graph]) => {
    const { release, lift } = source.fields!;
    const triples = rowsOf(source, subjects)!.flatMap((fid) => release.page(fid - 1, 1).flatMap(lift));
    // Two columns may give the same triple.
    return [...new Set(triples.map((triple) => triple.map(writeTerm).join('\t')))].map((line) => [
      ...line.split('\t'),
      graph,
    ]);
  });
  return [
    tableOf(
      ['?s', '?p', '?o', '?g'],
      rows.filter(([node]) => subjects.includes(node!)),
    ),
    facts.filter((fact) => !isLifted(fact)),
  ];
}
