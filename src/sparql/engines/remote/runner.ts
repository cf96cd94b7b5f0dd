import { type Limits, MAX_STEP_BYTES } from '../../limits.js';
import { copyOf } from '../../model/copy.js';
import type { Query, Row, Select } from '../../model/query.js';
import { NOTHING, writeQuery } from '../../model/write.js';
import { isUniform, type StorePlan } from '../../plan.js';
import type { Dataset } from '../../request.js';
import { type GraphForm, graphForm } from '../../results/graph-forms.js';
import { writeGraph } from '../../results/write-graph.js';
import { writeBoolean, writeTable } from '../../results/write-table.js';
import { iriTerm } from '../../terms.js';
import { upTo } from '../http-client.js';
import type { Engine } from '../oxigraph/faults/mend.js';
import { mendForOxigraph } from '../oxigraph/faults/write.js';
import type { Connection, Runner } from '../runner.js';
import { oxigraphDetector } from './detect-oxigraph.js';
import { blameStore, type Endpoint, serverAt } from './endpoint.js';
import { mendForStores } from './faults/stores.js';
import { booleanOf, type Question, rowOf, type Server, solutionsOf } from './solutions.js';

/** A query that `write` has made, with what it takes to turn the store's answer into the result. */
interface Written extends Question {
  isAsk?: boolean;
  graph?: GraphForm | undefined;
}

/** A store may hold other graphs too. A query reaches only ours, unless the publisher has filled it another way. */
export function connectRemote(
  endpoint: Endpoint,
  plan: StorePlan,
  inferred: string,
  { resultBytes, timeoutSeconds }: Limits,
): Connection {
  const ours = [...plan.statedGraphs, inferred];
  const reachable = [...ours, ...plan.seasons.map(({ graph }) => graph)];
  // Both kinds of clause are always written. Virtuoso takes a missing one for all the graphs that it holds.
  const clauses = (keyword: string, wanted: string[]): string => {
    const graphs = reachable.filter((graph) => wanted.includes(graph));
    return (graphs.length > 0 ? graphs : [NOTHING]).map((graph) => `${keyword} <${graph}> `).join('');
  };
  const clausesFor = ({ defaultGraphs, namedGraphs }: Dataset): string =>
    clauses('FROM', defaultGraphs) + clauses('FROM NAMED', namedGraphs);
  const hasOxigraphsFaults = oxigraphDetector();
  return {
    name: 'The remote store',
    runner(dataset, synced) {
      const from = dataset || synced ? clausesFor(dataset ?? { defaultGraphs: ours, namedGraphs: ours }) : '';
      const server = serverAt(endpoint, { deadline: Date.now() + timeoutSeconds * 1000 });
      const runner = runnerFor(
        server,
        (query) => writeQuery({ ...query, base: query.base ?? plan.base }, from),
        resultBytes,
      );
      // A column may have had another type then.
      const hasSeason = plan.seasons.some(({ graph }) => from.includes(`<${graph}>`));
      const named = dataset?.namedGraphs ?? ours;
      return {
        ...runner,
        graphs: async () => (from ? reachable.filter((graph) => named.includes(graph)).map(iriTerm) : undefined),
        async write(query) {
          const engine: Engine = {
            rows: runner.rows,
            isUniform: (property) => !hasSeason && isUniform(property, plan),
          };
          return runner.write((await hasOxigraphsFaults(query, runner)) ? await mendForOxigraph(query, engine) : query);
        },
      };
    },
  };
}

function runnerFor(server: Server, textOf: (query: Query) => string, resultBytes: number): Omit<Runner, 'graphs'> {
  const written = new Map<string, Written>();

  function prepare(query: Query): Written {
    const copy = copyOf(query.select);
    mendForStores(copy);
    const isAsk = query.head === 'ASK';
    const graph = query.head === undefined || isAsk ? undefined : graphForm(query.head, copy);
    const select = graph?.select ?? copy;
    const write = (asked: Select): string => textOf({ ...query, head: isAsk ? query.head : undefined, select: asked });
    return { text: write(select), source: { select, write }, isAsk, graph };
  }

  /** Text that `write` has not made is taken for a SELECT. */
  function take(text: string): Written {
    const query = written.get(text) ?? { text };
    written.delete(text);
    return query;
  }

  async function* resultOf(query: Written, mediaType: string): AsyncGenerator<Uint8Array> {
    // The limit is on the result as the client gets it, which may be far smaller than the store's JSON.
    const ask = (question: Question): ReturnType<typeof solutionsOf> => solutionsOf(server, question, Infinity);
    const more = (select: Select): ReturnType<typeof solutionsOf> => ask(prepare({ head: undefined, select }));
    try {
      const texts = query.isAsk
        ? [writeBoolean(await booleanOf(server, query, MAX_STEP_BYTES), mediaType)]
        : query.graph
          ? writeGraph(query.graph.triples(ask(query), more), mediaType)
          : writeTable(ask(query), mediaType);
      for await (const text of texts) yield Buffer.from(text);
    } catch (error) {
      blameStore(error);
    }
  }

  return {
    async write(query) {
      const prepared = prepare(query);
      written.set(prepared.text, prepared);
      return prepared.text;
    },
    async rows(text) {
      const rows: Row[] = [];
      try {
        for await (const { vars, bindings } of solutionsOf(server, take(text), MAX_STEP_BYTES))
          for (const binding of bindings) rows.push(rowOf(binding, vars));
      } catch (error) {
        blameStore(error);
      }
      return rows;
    },
    result: async (text, mediaType) => upTo(resultOf(take(text), mediaType), resultBytes),
  };
}
