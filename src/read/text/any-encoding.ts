import type { Country } from '../../geo/countries.js';
import type { Format } from '../format.js';
import { SITE_ROWS, siteOf } from '../site.js';
import type { Layer, ReadContext } from '../source.js';
import { detectEncoding } from './detect.js';

/** Makes a reader of UTF-8 take the code page that a file turns out to be in. */
export function inAnyEncoding(layersOf: Format['layers']): Format['layers'] {
  return async (place, context) => {
    if (context.encoding) return layersOf(place, context);
    const { encoding, notes } = await detectEncoding(place.path, async () =>
      countryOf(await layersOf(place, { ...context, encoding: 'latin1', wishes: undefined }), context),
    );
    return (await layersOf(place, { ...context, encoding })).map((layer) => ({
      ...layer,
      async open() {
        const source = await layer.open();
        source.notes.unshift(...notes);
        return source;
      },
    }));
  };
}

/** A file that cannot be opened has none. It may not be the one with the fields, and fails later if it is. */
async function countryOf([layer]: Layer[], context: ReadContext): Promise<Country | undefined> {
  const source = await layer?.open().catch(() => undefined);
  try {
    for await (const rows of source?.batches() ?? []) {
      const geometries = rows.slice(0, SITE_ROWS).map((row) => () => row.geometry);
      if (rows.length > 0) return (await siteOf(geometries, source!.crs, context)).country;
    }
    return undefined;
  } finally {
    source?.close();
  }
}
