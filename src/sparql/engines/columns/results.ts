import { DATATYPES } from '../../../rdf/literals.js';
import type { Term } from '../../../rdf/terms.js';
import type { Query, Select } from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import type { ResultTerm } from '../../request.js';
import { graphForm } from '../../results/graph-forms.js';
import type { Binding, Solutions } from '../../results/solutions.js';
import { writeGraph } from '../../results/write-graph.js';
import { writeBoolean, writeTable } from '../../results/write-table.js';

export type Solve = (select: Select) => AsyncIterable<(Term | undefined)[][]>;

function resultTerm(term: Term): ResultTerm {
  if (typeof term === 'string') return { type: 'uri', value: term };
  const { value, language, datatype } = term;
  if (language) return { type: 'literal', value, 'xml:lang': language };
  return datatype === DATATYPES.string ? { type: 'literal', value } : { type: 'literal', value, datatype };
}

async function* solutionsOf(select: Select, solve: Solve): AsyncGenerator<Solutions> {
  const vars = inScope([select]).map((variable) => variable.slice(1));
  const bindingOf = (row: (Term | undefined)[]): Binding => {
    const binding: Binding = new Map();
    for (const [i, term] of row.entries()) if (term !== undefined) binding.set(vars[i]!, resultTerm(term));
    return binding;
  };
  for await (const rows of solve(select)) yield { vars, bindings: rows.map(bindingOf) };
  yield { vars, bindings: [] };
}

/** A query's result, written as its rows come. */
export async function* written({ head, select }: Query, mediaType: string, solve: Solve): AsyncGenerator<string> {
  const solutions = (asked: Select): AsyncIterable<Solutions> => solutionsOf(asked, solve);
  if (head === undefined) return yield* writeTable(solutions(select), mediaType);
  if (head !== 'ASK') {
    const form = graphForm(head, select);
    return yield* writeGraph(form.triples(solutions(form.select), solutions), mediaType);
  }
  let found = false;
  for await (const rows of solve({ ...select, orderBy: [], limit: Math.min(1, select.limit ?? 1) }))
    found ||= rows.length > 0;
  yield writeBoolean(found, mediaType);
}
