import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { publish } from '../../src/http/publication.js';
import { DataFolder } from '../../src/index.js';
import { createIris } from '../../src/rdf/iris.js';
import { Engine } from '../../src/sparql/engine.js';
import { DEFAULT_LIMITS } from '../../src/sparql/limits.js';
import { Cache } from '../../src/store/cache.js';
import { later, squares } from '../support/files.js';
import { observeRows } from '../support/observed.js';
import { ingestContent } from '../support/product.js';
import { copyOf } from '../support/series-values.js';

it('a file that a command replaces while a worker starts is not reported as damage', async () => {
  const { data } = await ingestContent(squares(2), { collection: 'farm' });
  await observeRows(data, 'farm', 'rain', [['1', 5]]);
  const folder = new DataFolder(data);
  // Small graphs of this size are saved, and the next worker restores them.
  const plan = { ...publish(folder, createIris('https://example.org/'), false).plan, smallBytes: 2 ** 24 };
  folder.close();
  const logged: unknown[] = [];
  const log = { info() {}, warn: (...line) => logged.push(line), error: (...line) => logged.push(line) };
  const engine = new Engine(new Cache(data), { ...DEFAULT_LIMITS, workers: 1, preload: false }, log);
  later(() => engine.close());
  await engine.load(plan);

  // A server has its columns open before it starts a worker, so those outlast the command.
  const columns = copyOf(join(data, 'cache', 'columns'));
  await observeRows(data, 'farm', 'rain', [['1', 6]]);
  cpSync(columns, join(data, 'cache', 'columns'), { recursive: true, force: false });
  await engine.load(plan);
  expect(JSON.stringify(logged)).toContain('the data folder changed meanwhile');
  expect(JSON.stringify(logged)).not.toContain('damaged');
});
