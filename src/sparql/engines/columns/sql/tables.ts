// Terms on their way between Oxigraph and DuckDB.
import { type Cell, isRegular, type Kind, sqlTypeOf, termOf } from '../../../../columns/kinds.js';
import { wkt } from '../../../../rdf/literals.js';
import { PREFIXES } from '../../../../rdf/namespaces.js';
import type { Term } from '../../../../rdf/terms.js';
import { writeTerm } from '../../../../rdf/write/ntriples.js';
import { joined, NULL, type Sql, sql, sqlText } from '../../../../sql.js';
import { outOfMemory } from '../../../errors.js';
import { MAX_STEP_BYTES } from '../../../limits.js';
import { type Row, selectOf, type Table, tableOf } from '../../../model/query.js';
import type { Compiler, SqlValue } from './compiler.js';
import { instanceOf, NONE, selectFrom, valueIn } from './relation.js';
import { isSelective, statementOf } from './scan.js';
import type { Binding, Relation, Stored } from './solutions.js';
import { cellIn, commonPrefix, literalOf, typeOf, type Value, type Variant } from './values.js';

/** A table of up to so many characters is written into the SQL, and a few rows as VALUES. */
const [MAX_INLINE, MAX_AS_VALUES] = [20_000, 8];
/** The values of a larger table are not looked up one by one. */
const MAX_KNOWN_TERMS = 20_000;

/** The variants of a table's column, each with its text in every row. */
function variantsOf(terms: Row): [Variant, (string | null)[]][] {
  const cells = terms.map((term) => (term === undefined ? undefined : cellIn(term)));
  return [...new Set(cells.flatMap((cell) => cell?.[0] ?? []))].map((kind) => {
    const texts = cells.map((cell) => (cell?.[0] === kind ? cell[1] : null));
    const found = texts.filter((text) => text !== null);
    const prefix = kind === 'iri' ? commonPrefix(found) : '';
    const regular = kind !== 'iri' && found.every((text) => isRegular(kind, text));
    const variant = { kind, sql: NULL, prefix, regular, always: found.length === texts.length };
    return [variant, prefix ? texts.map((text) => text?.slice(prefix.length) ?? null) : texts];
  });
}

/** The table's terms must be spelled as Oxigraph spells them. Undefined if it has no rows. */
export async function store(
  { variables, rows }: Table,
  { database }: Compiler,
  kept = false,
): Promise<Stored | undefined> {
  if (rows.length === 0) return undefined;
  const bindings = new Map<string, Binding>();
  const columns = variables.flatMap((variable, at) => {
    const terms = rows.map((row) => row[at]);
    const variants = variantsOf(terms);
    const certain = !terms.includes(undefined);
    const value = variants.map(([variant]) => variant);
    bindings.set(variable, {
      value,
      certain,
      terms: certain && rows.length <= MAX_KNOWN_TERMS ? (terms as string[]) : undefined,
    });
    return variants.map(([{ kind }, texts]) => ({ kind: kind as Kind, texts }));
  });
  if (columns.length === 0) return { table: sql`range(${rows.length})`, bindings };
  const parameters = columns.map(({ texts }) => JSON.stringify(texts));
  const select = (given: (i: number) => Sql): Sql =>
    sql`SELECT ${columns.map(({ kind }, i) => sql`unnest(from_json(${given(i)}, '["VARCHAR"]'))::${sqlTypeOf(kind)} AS c${i}`)}`;
  if (rows.length <= MAX_AS_VALUES && parameters.join().length <= MAX_INLINE) {
    const written = rows.map(
      (_, i) => sql`(${columns.map(({ kind, texts }) => (texts[i] === null ? NULL : literalOf(kind, texts[i]!)))})`,
    );
    return { table: sql`(VALUES ${written})`, bindings };
  }
  if (!kept && parameters.join().length <= MAX_INLINE)
    return { table: sql`(${select((i) => sqlText(parameters[i]!))})`, bindings };
  return {
    table: await database.table(
      select((i) => sql`$${i + 1}`),
      parameters,
      kept,
    ),
    bindings,
  };
}

export async function relationOf(table: Table, compiler: Compiler): Promise<Relation> {
  const stored = await store(table, compiler);
  return stored ? instanceOf(stored, compiler) : NONE;
}

/** Whether Oxigraph might read the term as another, as it reads "1"^^xsd:int as 1. */
function mayBeRespelled(term: string | undefined): term is string {
  if (!term?.endsWith('>') || term[0] !== '"') return false;
  const [kind, text] = cellIn(term);
  return kind.startsWith(`^${PREFIXES.xsd}`) && !isRegular(kind, text);
}

