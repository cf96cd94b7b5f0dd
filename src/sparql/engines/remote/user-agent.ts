import { VERSION } from '../../../package.js';
import type { StorePlan } from '../../plan.js';

export const PRODUCT = `Fieldgraph/${VERSION}`;

/** Names the program and whom to tell about its requests. Wikimedia blocks clients that do not. */
export function userAgent({ config: { publisher }, base }: Pick<StorePlan, 'config' | 'base'>): string {
  const contacts = [publisher?.url ?? base, publisher?.email].flatMap((contact) => contact ?? []);
  // A header holds only ASCII, and these four would end the comment or a part of it.
  const escaped = (contact: string): string =>
    contact.replace(/[^!-~]|[();\\]/gu, (char) =>
      Buffer.from(char).toString('hex').toUpperCase().replace(/../g, '%$&'),
    );
  return `${PRODUCT} (${contacts.map(escaped).join('; ')})`;
}
