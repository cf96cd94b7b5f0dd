// Fieldgraph's side of the workload: its ingest, and its server without native Oxigraph.

import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { currentRelease, readCatalogue, releaseFile } from '../../src/store/catalogue.js';
import { FIELDGRAPH, onCleanUp, scratch, startFieldgraph, type Timed, timed } from '../harness.js';
import type { Answers } from './answers.js';
import { askEndpoint } from './endpoint.js';
import { BASE, type Question } from './questions.js';

export interface Served {
  /** From the start until the fields were counted by SPARQL. */
  seconds: number;
  /** The peak of the resident memory. */
  mib: number;
  answers: Answers;
}

export function ingestInto(data: string, file: string): Promise<Timed> {
  return timed(['node', FIELDGRAPH, 'ingest', file, '--data', data]);
}

/** The GeoPackage of a data folder's only collection. */
export function releaseIn(data: string): string {
  const collection = readCatalogue(data).collections[0]!;
  return releaseFile(data, collection.slug, currentRelease(collection));
}

/** NaN if there are no columns, which meets no target. */
export function mibOfColumns(data: string): number {
  const folder = join(data, 'cache', 'columns');
  if (!existsSync(folder)) return Number.NaN;
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => statSync(join(folder, name)));
  return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0) / 2 ** 20;
}

export function hideNativeOxigraph(): void {
  const before = process.env.FIELDGRAPH_OXIGRAPH;
  process.env.FIELDGRAPH_OXIGRAPH = join(scratch(), 'missing');
  onCleanUp(() => {
    if (before === undefined) delete process.env.FIELDGRAPH_OXIGRAPH;
    else process.env.FIELDGRAPH_OXIGRAPH = before;
  });
}

/** Starts a server, times the questions, and stops it, so that it takes nothing from the peers. */
export async function serveAndAsk(data: string, questions: Question[]): Promise<Served> {
  hideNativeOxigraph();
  const first = `sparql?${new URLSearchParams({ query: 'SELECT (COUNT(*) AS ?n) WHERE { ?field a fg:Field }' })}`;
  const server = await startFieldgraph(data, ['--base', BASE], undefined, first);
  const answers = await askEndpoint(server.sparql, questions);
  const kib = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.process.pid}/status`, 'utf8'))?.[1];
  await server.stop();
  return { seconds: server.seconds, mib: Number(kib) / 1024, answers };
}
