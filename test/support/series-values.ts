import { cpSync } from 'node:fs';
import { DataFolder } from '../../src/index.js';
import { observe } from '../../src/observe/observe.js';
import type { ObserveOptions } from '../../src/observe/options.js';
import { newData } from './product.js';

export function copyOf(data: string) {
  const copy = newData();
  cpSync(data, copy, { recursive: true });
  return copy;
}

/** Observes the only collection of a data folder. `values` has the series' first statistic by "ID DATE", or by "ID". */
export async function observeIn(data: string, sources: string | string[], options: Partial<ObserveOptions> = {}) {
  const inFolder = <T>(read: (collection) => T) => {
    const folder = new DataFolder(data);
    try {
      return read([...folder.collections][0]);
    } finally {
      folder.close();
    }
  };
  const { name = 'made-up' } = options;
  const report = await observe(
    inFolder(([slug]) => slug),
    [sources].flat(),
    { ...options, name, data },
  );
  return inFolder(([, { release, series }]) => {
    const { info } = series.get(name);
    const pairs = [...series.get(name).batches()].flat().map(({ fid, day, values: [value] }) => {
      const date = info.dated ? ` ${new Date(day * 86_400_000).toISOString().slice(0, 10)}` : '';
      return [release.outline(fid).id + date, info.labels?.[value] ?? value];
    });
    return { ...report, info, values: Object.fromEntries(pairs), notes: report.notes.join('\n') };
  });
}
