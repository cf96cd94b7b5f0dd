import { execFileSync } from 'node:child_process';
import { chownSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp, scratch } from './harness.js';

const VERSIONS = '/usr/lib/postgresql';

/** Runs a script in psql, and gives what it prints. */
export type Psql = (script: string) => string;

/** A private cluster with PostGIS that listens on a socket in its own folder. It is stopped at the next clean-up. */
export function startPostgis(): Psql {
  const bin = join(VERSIONS, String(Math.max(...readdirSync(VERSIONS).map(Number))), 'bin');
  const folder = scratch();
  // PostgreSQL refuses to run as root.
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const call = (program: string, args: string[], input?: string): string =>
    execFileSync(join(bin, program), args, { ...user, cwd: folder, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  call('initdb', ['-D', 'data', '-U', 'bench', '--auth=trust', '--no-sync', '--no-locale']);
  const settings = `-k ${folder} -c listen_addresses= -c shared_buffers=512MB -c jit=off`;
  call('pg_ctl', ['start', '-D', 'data', '-l', 'log', '-o', settings]);
  onCleanUp(() => call('pg_ctl', ['stop', '-D', 'data', '-m', 'immediate']));
  const psql: Psql = (script) =>
    call('psql', ['-XqAt', '-v', 'ON_ERROR_STOP=1', '-h', folder, '-U', 'bench', 'postgres'], script);
  psql('CREATE EXTENSION postgis');
  return psql;
}
