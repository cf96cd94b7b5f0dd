import { wktToGeoJSON } from 'betterknown';
import type { MapView } from '../pages/map-view.js';

/** The WKT in a table of results, each with the first link or value of its row. Literals in a projected CRS are left out. */
export function resultShapes(results: Element): Pick<MapView, 'features' | 'bounds'> {
  const bounds: MapView['bounds'] = [180, 90, -180, -90];
  const features = [...results.querySelectorAll('.wkt code')].flatMap((code): GeoJSON.Feature[] => {
    const [, crs = 'CRS84', text = ''] = /^\s*(?:<([^>]*)>)?\s*(.*)/s.exec(code.textContent) ?? [];
    const geometry = /(CRS84|\/4326)$/.test(crs) && parse(text);
    if (!geometry) return [];
    for (const position of positionsIn(geometry)) {
      if (crs.endsWith('4326')) position.unshift(...position.splice(1, 1));
      for (const axis of [0, 1]) {
        bounds[axis] = Math.min(bounds[axis]!, position[axis]!);
        bounds[axis + 2] = Math.max(bounds[axis + 2]!, position[axis]!);
      }
    }
    const cells = [...code.closest('tr')!.cells].filter((cell) => !cell.querySelector('.wkt'));
    const href = code.closest('tr')!.querySelector('a')?.href;
    return [
      { type: 'Feature', geometry, properties: { label: cells.map((cell) => cell.textContent).join(' · '), href } },
    ];
  });
  return { features, bounds: bounds[1] <= bounds[3] && bounds[1] >= -90 && bounds[3] <= 90 ? bounds : undefined };
}

function parse(text: string): GeoJSON.Geometry | null {
  try {
    return wktToGeoJSON(text);
  } catch {
    return null;
  }
}

function positionsIn(geometry: GeoJSON.Geometry): number[][] {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(positionsIn);
  const within = (list: unknown[]): number[][] =>
    typeof list[0] === 'number' ? [list as number[]] : list.flatMap((item) => within(item as unknown[]));
  return within(geometry.coordinates);
}