/** Rows from a query's text, with their terms as Oxigraph spells them. */
export async function respelled(rows: Row[], { compute }: Compiler): Promise<Row[]> {
  const odd = [...new Set(rows.flatMap((row) => row.filter(mayBeRespelled)))];
  if (odd.length === 0) return rows;
  const numbered = tableOf(
    ['?i', '?term'],
    odd.map((term, i) => [String(i), term]),
  );
  const spellings = new Map(
    (await compute(selectOf(numbered.variables, [numbered]))).map(([i, term]) => [odd[Number(i)], term]),
  );
  return rows.map((row) => row.map((term) => spellings.get(term) ?? term));
}

export async function constantCell(term: string, compiler: Compiler): Promise<Cell> {
  return cellIn((await respelled([[term]], compiler))[0]![0]!);
}

/** Makes the function that gives the term for a value in a variant's column. */
function readerOf(
  { kind, prefix }: Variant,
  column: SqlValue[],
  compiler: Compiler,
): (value: NonNullable<SqlValue>) => Term {
  if (kind !== 'shape') return (value) => termOf(kind, prefix ? prefix + value : value);
  const shapes = compiler.shapes(column.filter((number) => number !== null).map(Number));
  return (number) => wkt(shapes.get(Number(number))!);
}

/** Runs a SELECT of the values' variants, in their order. */
export async function* termsFrom(
  select: Sql,
  values: Value[],
  compiler: Compiler,
): AsyncGenerator<(Term | undefined)[][]> {
  for await (const batch of compiler.database.run(statementOf(select, compiler), isSelective(select, compiler))) {
    const rows = batch[0]!.map((): (Term | undefined)[] => values.map(() => undefined));
    const columns = batch.values();
    for (const [at, value] of values.entries()) {
      for (const variant of value) {
        const column: SqlValue[] = columns.next().value!;
        const read = readerOf(variant, column, compiler);
        for (const [i, cell] of column.entries()) if (cell !== null) rows[i]![at] = read(cell);
      }
    }
    yield rows;
  }
}

export async function rowsFrom(pieces: AsyncIterable<(Term | undefined)[][]>): Promise<Row[]> {
  const rows: Row[] = [];
  let bytes = 0;
  for await (const piece of pieces) {
    for (const terms of piece) {
      const row = terms.map((term) => term && writeTerm(term));
      for (const text of row) bytes += text?.length ?? 0;
      rows.push(row);
    }
    if (bytes > MAX_STEP_BYTES) throw outOfMemory();
  }
  return rows;
}

export function columnsOf(values: Value[]): Sql[] {
  return values.flat().map((variant) => variant.sql);
}

/** The columns for `termsFrom`. DuckDB's binding drops a byte order mark at the start of a text, so that is doubled. */
export function outputsOf(values: Value[]): Sql[] {
  return values.flat().map((variant) => {
    const { kind, regular, sql: text } = variant;
    const mayHaveMark = !regular && kind !== 'iri' && typeOf(variant) === 'VARCHAR';
    return mayHaveMark
      ? sql`CASE WHEN starts_with(${text}, chr(65279)) THEN chr(65279) || ${text} ELSE ${text} END`
      : text;
  });
}

export function orderBy(keys: Sql[] | undefined): Sql {
  return keys?.length ? sql` ORDER BY ${joined(keys, sql`, `)}` : sql``;
}

/** The SELECT that gives a relation's solutions in their order. */
export function solutionsOf(relation: Relation, variables: string[]): [select: Sql, values: Value[]] {
  const values = variables.map((variable) => valueIn(relation, variable));
  return [selectFrom(relation, outputsOf(values), orderBy(relation.order)), values];
}

/** Evaluates a relation into a table, with each row's number in `numbered`. */
export async function keep(relation: Relation, numbered: string, compiler: Compiler): Promise<Stored> {
  const bindings = new Map(relation.bindings);
  const number = sql`row_number() OVER (${orderBy(relation.order)})`;
  bindings.set(numbered, { value: [{ kind: 'integer', sql: number, always: true }], certain: true });
  const columns = columnsOf([...bindings.values()].map(({ value }) => value)).map(
    (column, i) => sql`${column} AS c${i}`,
  );
  const select = selectFrom(relation, columns);
  compiler.note(`DuckDB kept the rows of:\n${statementOf(select, compiler)}`);
  return { table: await compiler.database.table(statementOf(select, compiler)), bindings };
}

/** The same solutions, sure to be the same each time that they are read. */
export async function steadied(relation: Relation, compiler: Compiler): Promise<Relation> {
  if (!relation.unsteady) return relation;
  const number = compiler.fresh();
  const kept = instanceOf(await keep(relation, number, compiler), compiler);
  return { ...kept, shuffled: relation.shuffled, order: relation.order && columnsOf([valueIn(kept, number)]) };
}
