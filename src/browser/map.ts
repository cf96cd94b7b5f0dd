import {
  type IControl,
  Map as MapLibre,
  type MapMouseEvent,
  NavigationControl,
  Popup,
  ScaleControl,
  setWorkerUrl,
} from 'maplibre-gl';
import { hectares } from '../pages/format.js';
import type { MapView } from '../pages/map-view.js';
import { styleOf } from './map-style.js';
import { resultShapes } from './result-shapes.js';

setWorkerUrl(new URL('map-worker.js', import.meta.url).href);

const CHOICE = 'fieldgraph-basemap';
const PADDING = 24;

/** What lies under the pointer. Without an address, a click zooms in. */
interface Target {
  label: string;
  href?: string | undefined;
}

/** Draws the map that the frame's `data-map` describes. `data-state` is "drawn" whenever nothing is left to load. */
export async function drawMap(frame: HTMLElement): Promise<void> {
  const stated: MapView = JSON.parse(frame.dataset.map!);
  const view = frame.closest('#results') ? { ...stated, ...resultShapes(frame.closest('#results')!) } : stated;
  const countries = (await import('./countries.js')).countries();
  let background = (sessionStorage.getItem(CHOICE) ?? String(view.basemap.on)) === 'true';
  const container = frame.appendChild(Object.assign(document.createElement('div'), { className: 'canvas' }));
  frame.closest('.map')!.classList.add('live');
  const map = new MapLibre({
    container,
    style: styleOf(view, countries, background),
    bounds: view.bounds ?? [-170, -55, 170, 70],
    fitBoundsOptions: { padding: PADDING, maxZoom: 17 },
    maxZoom: 20,
    cooperativeGestures: true,
    dragRotate: false,
    touchPitch: false,
    attributionControl: { compact: false },
  });
  map.touchZoomRotate.disableRotation();
  const restyle = (): void => void map.setStyle(styleOf(view, countries, background));
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', restyle);
  map.addControl(new NavigationControl({ showCompass: false })).addControl(new ScaleControl());
  map.addControl(
    toggle('Background map', `Loads from ${new URL(view.basemap.tiles).host}`, background, (on) => {
      background = on;
      sessionStorage.setItem(CHOICE, String(on));
      restyle();
    }),
    'top-left',
  );
  map.once('load', () => frame.querySelector('.sketch')?.remove());
  for (const [event, state] of [
    ['idle', 'drawn'],
    ['movestart', 'moving'],
  ] as const)
    map.on(event, () => frame.setAttribute('data-state', state));
  new MutationObserver((_, observer) => {
    if (frame.isConnected) return;
    observer.disconnect();
    map.remove();
  }).observe(frame.closest('#results') ?? frame, { childList: true });
  followPointer(map, view);
}

function followPointer(map: MapLibre, view: MapView): void {
  const tip = new Popup({ closeButton: false, closeOnClick: false, offset: 12, focusAfterOpen: false });
  map.on('mouseout', () => tip.remove());
  map.on('mousemove', (event) => {
    const target = targetAt(map, view, event);
    map.getCanvas().style.cursor = target ? 'pointer' : '';
    if (!target) return void tip.remove();
    tip.setLngLat(event.lngLat).setText(target.label);
    if (!tip.isOpen()) tip.addTo(map);
  });
  map.on('click', (event) => {
    const target = targetAt(map, view, event);
    if (target?.href) location.assign(target.href);
    else if (target) map.easeTo({ center: event.lngLat, zoom: map.getZoom() + 2 });
  });
}

function targetAt(map: MapLibre, { layers }: MapView, { point }: MapMouseEvent): Target | undefined {
  const found = map.queryRenderedFeatures(point).filter(({ layer }) => !layer.id.endsWith('-edges'));
  const field = found.find(({ sourceLayer }) => sourceLayer);
  const mark = found.find(({ source, properties }) => source === 'marks' && properties.label)?.properties as
    | Target
    | undefined;
  if (!field || (mark && field.sourceLayer === 'summary')) return mark;
  const { fields, crops } = layers[Number(field.source.split('-')[1])]!;
  const { id, crop, area } = field.properties;
  const name = crops.find(([code]) => code === crop)?.[1] ?? crop;
  if (field.sourceLayer === 'summary') return { label: `${name ? `Mostly ${name}. ` : ''}Click to zoom in.` };
  return {
    label: [`Field ${id}`, name, area && hectares(area)].filter(Boolean).join(' · '),
    href: fields + encodeURIComponent(id),
  };
}

function toggle(label: string, title: string, checked: boolean, change: (on: boolean) => void): IControl {
  const box = Object.assign(document.createElement('input'), { type: 'checkbox', checked });
  const element = Object.assign(document.createElement('label'), { className: 'maplibregl-ctrl toggle', title });
  element.append(box, label);
  box.addEventListener('change', () => change(box.checked));
  return { onAdd: () => element, onRemove: () => element.remove() };
}
