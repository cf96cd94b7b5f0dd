// Folders that are called "year=2024" hold a column's value for all the files below them, as Hive, Spark and DuckDB write it.
import { unescape as percentDecoded } from 'node:querystring';
import type { Declaration } from '../fields/columns.js';
import { compactInteger, setProperty, type Value } from '../fields/value.js';
import type { Layer, Source } from './source.js';
import { INTEGER } from './typing/numbers.js';

const NO_VALUE = /^(__HIVE_DEFAULT_PARTITION__|NULL|)$/;

/** The values that the folders in a path name. */
export function partitionsIn(path: string): Map<string, string | undefined> {
  const pairs = path
    .split(/[/\\]/)
    .slice(0, -1)
    .flatMap((folder) => {
      const [, name, value = ''] = /^([^=?&]+)=([^=]*)$/.exec(folder) ?? [];
      return name ? [[percentDecoded(name), NO_VALUE.test(value) ? undefined : percentDecoded(value)] as const] : [];
    });
  return new Map(pairs);
}

/** Adds the partition columns. One is of integers only if it is so in every folder, so that 011 keeps its zero. */
export function withPartitions(layers: Layer[], pathOf: (layer: Layer) => string): Layer[] {
  const all = layers.map((layer) => partitionsIn(pathOf(layer)));
  const types = new Map<string, Declaration['type']>();
  for (const [name, text] of all.flatMap((values) => [...values])) {
    const integer = (types.get(name) ?? 'integer') === 'integer' && INTEGER.test(text ?? '0');
    types.set(name, integer ? 'integer' : 'mixed');
  }
  if (types.size === 0) return layers;
  return layers.map((layer, i) => {
    const values = [...all[i]!].flatMap(([name, text]): [string, Value][] =>
      text === undefined ? [] : [[name, types.get(name) === 'integer' ? compactInteger(BigInt(text)) : text]],
    );
    return { ...layer, open: async () => withValues(await layer.open(), values, [...types.keys()]) };
  });
}

/** A value in the file itself counts first. */
function withValues(source: Source, values: [string, Value][], names: string[]): Source {
  const added = names.filter((name) => source.declarations.size > 0 && !source.declarations.has(name));
  return {
    ...source,
    declarations: new Map([...source.declarations, ...added.map((name) => [name, {}] as const)]),
    async *batches() {
      for await (const rows of source.batches()) {
        for (const { properties } of rows)
          for (const [name, value] of values)
            if (!Object.hasOwn(properties, name)) setProperty(properties, name, value);
        yield rows;
      }
    },
  };
}
