// What GDAL's GML driver would get wrong in silence.
import { createReadStream } from 'node:fs';
import { InputError } from '../../errors.js';
import { readStart } from '../files.js';
import type { Layer, Place } from '../source.js';

/** The element that holds the file's first polygon. */
export async function polygonHolder(path: string): Promise<string | undefined> {
  return /<(?:\w+:)?([\w.-]+)>\s*<(?:\w+:)?(?:Multi)?(?:Polygon|Surface)\b/.exec(String(await readStart(path)))?.[1];
}

/** Without a schema, GDAL keeps a feature's last geometry, unless one stands in an element called "geometry". */
export function refuseHiddenPolygons({ label }: Place, holder: string, layers: Layer[]): void {
  if (layers.length > 0 && layers.every(({ geometry }) => geometry === 'other'))
    throw new InputError(
      `${label} has polygons in <${holder}>, but a point or line after each would be read instead. Put its .xsd beside it, or rename that element to "geometry".`,
    );
}

/** GDAL names no CRS if the geometries differ in theirs, and --crs would then put some in the wrong place. */
export async function refuseMixedCrs({ path, label }: Place): Promise<void> {
  const codes = new Set<string>();
  let text = '';
  for await (const chunk of createReadStream(path, 'latin1')) {
    text = text.slice(-1000) + chunk;
    for (const [, code] of text.matchAll(
      /<(?:\w+:)?(?!Envelope|Box)\w+\s[^<>]{0,500}?srsName=["'][^"'<]{0,200}[:/#](\d+)["']/g,
    ))
      codes.add(code!);
    if (codes.size > 1)
      throw new InputError(
        `${label} mixes the CRSs ${[...codes].slice(0, 2).join(' and ')}. Give each a file of its own.`,
      );
  }
}
