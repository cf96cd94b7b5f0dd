import { type Format, single } from '../format.js';
import type { Place } from '../source.js';
import { inAnyEncoding } from '../text/any-encoding.js';
import { openEsriJson } from './esri.js';
import { openGeoJson } from './geojson.js';
import { topoJsonLayers } from './topojson.js';

/** A file that stands for all the saved pages of one answer. */
export interface PagedPlace extends Place {
  pages?: string[] | undefined;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: RFC 8142 starts each feature with a record separator
const START = /^[\s\x1e]*(\[\s*)?\{/;
/** Comments before it make it no JSON. It is still recognised, so that the reader can say which line is at fault. */
const COMMENTS = /^(?:\s*(?:(?:\/\/|#)[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/))+/;

const GEOJSON_MARK = /"type"\s*:\s*"Feature(Collection)?"/i;
const TOPOJSON_MARK = /"type"\s*:\s*"Topology"|"arcs"\s*:\s*\[\s*\[/;
const ESRI_MARK =
  /"(geometryType|type)"\s*:\s*"esri(Geometry|FieldType)|"(rings|curveRings)"\s*:\s*\[|"attributes"\s*:\s*\{/;

function isJson(text: string): boolean {
  return START.test(text.replace(COMMENTS, ''));
}

/** A property's name or value may look like another format's mark, so the first mark counts. */
function marked(text: string, mark: RegExp): boolean {
  const at = isJson(text) ? text.search(mark) : -1;
  return at >= 0 && ![GEOJSON_MARK, TOPOJSON_MARK, ESRI_MARK].some((other) => other.test(text.slice(0, at)));
}

function pagesOf({ path, pages }: PagedPlace): string[] {
  return pages ?? [path];
}

export const JSON_FORMATS: Format[] = [
  { name: 'TopoJSON', recognises: (_, text) => marked(text, TOPOJSON_MARK), layers: inAnyEncoding(topoJsonLayers) },
  {
    name: 'Esri JSON',
    recognises: (_, text) => marked(text, ESRI_MARK) && !GEOJSON_MARK.test(text),
    doubtful: (text) => !/"(features|rings|curveRings)"\s*:/.test(text),
    layers: inAnyEncoding(single('Esri JSON', (place, context) => openEsriJson(pagesOf(place), context, place.label))),
  },
  {
    name: 'GeoJSON',
    recognises: (_, text) => isJson(text),
    doubtful: (text) => !/"features"\s*:|"Feature"/i.test(text),
    layers: inAnyEncoding(single('GeoJSON', (place, context) => openGeoJson(pagesOf(place), context, place.label))),
  },
];
