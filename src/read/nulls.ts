import type { Layer } from './source.js';

/** Takes the values out that the user says mean "no value". */
export function withoutNulls(layer: Layer, nulls: string[]): Layer {
  const markers = new Set(nulls);
  const open: Layer['open'] = async () => {
    const source = await layer.open();
    return {
      ...source,
      async *batches() {
        for await (const rows of source.batches()) {
          for (const { properties } of rows) {
            for (const [name, value] of Object.entries(properties))
              if (typeof value !== 'object' && markers.has(String(value).trim())) delete properties[name];
          }
          yield rows;
        }
      },
    };
  };
  return { ...layer, open };
}
