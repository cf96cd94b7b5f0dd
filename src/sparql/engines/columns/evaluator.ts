// Decides who answers: Oxigraph what keeps to the small graphs or to a few fields, and DuckDB what reads many.
import { sql } from '../../../sql.js';
import { StoreNeeded } from '../../errors.js';
import { type Query, type Row, type Select, selectOf, type Table, tableOf } from '../../model/query.js';
import { inScope, isAggregated } from '../../model/walk.js';
import type { FieldSets } from '../../spatial/field-sets.js';
import { type Asked, type Evaluator, storeEvaluator } from '../evaluator.js';
import { upTo } from '../http-client.js';
import type { Body, Connection } from '../runner.js';
import { compile } from './compile.js';
import { handedOver } from './hand-over.js';
import { type ColumnHoldings, hasOnlyOwnGeometries } from './holdings.js';
import { type Reach, reachOf, readsLargeGraphs } from './reach.js';
import { type Solve, written } from './results.js';
import { smallGraphsIn } from './small-graphs.js';
import { TooMany, Unsupported } from './sql/compiler.js';
import { selectFrom } from './sql/relation.js';
import { statementOf } from './sql/scan.js';
import { hasShape } from './sql/shapes.js';
import { rowsFrom, solutionsOf, termsFrom } from './sql/tables.js';

/** The most rows that Oxigraph is handed in one table, and the most that have a shape. */
const [MAX_HANDED, MAX_HANDED_SHAPES] = [300_000, 100_000];
/** A LIMIT of up to so many is tried on the first rows, and on so many of those for each that is wanted. */
const [MAX_SAMPLED, SAMPLED_FOR_EACH] = [20_000, 3];
/** What a worker may remember of the small graphs. */
const [MAX_ANSWERS, MAX_REMEMBERED_ROWS] = [5000, 2_000_000];

