import { type Format, single } from '../format.js';
import { openGeoJson } from './geojson.js';

export const JSON_FORMATS: Format[] = [
  {
    name: 'GeoJSON',
    // biome-ignore lint/suspicious/noControlCharactersInRegex: RFC 8142 starts each feature with a record separator
    recognises: (_, text) => /^[\s\x1e]*(\[\s*)?\{/.test(text),
    doubtful: (text) => !/"features"\s*:|"Feature"/i.test(text),
    layers: single('GeoJSON', ({ path }, context) => openGeoJson(path, context)),
  },
];
