import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATASET, missesOf, runCompliance, type Scores } from '../test/conformance/geosparql-harness.js';
import { outside } from '../test/support/outside.js';
import { JENA, startFuseki } from './fuseki.js';
import { FIELDGRAPH, type Result, run, scratch, startFieldgraph } from './harness.js';

export async function* complianceBench(): AsyncGenerator<Result> {
  const dataset = outside(DATASET);
  yield* report(`Fuseki ${JENA}`, await scoreFuseki(dataset));
  yield* report(`Fuseki ${JENA} on GML 3.2`, await scoreFuseki(withGmlNamespace(dataset)));
  const data = join(scratch(), 'data');
  await run('node', [FIELDGRAPH, 'ingest', dataset, '--data', data]);
  const { sparql } = await startFieldgraph(data);
  yield* report('Fieldgraph', await runCompliance(sparql, `${sparql}?infer=false`), 180);
}

async function scoreFuseki(dataset: string): Promise<Scores> {
  const servers = [await startFuseki(dataset, true), await startFuseki(dataset, false)] as const;
  const scores = await runCompliance(servers[0].sparql, servers[1].sparql);
  for (const server of servers) await server.stop();
  return scores;
}

/** The dataset's GML literals are in a namespace that is not GML's, and Jena reads those as empty geometries. */
function withGmlNamespace(dataset: string): string {
  const path = join(scratch(), 'dataset.rdf');
  const [given, proper] = ['ont/gml', 'gml/3.2'].map((name) => `xmlns:gml="http://www.opengis.net/${name}"`);
  writeFileSync(path, readFileSync(dataset, 'utf8').replaceAll(given!, proper!));
  return path;
}

function* report(system: string, { inferred, matched }: Scores, atLeast?: number): Generator<Result> {
  for (const [how, outcomes, target] of [
    ['all with inference', inferred, undefined],
    ['R1 to R9 without inference', matched, atLeast],
  ] as const) {
    const misses = missesOf(outcomes);
    yield {
      what: `${system}, right of ${outcomes.length}, ${how}`,
      detail: `misses ${misses.join(' ')}`,
      value: outcomes.length - misses.length,
      atLeast: target,
    };
  }
}
