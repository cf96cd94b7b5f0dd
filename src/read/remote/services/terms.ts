import { spdxId } from '../../../fields/licenses.js';
import type { Reference } from '../../../fields/metadata.js';

/** What servers write where nothing was entered, in the languages met most. */
const NO_TERMS =
  /^(none|no( conditions?( apply)?| (access )?(constraints?|restrictions?|limitations?).{0,25})?|keine|aucune?|geen|ingen|n\/?a|unknown|-)?\.?$/i;
const LICENSE_URL = /https?:\/\/[^\s"<>)]*(licen[cs]|creativecommons|dl-de)[^\s"<>)]*(?<![.,;])/i;

/** The licence that a service's free text names. Terms that name none are given to `note`, for the publisher to judge. */
export function licenseIn(terms: string | undefined, note: (message: string) => void): Reference | undefined {
  const text = terms?.replace(/\s+/g, ' ').trim().slice(0, 2000) ?? '';
  if (NO_TERMS.test(text)) return undefined;
  const url = (LICENSE_URL.exec(text) ?? /^https?:\S+$/.exec(text))?.[0];
  const name = spdxId(
    text
      .replace(url ?? '', '')
      .replace(/\(\s*\)|[\s.,;:]+$/g, '')
      .trim(),
  );
  if (name || url) return { name, url };
  note(`the service's terms name no known licence: ${JSON.stringify(text.slice(0, 300))}. State it with --license`);
  return undefined;
}
