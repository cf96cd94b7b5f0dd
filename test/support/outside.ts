import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packageFile } from '../../src/package.js';
import { output } from './product.js';

/** A file or folder of other people's data or standards. It is an error if it is missing. */
export function outside(path: string) {
  const full = resolve(process.env.FIELDGRAPH_TEST_DATA ?? packageFile('../shared'), path);
  if (!existsSync(full)) throw new Error(`${full} is missing. Set FIELDGRAPH_TEST_DATA: see docs/development.md.`);
  return full;
}

export function outsideFiles(folder: string, pattern: RegExp) {
  const names = readdirSync(outside(folder), { recursive: true, encoding: 'utf8' }).filter((name) =>
    pattern.test(name),
  );
  if (names.length === 0) throw new Error(`${folder} has no file like ${pattern}`);
  return names.sort().map((name) => [name, join(outside(folder), name)] as const);
}

/** Runs a script of test/python/ and gives the JSON that it prints. */
export async function python(script: string, ...args: string[]) {
  const program = process.env.FIELDGRAPH_PYTHON ?? packageFile('.cache/venv/bin/python');
  return JSON.parse(await output(program, [packageFile(`test/python/${script}.py`), ...args]));
}

/** Makes the disk engine find the program that `.ci/install` installs. */
export function useNativeOxigraph() {
  process.env.FIELDGRAPH_OXIGRAPH ??= packageFile('.cache/venv/bin/oxigraph');
  if (!existsSync(process.env.FIELDGRAPH_OXIGRAPH))
    throw new Error(`${process.env.FIELDGRAPH_OXIGRAPH} is missing. Run .ci/install.`);
  return process.env.FIELDGRAPH_OXIGRAPH;
}
