import { feature } from 'topojson-client';
import atlas from 'world-atlas/countries-50m.json' with { type: 'json' };

type Topology = Parameters<typeof feature>[0];

/** Natural Earth's countries, which are in the public domain. */
export function countries(): GeoJSON.FeatureCollection {
  const topology = atlas as unknown as Topology;
  const all = feature(topology, topology.objects.countries!) as GeoJSON.FeatureCollection<
    GeoJSON.Polygon | GeoJSON.MultiPolygon
  >;
  const features = all.features.filter(({ properties }) => properties?.name !== 'Antarctica');
  // The atlas is drawn on a sphere. On a plane, a ring must not jump across the antimeridian.
  for (const { geometry } of features) {
    for (const ring of geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat()) {
      for (let i = 1; i < ring.length; i++) ring[i]![0]! -= 360 * Math.round((ring[i]![0]! - ring[i - 1]![0]!) / 360);
    }
  }
  return { ...all, features };
}
