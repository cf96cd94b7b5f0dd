import sanitizeHtml from 'sanitize-html';
import { printable } from '../fields/value.js';
import type { VersionEntry } from '../store/format.js';

const TAGS = 'a b blockquote br cite code dd dl dt em i li ol p pre q small span strike strong sub sup u ul'.split(' ');
const ENTITIES: Record<string, string> = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&amp;': '&' };

/** Keeps only formatting and plain links, as a fragment whose tags are all closed. */
export function sanitised(written: string): NonNullable<VersionEntry['description']> {
  const html = sanitizeHtml(written, {
    allowedTags: TAGS,
    allowedAttributes: { a: ['href', 'rel'] },
    allowedSchemes: ['http', 'https', 'ftp', 'mailto'],
    allowProtocolRelative: false,
    nestingLimit: 20,
    transformTags: { a: sanitizeHtml.simpleTransform('a', { rel: 'nofollow' }) },
  });
  const text = html
    .replace(/<\/?(?:br|p|li|dd|dt)\b[^>]*>/g, ' ')
    .replace(/<[^>]*>/g, '')
    .replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity);
  return { html: printable(html), text: printable(text).replace(/\s+/g, ' ').trim() };
}
