import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Site } from '../rdf/site/site.js';
import type { Engine } from '../sparql/engine.js';

/** What `/metrics` tells Prometheus. */
export interface Metrics {
  /** `route` is a route's name, so that there are few of them. */
  observe(route: string, status: number, seconds: number): void;
  text(site: Site, engine: Engine): Promise<string>;
}

export function createMetrics(): Metrics {
  const registers = [new Registry()];
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers });
  const requests = new Counter({
    name: 'fieldgraph_requests_total',
    help: 'Requests, with the status 499 if the client left.',
    labelNames: ['route', 'status'],
    registers,
  });
  const durations = new Histogram({
    name: 'fieldgraph_request_duration_seconds',
    help: 'The time until the end of the response.',
    labelNames: ['route'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers,
  });
  const fields = gauge('fieldgraph_fields', 'The fields in the current release.', 'collection');
  const ready = gauge('fieldgraph_sparql_ready', '1 if the store is loaded and current, and otherwise 0.');
  const queries = gauge('fieldgraph_queries', 'The queries that wait or run.', 'state');
  const resident = gauge('process_resident_memory_bytes', 'Resident memory, without that of the disk engine.');
  const heap = gauge('nodejs_heap_size_used_bytes', "The main thread's heap.");
  gauge('process_start_time_seconds', 'The start of the process, from 1970.').set(
    Math.round(performance.timeOrigin / 1000),
  );
  return {
    observe(route, status, seconds) {
      requests.inc({ route, status });
      durations.observe({ route }, seconds);
    },
    text({ collections }, engine) {
      fields.reset();
      for (const [collection, { release }] of collections) fields.set({ collection }, release.info.fields);
      ready.set(Number(engine.status.state === 'ready'));
      for (const [state, count] of Object.entries(engine.queries)) queries.set({ state }, count);
      const { rss, heapUsed } = process.memoryUsage();
      resident.set(rss);
      heap.set(heapUsed);
      return registers[0]!.metrics();
    },
  };
}
