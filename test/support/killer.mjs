// Loaded into a command with --import. It ends the process by SIGKILL at the first change to a file whose description,
// such as "renameSync /data/catalogue.json.new /data/catalogue.json", matches KILL_AT, or at the nth if that is a number.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const at = process.env.KILL_AT;
let count = 0;
for (const name of isMainThread
  ? ['renameSync', 'rmSync', 'linkSync', 'copyFileSync', 'writeFileSync', 'appendFileSync']
  : []) {
  const real = fs[name];
  fs[name] = (...values) => {
    const description = `${name} ${values.slice(0, /rename|link|copy/.test(name) ? 2 : 1).join(' ')}`.replaceAll(
      '\\',
      '/',
    );
    if (/^\d+$/.test(at) ? ++count === Number(at) : new RegExp(at).test(description))
      process.kill(process.pid, 'SIGKILL');
    return real(...values);
  };
}
syncBuiltinESMExports();
