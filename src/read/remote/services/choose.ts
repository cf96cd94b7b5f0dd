import { InputError, quote } from '../../../errors.js';
import type { Choice, Offer } from './service.js';

const MAX_LISTED = 200;

/** The layer that the URL or `wanted` names, or the only one that may hold fields. */
export function chooseLayer({ choices, named }: Offer, label: string, wanted: string | undefined): Choice {
  if (named && choices.length === 1) return choices[0]!;
  if (choices.length === 0) throw new InputError(`${label} is a service that offers no features.`);
  const tests: ((choice: Choice) => boolean)[] =
    wanted === undefined
      ? [({ polygons }) => polygons !== false, () => true]
      : [
          ({ names }) => names.includes(wanted),
          ({ names, title }) => [...names, title ?? ''].some((name) => fits(name, wanted)),
        ];
  const chosen = tests.map((test) => choices.filter(test)).find(({ length }) => length > 0) ?? [];
  if (chosen.length === 1) return chosen[0]!;
  const listed = chosen.length > 0 ? chosen : choices;
  const lines = listed
    .slice(0, MAX_LISTED)
    .map(({ names: [name], title }) => `\n  ${name}${title && title !== name ? ` (${title})` : ''}`);
  if (listed.length > MAX_LISTED)
    lines.push(`\n  and ${listed.length - MAX_LISTED} more. --layer "*word*" lists those with a word in their name`);
  const problem = chosen.length > 0 ? 'has several layers that may hold the fields' : `has no layer ${quote(wanted)}`;
  throw new InputError(`${label} ${problem}. Choose one with --layer:${lines.join('')}`);
}

function fits(name: string, wanted: string): boolean {
  return new RegExp(`^${wanted.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')}$`, 'i').test(name);
}
