import { packageFile } from '../src/package.js';
import { freePort } from '../src/ports.js';
import { type Endpoint, startServer } from './harness.js';

/** The npm package that Fieldgraph embeds, behind a bare HTTP server, with an N-Triples file in its default graph. */
export async function startPlainOxigraph(file: string): Promise<Endpoint> {
  const port = await freePort();
  const sparql = `http://127.0.0.1:${port}/`;
  const command = ['node', '--import', 'tsx', 'bench/plain-oxigraph-server.ts', file, String(port)];
  return { ...(await startServer(command, sparql, packageFile(''))), sparql };
}
