// The layers of src/, and the check that every import keeps to them. `npm run lint` runs it.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * What each folder may import from, beside itself and the files at the top of src/. A folder inside a listed one goes by its
 * own row if it has one. `browser` runs on a page, so it has neither those files nor Node's modules.
 */
const LAYERS = {
  geo: [],
  fields: ['geo'],
  read: ['geo', 'fields'],
  mapping: ['geo', 'fields', 'read'],
  validate: ['geo', 'fields', 'read'],
  store: ['geo', 'fields'],
  'rdf/terms': ['geo', 'fields', 'store'],
  'rdf/lift': ['geo', 'fields', 'store', 'rdf/terms'],
  'rdf/write': ['fields', 'rdf/terms', 'rdf/lift'],
  'rdf/describe': ['geo', 'fields', 'store', 'rdf/terms', 'rdf/lift', 'rdf/write'],
  'rdf/site': ['geo', 'fields', 'store', 'rdf'],
  columns: ['geo', 'fields', 'store', 'rdf'],
  link: ['geo', 'fields', 'store', 'columns'],
  timeline: ['geo', 'fields', 'store', 'columns', 'link'],
  ingest: ['geo', 'fields', 'read', 'mapping', 'validate', 'store', 'columns', 'timeline'],
  observe: ['geo', 'fields', 'read', 'store', 'columns', 'timeline'],
  edit: ['geo', 'fields', 'mapping', 'store', 'columns', 'timeline', 'ingest'],
  registry: ['fields', 'read', 'store', 'rdf'],
  oai: ['geo', 'fields', 'store', 'rdf'],
  sparql: ['geo', 'fields', 'store', 'rdf', 'columns'],
  export: ['geo', 'fields', 'store', 'rdf'],
  dap: ['export/cube'],
  pages: ['geo', 'fields', 'store', 'rdf', 'sparql', 'export/cube'],
  http: ['geo', 'fields', 'store', 'rdf', 'oai', 'sparql', 'export', 'dap', 'pages', 'express'],
  browser: ['pages/format.js', 'pages/map-view.js'],
  demo: [],
};
/** These join the others. */
const FREE = ['cli', 'index.ts'];

const isIn = (path, folder) => `${path}/`.startsWith(`${folder}/`);
const isAtTop = (path) => !path.includes('/');
/** The files at the top of rdf/ are the terms, which its folders build on. */
const layered = (path) => path.replace(/^rdf\/(?=[^/]+$)/, 'rdf/terms/');

/** Why `file`, a path from src/, may not import `specifier`. Undefined if it may. */
export function objection(file, specifier) {
  if (FREE.some((free) => isIn(file, free))) return undefined;
  const layer = Object.keys(LAYERS).find((folder) => isIn(layered(file), folder));
  if (!layer && !isAtTop(file)) return 'its folder has no row in scripts/layers.js';
  const isOwn = specifier.startsWith('.');
  const target = isOwn ? layered(posix.join(posix.dirname(file), specifier)) : specifier;
  const allowed = layer ? [layer, ...LAYERS[layer]] : [];
  if (allowed.some((folder) => isIn(target, folder))) return undefined;
  const isForAll = isOwn ? isAtTop(target) && target !== 'index.js' : target !== 'express';
  if (layer === 'browser' ? !isOwn && isForAll && !target.startsWith('node:') : isForAll) return undefined;
  return `${layer ?? 'a file at the top'} may not import ${target}. See scripts/layers.js`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const source = new URL('../src/', import.meta.url);
  for (const name of readdirSync(source, { recursive: true }).filter((one) => one.endsWith('.ts'))) {
    const file = name.replaceAll('\\', '/');
    const text = readFileSync(new URL(file, source), 'utf8');
    for (const [, specifier] of text.matchAll(
      /(?:^(?:import|export|\})[^'\n]* from |^import |\bimport\()'([^']+)'/gm,
    )) {
      const why = objection(file, specifier);
      if (!why) continue;
      console.error(`src/${file}: ${why}.`);
      process.exitCode = 1;
    }
  }
}
