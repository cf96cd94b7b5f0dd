import { writeGeoJson } from '../geo/geojson.js';
import { MAX_ZOOM } from '../geo/mercator.js';
import type { Box, Shape } from '../geo/shape.js';
import { type Content, html, type Markup } from '../markup.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import type { Config } from '../store/config.js';
import { cropsOf } from './crops.js';
import { href, to } from './layout.js';
import type { MapLayer, MapView } from './map-view.js';

/** Rarer crops are named by their codes when the pointer is over a field. */
const MAX_NAMED_CROPS = 400;

export function basemapOf({ basemap = {} }: Config): MapView['basemap'] {
  return {
    tiles: basemap.tiles ?? 'https://tile.openstreetmap.org/{z}/{x}/{y}.png',
    attribution: basemap.attribution ?? (basemap.tiles ? '' : '© OpenStreetMap contributors'),
    on: basemap.default === true,
  };
}

export function layerOf(site: Site, collection: PublishedCollection, only?: string[]): MapLayer {
  const { slug, release } = collection;
  const crops = [...cropsOf(site, collection).values()].slice(0, MAX_NAMED_CROPS);
  return {
    tiles: to(site, `tiles/${slug}/{z}/{x}/{y}.mvt`),
    maxZoom: MAX_ZOOM,
    fields: href(site, site.iris.field(slug, '')),
    crops: crops.map(({ code, label }) => [code, label]),
    only,
    attribution: release.info.about.attribution,
  };
}

export function mapFeature(shape: Shape, properties: { label?: string; href?: string } = {}): GeoJSON.Feature {
  return { type: 'Feature', properties, geometry: writeGeoJson(shape) as GeoJSON.Geometry };
}

/** The box as a map takes it, with its east past 180 if it crosses the antimeridian. */
export function unwrapped([west, south, east, north]: Box): Box {
  return [west, south, west > east ? east + 360 : east, north];
}

export function boundsOf(boxes: Box[]): Box | undefined {
  return boxes
    .map(unwrapped)
    .reduce<Box | undefined>(
      (all, box) =>
        all
          ? [Math.min(all[0], box[0]), Math.min(all[1], box[1]), Math.max(all[2], box[2]), Math.max(all[3], box[3])]
          : box,
      undefined,
    );
}

/** A map. `standIn` shows until it is drawn, and stays without JavaScript or WebGL. */
export function map(site: Site, view: Partial<MapView>, standIn: Content, below?: Content): Markup {
  const whole: MapView = { layers: [], features: [], outlined: true, basemap: basemapOf(site.config), ...view };
  return html`<figure class="${standIn ? 'map' : 'map bare'}"><div class="frame" data-map="${JSON.stringify(whole)}">${standIn}</div>${below && html`<figcaption>${below}</figcaption>`}</figure>`;
}