/** `store` holds every triple, if there is one yet. */
export function columnsEvaluator(
  holdings: ColumnHoldings,
  store: Connection | undefined,
  asked: Asked,
  resultBytes: number,
): Evaluator {
  const { facts, database, memory } = holdings;
  const { dataset, explanation } = asked;
  const sets: FieldSets = new Map();
  const [small, whole] = [storeEvaluator(holdings.small, asked), store && storeEvaluator(store, asked)];
  const graphs = (): Promise<string[]> => smallGraphsIn(holdings, dataset).graphs();

  async function* solve(select: Select, result?: Query): ReturnType<Solve> {
    const [relation, compiler] = await compile(select, holdings, sets, asked, result && result.head !== 'ASK');
    const [statement, values] = solutionsOf(relation, inScope([select]));
    if (explanation && result) explanation.sql ??= statementOf(statement, compiler);
    yield* termsFrom(statement, values, compiler);
  }

  /** The rewrite often asks whether there are more than a few values. The first rows show that, and DISTINCT would read all. */
  async function probed(select: Select): Promise<Row[]> {
    const { distinct, limit = Infinity, offset, orderBy } = select;
    if (!distinct || limit > MAX_SAMPLED || offset || orderBy.length > 0) return rowsFrom(solve(select));
    const sampled = await rowsFrom(solve({ ...select, distinct: false, limit: SAMPLED_FOR_EACH * limit }));
    const rows = [...new Map(sampled.map((row) => [row.join('\t'), row])).values()];
    return rows.length >= limit || sampled.length < SAMPLED_FOR_EACH * limit
      ? rows.slice(0, limit)
      : rowsFrom(solve(select));
  }

  /** A page of one pattern has the small graphs' matches first, which may fill it. */
  async function fitsInSmallGraphs(select: Select): Promise<boolean> {
    const { patterns, limit = Infinity, offset = 0, distinct, orderBy, having } = select;
    const isPage =
      patterns.length === 1 &&
      patterns[0]!.kind === 'triple' &&
      !patterns[0]!.path &&
      !distinct &&
      orderBy.length + having.length === 0 &&
      !isAggregated(select);
    return (
      isPage &&
      limit > 0 &&
      limit + offset <= MAX_SAMPLED &&
      (await small.rows({ ...select, offset: offset + limit - 1, limit: 1 })).length > 0
    );
  }

  async function table(select: Select): Promise<Table> {
    const [relation, compiler] = await compile(select, holdings, sets, asked);
    const [statement, values] = solutionsOf(relation, inScope([select]));
    const most = values.some(hasShape) ? MAX_HANDED_SHAPES : MAX_HANDED;
    for await (const [count] of database.run(
      statementOf(sql`SELECT count(*) FROM (${selectFrom(relation, [], sql` LIMIT ${most + 1}`)})`, compiler),
    ))
      if (Number(count![0]) > most)
        throw new TooMany(`Oxigraph would need more than ${most.toLocaleString('en')} rows`);
    explanation?.steps.push(`DuckDB gave Oxigraph the rows of:\n${statementOf(statement, compiler)}`);
    return tableOf(inScope([select]), await rowsFrom(termsFrom(statement, values, compiler)));
  }

  /** `byStore` is given the evaluator and the SELECT that take the columns' place. */
  async function route<T>(
    select: Select,
    reach: Reach,
    byColumns: () => Promise<T>,
    byStore: (other: Evaluator, select: Select) => Promise<T>,
  ): Promise<T> {
    if (reach === 'nothing') return byStore(small, select);
    if (reach === 'few' && whole && store!.isNear) return byStore(whole, select);
    try {
      return await byColumns();
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      explanation?.steps.push(`The columns cannot answer it alone: ${error.message}.`);
      if (whole && reach !== 'sets') return byStore(whole, select);
      if (error instanceof TooMany) throw new StoreNeeded(error.message);
      const handing = {
        isLarge: (pattern: Select['patterns'][number]) => readsLargeGraphs(pattern, facts, dataset),
        table,
        graphs,
      };
      const lowered = await handedOver(select, handing).catch((second) => {
        throw second instanceof Unsupported ? new StoreNeeded(`${error.message}, and ${second.message}`) : second;
      });
      return byStore(small, lowered);
    }
  }

  /** It waits for the start of the result, so that a failure can still be mended by another way. */
  async function streamed(query: Query, mediaType: string): Promise<Body> {
    const texts = written(query, mediaType, (select) => solve(select, query));
    let next = await texts.next();
    if (explanation) explanation.engine ||= 'DuckDB';
    async function* chunks(): AsyncGenerator<Uint8Array> {
      try {
        for (; !next.done; next = await texts.next()) yield Buffer.from(next.value);
      } catch (error) {
        throw error instanceof Unsupported ? new StoreNeeded(error.message) : error;
      }
    }
    return upTo(chunks(), resultBytes);
  }

  return {
    graphs,
    columns: { sets, hasOnlyOwnGeometries: () => hasOnlyOwnGeometries(holdings) },
    rows: (select) =>
      route(
        select,
        reachOf(select, facts, dataset),
        () => probed(select),
        (other, plain) => other.rows(plain),
      ),
    async result(query, mediaType) {
      const own = (await fitsInSmallGraphs(query.select)) ? 'nothing' : reachOf(query.select, facts, dataset);
      const describes = query.head?.startsWith('DESCRIBE');
      return route(
        query.select,
        describes && own === 'nothing' ? 'few' : own,
        () => streamed(query, mediaType),
        async (other, select) => {
          if (!describes || other === whole) return other.result({ ...query, select }, mediaType);
          const found = tableOf(inScope([select]), await other.rows(select));
          return streamed({ ...query, select: selectOf(found.variables, [found]) }, mediaType);
        },
      );
    },
    finish() {
      const isFull = memory.answers.size > MAX_ANSWERS || memory.rows > MAX_REMEMBERED_ROWS;
      if (isFull) Object.assign(memory, { answers: new Map(), rows: 0 });
      database.drop(isFull);
    },
  };
}
