import { Readable } from 'node:stream';
import type { QueryEngine } from '@comunica/query-sparql';
import type * as Rdf from '@rdfjs/types';
import { DataFactory } from 'n3';
import { QueryError } from '../errors.js';
import { call, orUnbound, termOf } from '../functions/call.js';
import { GEO_FUNCTIONS } from '../functions/geosparql.js';
import { withProjections } from '../functions/projections.js';
import { HIDDEN, inGraph, type Row, type Select, selectOf, triple } from '../model/query.js';
import { inScope } from '../model/walk.js';
import { writeSelect } from '../model/write.js';
import { MAX_TABLE_ROWS } from '../rewrite/glossary.js';
import { foreignTerm, isVariable, readLiteral } from '../terms.js';

type Context = Parameters<QueryEngine['queryBindings']>[1];

let loading: Promise<QueryEngine> | undefined;

async function load(): Promise<QueryEngine> {
  const { QueryEngine } = await import('@comunica/query-sparql');
  const { ExpressionError, ExtensionFunctionError } = await import('@comunica/utils-expression-evaluator');
  // Comunica ends the whole query when an extension function fails. SPARQL leaves only that expression without a value.
  Object.setPrototypeOf(ExtensionFunctionError.prototype, ExpressionError.prototype);
  return new QueryEngine();
}

/** Evaluates a query in Comunica, which is loaded at its first use because that takes a second. */
export async function comunicaRows(select: Select, context: Context): Promise<Row[]> {
  loading ??= load();
  const variables = inScope([select]).map((variable) => variable.slice(1));
  const rows: Row[] = [];
  for await (const bindings of await (await loading).queryBindings(writeSelect(select), context)) {
    rows.push(variables.map((name) => bindings.get(name)).map((term) => term && foreignTerm(term)));
    if (rows.length > MAX_TABLE_ROWS)
      throw new QueryError('too-large', 'A step of the query gives too many rows. Narrow it, or add a LIMIT.');
  }
  return rows;
}

function rdfTerm(text: string): Rdf.NamedNode | Rdf.Literal {
  const literal = readLiteral(text);
  if (!literal) return DataFactory.namedNode(text.slice(1, -1));
  return DataFactory.literal(literal.value, literal.language ?? DataFactory.namedNode(literal.datatype));
}

const extensionFunctions = Object.fromEntries(
  [...GEO_FUNCTIONS].map(([term, definition]) => [
    term.slice(1, -1),
    async (args: Rdf.Term[]): Promise<Rdf.Term> => {
      const result = await withProjections(() =>
        orUnbound(() =>
          termOf(
            call(
              definition,
              args.map((arg) => foreignTerm(arg)),
            ),
          ),
        ),
      );
      if (result === undefined) throw new Error('the function has no value');
      return rdfTerm(result);
    },
  ]),
);

/** Counting stops here. That is enough to order joins by. */
const COUNTED = 2000;

/** The context in which Comunica reads the store through `rowsOf`, and has GEOS for its functions. */
export function localContext(rowsOf: (select: Select) => Promise<Row[]>, baseIRI: string): Context {
  type Terms = (Rdf.Term | null | undefined)[];
  const find = async (terms: Terms, limit?: number): Promise<Rdf.Quad[]> => {
    const [subject, predicate, object, graph] = [0, 1, 2, 3].map((i) => {
      const term = terms[i];
      return !term || term.termType === 'Variable'
        ? `${HIDDEN}${i}`
        : term.termType === 'DefaultGraph'
          ? undefined
          : foreignTerm(term);
    });
    if (predicate![0] === '"' || graph?.[0] === '"') return [];
    const places = [subject!, predicate!, object!, graph];
    const variables = places.filter(isVariable) as string[];
    const rows = await rowsOf(selectOf(variables, inGraph([triple(subject!, predicate!, object!)], graph), { limit }));
    return rows.map((row) => {
      const [s, p, o, g] = places.map((place) => place && rdfTerm(row[variables.indexOf(place)] ?? place));
      return DataFactory.quad(
        s as Rdf.NamedNode,
        p as Rdf.NamedNode,
        o as Rdf.NamedNode,
        g as Rdf.NamedNode | undefined,
      );
    });
  };
  async function* matches(terms: Terms): AsyncGenerator<Rdf.Quad> {
    yield* await find(terms);
  }
  const source = {
    match: (...terms: Terms) => Readable.from(matches(terms)),
    countQuads: async (...terms: Terms) => (await find(terms, COUNTED)).length,
  };
  return {
    sources: [source],
    baseIRI,
    extensionFunctions,
    fetch: () => Promise.reject(new Error('nothing may be fetched')),
  };
}
