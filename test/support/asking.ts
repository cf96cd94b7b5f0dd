import { Service } from '../../src/index.js';
import { BASE } from './engines.js';
import { later } from './files.js';
import { cellsIn } from './solutions.js';

/** A service without a server, as a function that gives a query's rows as sorted lines. */
export async function open(data: string, limits: object = {}, namespace?: string) {
  const service = new Service({ data, base: BASE, namespace, limits: { workers: 1, preload: false, ...limits } });
  later(() => service.close());
  await service.settled();
  const mediaTypes = { table: 'application/sparql-results+json', graph: 'application/n-triples' };
  return async (query: string, more: object = {}) => {
    const { body, kind, explanation } = await service.engine.query({ query, explain: true, mediaTypes, ...more });
    const text = new TextDecoder().decode(body);
    const lines =
      kind === 'graph' ? text.split('\n') : cellsIn(text).map((row) => row.map(({ value }) => value).join(' '));
    return { rows: lines.sort(), ...explanation! };
  };
}

export type Ask = Awaited<ReturnType<typeof open>>;
