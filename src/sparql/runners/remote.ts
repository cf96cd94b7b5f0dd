import { messageOf } from '../../errors.js';
import { PREFIXES } from '../../rdf/namespaces.js';
import { upTo } from '../client.js';
import { QueryError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Select } from '../model/query.js';
import { callsIn, expressionsOf, patternsIn } from '../model/walk.js';
import { NOTHING, writeQuery } from '../model/write.js';
import type { StorePlan } from '../plan.js';
import { ask, type Endpoint, StoreError, select } from '../remote/endpoint.js';
import type { Dataset, ResultTerm } from '../request.js';
import { foreignTerm } from '../terms.js';
import { mendForStores } from '../workarounds/stores.js';
import type { Connection } from './runner.js';

/** A store may hold other graphs too. A query reaches only ours, unless the publisher has filled it another way. */
export function connectRemote(
  endpoint: Endpoint,
  plan: StorePlan,
  inferred: string,
  { resultBytes }: Limits,
): Connection {
  const ours = [...plan.statedGraphs, inferred];
  const clausesFor = ({ defaultGraphs, namedGraphs }: Dataset): string =>
    [
      ...ours.filter((graph) => defaultGraphs.includes(graph)).map((graph) => `FROM <${graph}> `),
      ...ours.filter((graph) => namedGraphs.includes(graph)).map((graph) => `FROM NAMED <${graph}> `),
    ].join('') || `FROM <${NOTHING}> `;
  return {
    name: 'The remote store',
    runner(dataset, synced) {
      const from = dataset || synced ? clausesFor(dataset ?? { defaultGraphs: ours, namedGraphs: ours }) : '';
      return {
        async write(query) {
          const copy = structuredClone(query.select);
          refuseExtensions(copy);
          mendForStores(copy);
          return `BASE <${plan.base}>\n${writeQuery({ head: query.head, select: copy }, from)}`;
        },
        graphs: async () => undefined,
        async rows(query) {
          const { head, results } = await select(endpoint, query);
          try {
            return results.bindings.map((row) => head.vars!.map((name) => row[name] && termText(row[name])));
          } catch (error) {
            throw new StoreError(`gives a wrong result: ${messageOf(error)}`);
          }
        },
        result: async (query, mediaType) => upTo(ask(endpoint, query, mediaType), resultBytes),
      };
    },
  };
}

function termText({ type, value, datatype, 'xml:lang': language }: ResultTerm): string {
  const termType = type === 'uri' ? 'NamedNode' : type === 'bnode' ? 'BlankNode' : 'Literal';
  return foreignTerm({ termType, value, language, datatype: datatype === undefined ? undefined : { value: datatype } });
}

/** A store's own functions may read files or fetch URLs. */
function refuseExtensions(query: Select): void {
  const call = patternsIn([query])
    .flatMap(expressionsOf)
    .flatMap(callsIn)
    .find(({ op }) => /^<.*>$/.test(op) && !op.startsWith(`<${PREFIXES.xsd}`));
  if (call)
    throw new QueryError('invalid', `The query cannot be run: The custom function ${call.op} is not supported.`);
}
