import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../src/ports.js';
import { startProgram } from './engines.js';
import { tempFolder } from './files.js';
import { output } from './product.js';

/** The account that a new database has. */
export const VIRTUOSO_ACCOUNT = { FIELDGRAPH_ENGINE_USER: 'dba', FIELDGRAPH_ENGINE_PASSWORD: 'dba' };

/** Debian's Virtuoso with an empty database, which gives at most `maxRows` rows. */
export async function startVirtuoso(maxRows: number) {
  const [folder, sqlPort, port] = [tempFolder(), await freePort(), await freePort()];
  const settings = [
    '[Database]',
    'DatabaseFile = virtuoso.db',
    '[Parameters]',
    `ServerPort = 127.0.0.1:${sqlPort}`,
    'DisableUnixSocket = 1',
    'NumberOfBuffers = 10000',
    '[HTTPServer]',
    `ServerPort = 127.0.0.1:${port}`,
    'ServerThreads = 10',
    '[SPARQL]',
    `ResultSetMaxRows = ${maxRows}`,
  ];
  writeFileSync(join(folder, 'virtuoso.ini'), `${settings.join('\n')}\n`);
  const url = `http://127.0.0.1:${port}/sparql` as const;
  const ready = async () => (await fetch(`${url}?query=ASK%7B%7D`)).ok;
  await startProgram(['virtuoso-t', '-f', '-c', 'virtuoso.ini'], ready, { cwd: folder, stdio: 'ignore' });
  /** Loads a file of Turtle with curl, so that it does not depend on our own client. */
  const load = (graph: string, file: string) =>
    output('curl', [
      ...['-sf', '--digest', '-u', 'dba:dba', '-T', file, '-H', 'Content-Type: text/turtle'],
      `${url}-graph-crud-auth?graph=${graph}`,
    ]);
  return { url, load };
}
