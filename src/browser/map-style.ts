import type { ExpressionSpecification, FilterSpecification, LayerSpecification, StyleSpecification } from 'maplibre-gl';
import type { MapLayer, MapView } from '../pages/map-view.js';

/** A colour of the style sheet, so that the map is light or dark with the page. */
function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function asText(text: string): string {
  return Object.assign(document.createElement('p'), { textContent: text }).innerHTML;
}

function isA(...types: string[]): ExpressionSpecification {
  return ['in', ['geometry-type'], ['literal', types.flatMap((type) => [type, `Multi${type}`])]];
}

function byZoom(...stops: (number | string)[]): ExpressionSpecification {
  return ['interpolate', ['linear'], ['zoom'], ...stops] as ExpressionSpecification;
}

function fieldLayers({ crops, only, chosen }: MapLayer, source: string, opacity: number): LayerSpecification[] {
  const pairs = crops.flatMap(([code], rank) => (colour(`c${rank}`) ? [code, colour(`c${rank}`)] : []));
  const fill = (pairs.length > 0
    ? ['match', ['get', 'crop'], ...pairs, colour('other')]
    : colour('plain')) as unknown as ExpressionSpecification;
  const kept: FilterSpecification = only ? ['in', ['get', 'crop'], ['literal', only]] : true;
  const fields = (...types: string[]) => ({
    source,
    'source-layer': 'fields',
    filter: ['all', kept, isA(...types)] as FilterSpecification,
  });
  return [
    {
      id: `${source}-summary`,
      type: 'fill',
      source,
      'source-layer': 'summary',
      filter: kept,
      paint: { 'fill-color': fill, 'fill-opacity': opacity, 'fill-antialias': false },
    },
    {
      id: `${source}-areas`,
      type: 'fill',
      ...fields('Polygon'),
      paint: {
        'fill-color': fill,
        'fill-opacity': chosen === undefined ? opacity : ['case', ['==', ['get', 'id'], chosen], opacity, 0.42],
      },
    },
    {
      id: `${source}-edges`,
      type: 'line',
      ...fields('Polygon'),
      minzoom: 11,
      paint: { 'line-color': colour('land'), 'line-width': byZoom(11, 0.2, 16, 1.5) },
    },
    { id: `${source}-lines`, type: 'line', ...fields('LineString'), paint: { 'line-color': fill, 'line-width': 2 } },
    {
      id: `${source}-dots`,
      type: 'circle',
      ...fields('Point'),
      paint: { 'circle-color': fill, 'circle-radius': byZoom(3, 2.5, 12, 3.5) },
    },
  ];
}

function markLayers(outlined: boolean): LayerSpecification[] {
  const [source, ink] = ['marks', colour(outlined ? 'text' : 'accent')];
  return [
    {
      id: 'marks-areas',
      type: 'fill',
      source,
      filter: isA('Polygon'),
      paint: { 'fill-color': ink, 'fill-opacity': outlined ? 0 : 0.35 },
    },
    {
      id: 'marks-edges',
      type: 'line',
      source,
      filter: isA('Polygon', 'LineString'),
      layout: { 'line-join': 'round' },
      paint: { 'line-color': ink, 'line-width': outlined ? byZoom(11, 0.6, 14, 2.5) : byZoom(8, 4, 13, 1.5) },
    },
    {
      id: 'marks-dots',
      type: 'circle',
      source,
      filter: isA('Point'),
      paint: {
        'circle-color': colour('text'),
        'circle-radius': 5,
        'circle-stroke-color': colour('land'),
        'circle-stroke-width': 2,
      },
    },
  ];
}

/** The background map's source is in the style only while it is on, so that nothing is fetched from it before. */
export function styleOf(view: MapView, countries: GeoJSON.FeatureCollection, background: boolean): StyleSpecification {
  const { layers, features, outlined, basemap } = view;
  const tiles = layers.map(({ tiles, maxZoom, attribution = '' }, i) => [
    `fields-${i}`,
    { type: 'vector', tiles: [location.origin + tiles], maxzoom: maxZoom, attribution: asText(attribution) },
  ]);
  const raster = {
    type: 'raster',
    tiles: [basemap.tiles],
    tileSize: 256,
    maxzoom: 19,
    attribution: asText(basemap.attribution),
  };
  return {
    version: 8,
    sources: {
      countries: { type: 'geojson', data: countries, maxzoom: 6 },
      marks: { type: 'geojson', data: { type: 'FeatureCollection', features } },
      ...(background && { basemap: raster }),
      ...Object.fromEntries(tiles),
    },
    layers: [
      // The outlines are kilometres off, so the sea fades before a field could be seen to lie in it.
      { id: 'sea', type: 'background', paint: { 'background-color': byZoom(8, colour('sea'), 9.5, colour('land')) } },
      { id: 'land', type: 'fill', source: 'countries', maxzoom: 10, paint: { 'fill-color': colour('land') } },
      {
        id: 'borders',
        type: 'line',
        source: 'countries',
        maxzoom: 10,
        paint: { 'line-color': colour('border'), 'line-width': 0.8 },
      },
      ...(background ? [{ id: 'basemap', type: 'raster', source: 'basemap' } as const] : []),
      ...layers.flatMap((layer, i) => fieldLayers(layer, `fields-${i}`, background ? 0.7 : 1)),
      ...markLayers(outlined),
    ],
  };
}
