import { feature, featureCollection, polygon } from './files.js';
import { literal, ring, wkt } from './spatial-queries.js';

/** Made-up fields: a grid whose neighbours touch, and a few in a second collection that overlap it. */
export const FIELDS = featureCollection([
  ...Array.from({ length: 12 }, (_, n) =>
    feature(`g${n}`, { collection: 'grid', 'crop:code': `c${n % 3}` }, polygon(ring(n % 4, Math.floor(n / 4)))),
  ),
  feature('big', { collection: 'over' }, polygon(ring(0.5, 0.5, 2, 2))),
  feature('twin', { collection: 'over', 'crop:code': 'c0' }, polygon(ring(3, 2))),
  feature('far/off', { collection: 'over' }, polygon(ring(40, 40))),
]);

export const REGIONS = `@prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix : <urn:x:> .
  :park a :Region ; geo:hasDefaultGeometry [ geo:asWKT ${literal(wkt(ring(1.5, -1, 1, 3)))} ] .
  :river a :Region ; geo:hasGeometry [ geo:asWKT ${literal('<http://www.opengis.net/def/crs/EPSG/0/4326> LINESTRING (51.99 4.995, 52.025 5.035)')} ] .
  :well a :Region ; geo:hasGeometry [ geo:asWKT ${literal('<http://www.opengis.net/def/crs/EPSG/0/28992> POINT (129500 446800)')} ] .
  :void a :Region ; geo:hasGeometry [ geo:asWKT ${literal('')} ] .
  :junk a :Region ; geo:hasGeometry [ geo:asWKT ${literal('POLYGON ((')} ] ; geo:sfTouches :park .`;

export function rowsOf(query: string, json: string) {
  const rows = JSON.parse(json).results.bindings.map((row) =>
    Object.entries<any>(row)
      .map(([name, term]) => `${name}=${term.value}`)
      .sort()
      .join(' '),
  );
  return /ORDER BY [^{}]*$/.test(query) ? rows : rows.sort();
}
