import type { Value } from './value.js';

/** Words in a column's name, in the languages of the agencies that publish fields. */
const NAMES: [RegExp, string][] = [
  [
    /owner|farmer|holder|tenant|applicant|grower|eigent|besitzer|p(ä|ae)chter|antragst|bewirtsch|landwirt$|eigenaar|aanvrager|exploitant|propri[eé]taire|titular|propietari|ejer$/,
    'a person or a farm',
  ],
  [/(first|last|sur|family|given|full|vor|nach)_?name|pr[eé]nom|apellido|birth|geburt/, 'a name or a date of birth'],
  [
    /(^|_)(cvr|cpr|kvk|siret|siren|pacage|bnr|bnrzd|cuaa|nif|vat|iban|ssn|kmg_?mid|herd|brs)(_|nr|$)|journalnr|betriebs?_?(nr|num|id)|farm_?(id|no|n)|holding|relatienummer|tax_?id/,
    'the number of a business or an application',
  ],
  [/e_?mail|phone|telefon|mobile?$|(^|_)(tel|fax)(_|$)|ad+res+|street|stra(ss|ß)e/, 'contact details'],
];

const VALUES: [RegExp, string][] = [
  [/^[\w.+-]{1,64}@[\w-]+\.[\w.-]+$/, 'e-mail addresses'],
  [/^\+\d\d[\d ()/-]{7,16}$/, 'telephone numbers'],
  [/^[A-Z]{2}\d\d(?: \w{4}){3,7}(?: \w{1,3})?$|^(?:DE\d{20}|NL\d\d[A-Z]{4}\d{10}|FR\d{25}|AT\d{18})$/, 'bank accounts'],
];

/** What personal data a column seems to hold, from its name and some of its values. */
export function personalData(name: string, examples: Value[]): string | undefined {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[\s:.-]/g, '_').toLowerCase();
  const byValue = VALUES.find(([pattern]) =>
    examples.some((value) => typeof value === 'string' && pattern.test(value)),
  );
  return (byValue ?? NAMES.find(([pattern]) => pattern.test(words)))?.[1];
}
