import { hash } from 'node:crypto';
import { printable } from './value.js';

/** Percent-encoded, this many characters still fit the request line of common proxies. */
export const MAX_ID_LENGTH = 200;
export const MAX_SLUG_LENGTH = 64;

function digest(text: string): string {
  return hash('sha256', text).slice(0, 8);
}

/**
 * Text as one segment of a URI's path, before percent-encoding. It is the text itself unless that is very long,
 * or is "." or "..", which clients remove from a path.
 */
export function segmentFor(text: string): string {
  if (text.length <= MAX_ID_LENGTH && text !== '.' && text !== '..') return text;
  return `${printable(text.slice(0, 64))}~${digest(text)}`;
}

/** The id of a field whose source gives none. */
export function idFromShape(boundary: string): string {
  return boundary.slice(0, 16);
}

export function isSlug(text: string): boolean {
  return slugify(text) === text;
}

/** Lower-case ASCII letters, digits, "_" and "-". A slug is its own slug. */
export function slugify(text: string): string {
  const slug = text
    .normalize('NFKD')
    .replace(/\p{Mark}/gu, '')
    .toLowerCase()
    .replace(/[ßæøœđłþ]/g, (letter) => LIGATURES[letter] ?? letter)
    .replace(/[^a-z0-9_]+/g, '-')
    .replace(/^-/, '')
    .slice(0, MAX_SLUG_LENGTH)
    .replace(/-$/, '');
  return slug || `c-${digest(text)}`;
}

const LIGATURES: Record<string, string> = { ß: 'ss', æ: 'ae', ø: 'o', œ: 'oe', đ: 'd', ł: 'l', þ: 'th' };

/** A slug for each name. Where names would share one, each that is not already that slug gets a suffix. */
export function distinctSlugs(names: string[]): string[] {
  const slugs = names.map(slugify);
  return slugs.map((slug, i) => {
    const shared = slugs.indexOf(slug) !== slugs.lastIndexOf(slug);
    return shared && names[i] !== slug ? slugify(`${slug.slice(0, MAX_SLUG_LENGTH - 9)}-${digest(names[i]!)}`) : slug;
  });
}
