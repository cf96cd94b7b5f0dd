// Installs and builds what is missing or outdated, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(what, command) {
  console.error(what);
  const { status } = spawnSync(`npm ${command}`, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (
  modified('node_modules/.package-lock.json') < modified('package-lock.json') - 2000 ||
  !modified('node_modules/typescript')
) {
  npm('Installing the dependencies…', 'ci --include=dev --ignore-scripts --no-audit --no-fund');
}

const sources = ['src', 'public'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
);
if ([...sources, 'package-lock.json'].some((path) => modified(path) > modified('dist/.built'))) {
  npm('Building…', 'run --silent build');
  writeFileSync(join(root, 'dist/.built'), '');
}
