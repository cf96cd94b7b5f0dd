import { beforeAll, describe, expect, it } from 'vitest';
import { sync } from '../../src/index.js';
import { BASE, startOxigraph } from '../support/engines.js';
import { FAULTS, faultData, rowsAt } from '../support/faults.js';
import { startServer } from '../support/product.js';

const urls: Record<string, string> = {};

beforeAll(async () => {
  const [data, store] = await Promise.all([faultData(), startOxigraph()]);
  await sync({ data, base: BASE, engine: store });
  for (const [name, engine] of Object.entries({ disk: 'disk', remote: store } as const))
    urls[name] = (await startServer(data, { base: BASE, limits: { engine, workers: 1 } })).url;
});

describe.each(['disk', 'remote'])("native Oxigraph's faults are mended too, as the %s engine", (name) => {
  it.each(Object.entries(FAULTS))('%s', async (_, [query, right]) => {
    expect(await rowsAt(urls[name]!, query)).toBe(right);
  });
});
