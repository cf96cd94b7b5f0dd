import { messageOf } from '../../../errors.js';
import { QueryError } from '../../errors.js';
import { type Limits, MAX_STEP_BYTES } from '../../limits.js';
import type { StorePlan } from '../../plan.js';
import type { Dataset } from '../../request.js';
import { openEmpty } from '../embedded/runner.js';
import { FORM, readUpTo, sendRequest } from '../http-client.js';
import { oxigraphRunner, readTsv, refusal, wellFormed } from '../oxigraph/runner.js';
import { Breakdown, type Connection, type Runner } from '../runner.js';
import { endsWhole } from './endings.js';

/** To the native Oxigraph that listens at `url`. `near` is an embedded one, if the thread has that already. */
export function connectNative(url: string, plan: StorePlan, limits: Limits, near: Connection | undefined): Connection {
  let empty = near?.runner(undefined, true);
  return {
    name: 'Oxigraph on disk',
    runner: (dataset) => runnerFor(url, dataset, plan, limits),
    // The store would look each IRI of a table up, which is a read from the disk once it has outgrown memory.
    storeless() {
      empty ??= openEmpty(plan, limits);
      return empty;
    },
  };
}

function requestFor(
  url: string,
  query: string,
  dataset: Dataset | undefined,
): [url: string, type: string, body: string] {
  if (!dataset) return [`${url}?union-default-graph`, 'application/sparql-query', query];
  const form = new URLSearchParams([
    ['query', query],
    ...dataset.defaultGraphs.map((graph) => ['default-graph-uri', graph]),
    ...dataset.namedGraphs.map((graph) => ['named-graph-uri', graph]),
  ]);
  return [url, FORM, String(form)];
}

function runnerFor(url: string, dataset: Dataset | undefined, plan: StorePlan, { resultBytes }: Limits): Runner {
  async function run(query: string, accept: string, maxBytes: number): Promise<Buffer> {
    const [address, type, body] = requestFor(url, query, dataset);
    const { status, content } = await sendRequest(address, 'POST', { 'content-type': type, accept }, body)
      .then(async (response) => ({ status: response.statusCode, content: await readUpTo(response, maxBytes) }))
      .catch((error) => {
        throw error instanceof QueryError ? error : new Breakdown('lost', messageOf(error));
      });
    const end = content.subarray(-500).toString();
    if (status === 200 && endsWhole(end, accept)) return content;
    const storage = /(Corruption|IO error): .*/.exec(end);
    if (storage && !end.startsWith('error at')) throw new Breakdown('store', storage[0]);
    throw refusal(status === 200 ? end.slice(end.lastIndexOf('\n') + 1) : String(content));
  }
  return {
    ...oxigraphRunner(
      async (query) => readTsv(String(await run(query, 'text/tab-separated-values', MAX_STEP_BYTES))),
      plan,
      `BASE <${plan.base}>\n`,
    ),
    result: async (query, mediaType) => wellFormed(await run(query, mediaType, resultBytes), mediaType),
  };
}
