import type { About } from '../fields/metadata.js';
import type { PagedPlace } from '../read/json/formats.js';

/** A file or folder to read, and what releases call it. */
export interface NamedSource extends PagedPlace {
  name: string;
  /** Of a URL: a digest of it, the name of its collection, and what its service says about that. */
  remote?: { key: string; stem: string; about: About | undefined } | undefined;
}

export function withoutExtensions(name: string): string {
  return name.replace(/(?<=.)(\.(gpkg|gdb|shp|tar|7z|zip|gml|csv|geojson|json))*\.\w+$/i, '');
}
