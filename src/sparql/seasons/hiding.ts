import type { Connection, Runner } from '../engines/runner.js';

/** Keeps the seasons that a store holds out of its union of all graphs. More may come to be `held` later. */
export function hidingSeasons(connection: Connection, held: Set<string>): Connection {
  let usual: string[] | undefined;
  return {
    ...connection,
    runner(dataset, synced) {
      if (dataset || held.size === 0) return connection.runner(dataset, synced);
      let runner: Runner | undefined;
      const open = async (): Promise<Runner> => {
        usual ??= (await connection.runner(undefined, synced).graphs())!
          .map((term) => term.slice(1, -1))
          .filter((graph) => !held.has(graph));
        runner ??= connection.runner({ defaultGraphs: usual, namedGraphs: usual }, synced);
        return runner;
      };
      return {
        write: async (query) => (await open()).write(query),
        graphs: async () => (await open()).graphs(),
        rows: async (query) => (await open()).rows(query),
        result: async (query, mediaType) => (await open()).result(query, mediaType),
      };
    },
  };
}
