import { readDateTime } from '../dates.js';
import { shareOf } from '../together.js';
import { fold, readWords } from '../words.js';

/** One such value is enough. */
const FORMS: [RegExp, string][] = [
  [/^[\w.+-]{1,64}@[\w-]+\.[\w.-]+$/, 'e-mail addresses'],
  [/^\+\d\d[\d ()/-]{7,16}$/, 'telephone numbers'],
  [/^[A-Z]{2}\d\d(?: \w{4}){3,7}(?: \w{1,3})?$|^(?:DE\d{20}|NL\d\d[A-Z]{4}\d{10}|FR\d{25}|AT\d{18})$/, 'bank accounts'],
  [/^\d{3}\.\d{3}\.\d{3}-\d\d$|^[A-Z]{6}\d\d[A-EHLMPR-T]\d\d[A-Z]\d{3}[A-Z]$/, "people's tax numbers"],
];

export function contactDetails(values: string[]): string | undefined {
  return FORMS.find(([form]) => values.some((value) => form.test(value)))?.[1];
}

let lists: Record<string, Set<string>> | undefined;

function listed(list: 'legal forms' | 'given names', word: string | undefined): boolean {
  lists ??= Object.fromEntries(
    Object.entries(readWords<Record<string, string>>('names')).map(([key, text]) => [
      key,
      new Set(fold(text).split(' ')),
    ]),
  );
  return lists[list]!.has(word ?? '');
}

const wordsOf = (value: string): string[] =>
  fold(value)
    .replace(/\./g, '')
    .split(/[\s,"&-]+/)
    .filter(Boolean);

function isFirm(value: string): boolean {
  const words = wordsOf(value);
  return (
    words.length > 1 &&
    /^\P{Ll}\D*\p{L}{3}\D*$/u.test(value) &&
    [words[0], words.at(-1)].some((word) => listed('legal forms', word))
  );
}

/** Places and fields are named after saints and people too. */
const NO_PERSON = /^(st|ste|saint|sainte|sankt|san|sant|santa|santo|sao|sv|sveti|port|fort|mount|lake|villa|vila)$/;

function isPerson(value: string): boolean {
  const words = wordsOf(value);
  return (
    words.length > 1 &&
    words.length <= 5 &&
    /^\p{Lu}\D+ \p{Lu}\D*$/u.test(value) &&
    !words.some((word) => NO_PERSON.test(word)) &&
    words.some((word) => listed('given names', word))
  );
}

/** Whether these distinct values are the names of firms or people. No list has every name, so a part is enough. */
export function namesOfHolders(values: string[]): string | undefined {
  const phrases = values.filter((value) => /\p{L}[., ]* ["\p{L}]/u.test(value));
  const [firms, people] = [phrases.filter(isFirm).length, phrases.filter(isPerson).length];
  if (firms + people < Math.min(2, values.length) || shareOf(values, (v) => isFirm(v) || isPerson(v)) < 0.25)
    return undefined;
  return firms > people ? "firms' names" : "people's names";
}

/** As "anna.muster", or an account in a Windows domain. */
export function areLogins(values: string[]): boolean {
  const isLogin = (value: string): boolean =>
    /^[A-Z][A-Z\d-]+\\[a-z][\w.-]+$/.test(value) ||
    (/^\p{L}+\.\p{L}{3,}\d{0,2}$/u.test(value) && value.split('.').some((word) => listed('given names', fold(word))));
  return shareOf(values, isLogin) >= 0.25;
}

/** Whether these distinct values are days on which today's farmers were born: decades ago, and decades apart. */
export function areBirthdays(values: string[]): boolean {
  if (values.length < 3) return false;
  const now = new Date().getUTCFullYear();
  // The order of day and month does not matter here.
  const days = values.flatMap((value) => readDateTime(value.replace(/^\d\d?[/-]\d\d?[/-](?=\d{4})/, '15.6.')) ?? []);
  const ages = days.map((day) => now - Number(day.slice(0, 4))).filter((age) => age >= 16 && age <= 110);
  return (
    ages.length >= 0.9 * values.length &&
    shareOf(ages, (age) => age >= 35) >= 0.5 &&
    Math.max(...ages) - Math.min(...ages) >= 10 &&
    // A year alone is often stored as its first day.
    shareOf(days, (day) => day.includes('-01-01T')) < 0.5
  );
}
