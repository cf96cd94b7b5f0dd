import Negotiator from 'negotiator';
import type { Format } from '../rdf/write/formats.js';

export const HTML: Format = {
  extension: 'html',
  mediaType: 'text/html',
  label: 'HTML',
  aliases: ['application/xhtml+xml'],
};
export const JSON_FORMAT: Format = { extension: 'json', mediaType: 'application/json', label: 'JSON', aliases: [] };
export const XML: Format = { extension: 'xml', mediaType: 'application/xml', label: 'XML', aliases: ['text/xml'] };
export const GEOJSON: Format = {
  extension: 'geojson',
  mediaType: 'application/geo+json',
  label: 'GeoJSON',
  aliases: ['application/vnd.geo+json'],
};

/** A media type's parameters other than q. A charset or a JSON-LD profile is no reason to refuse. */
const PARAMETERS = /;\s*(?!q=)[\w-]+=(?:"[^"]*"|[^;,]*)/gi;

/** The format that the Accept header prefers. With no preference it is the first. */
export function negotiate<F extends Format>(accept: string | undefined, formats: F[]): F | undefined {
  const exact = formats.find(({ mediaType }) => mediaType === accept);
  if (exact || !accept?.trim()) return exact ?? formats[0];
  const header = accept.replace(PARAMETERS, '');
  // A wildcard must not reach a format through its alias when the client has refused the format itself.
  const aliases = formats.flatMap((format) => format.aliases.filter((alias) => header.toLowerCase().includes(alias)));
  const best = new Negotiator({ headers: { accept: header } }).mediaType([
    ...formats.map(({ mediaType }) => mediaType),
    ...aliases,
  ]);
  return (
    formats.find(({ mediaType }) => mediaType === best) ??
    formats.find((format) => best && format.aliases.includes(best))
  );
}
