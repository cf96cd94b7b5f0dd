/** What a page tells the script that draws its map. Addresses are paths. */
export interface MapView {
  /** West, south, east, north. East may exceed 180. */
  bounds?: [number, number, number, number] | undefined;
  layers: MapLayer[];
  /** Drawn on top. Each may have the properties `label` and `href`. */
  features: GeoJSON.Feature[];
  /** Whether those are drawn as outlines, or filled. */
  outlined: boolean;
  basemap: { tiles: string; attribution: string; on: boolean };
}

export interface MapLayer {
  tiles: string;
  maxZoom: number;
  /** A field's id follows this in its address. */
  fields: string;
  /** The crops with their names, in the order of their colours. */
  crops: [code: string, label: string][];
  /** Hides the fields of all other crops. */
  only?: string[] | undefined;
  /** The id of a field that stands out from the others. */
  chosen?: string;
  attribution: string | undefined;
}
