import { createRequire } from 'node:module';

/** Business and tax numbers that have check digits: their form, and their modules in stdnum. */
const REGISTERS: [form: RegExp, modules: string][] = [
  [/^\d{8}$/, 'dk/cvr fi/ytunnus cz/ico ee/registrikood si/ddv lu/tva hu/anum ua/edrpou ro/cui'],
  [/^\d{9}$/, 'fr/siren pt/nif no/orgnr pl/regon nl/bsn gr/vat de/vat lt/pvm bg/vat'],
  [/^\d{10}$/, 'be/vat pl/nip se/orgnr se/personnummer bg/egn'],
  [/^\d{11}$/, 'it/iva hr/oib lv/pvn pl/pesel ee/ik br/cpf de/idnr au/abn ar/cuit'],
  [/^\d{13}$/, 'jp/cn ro/cnp si/emso'],
  [/^\d{14}$/, 'fr/siret br/cnpj'],
  [/^[A-Z\d]\d{7}[A-Z\d]$/, 'es/nif'],
  [/^[A-Z]{6}\d\d[A-Z]\d\d[A-Z]\d{3}[A-Z]$/, 'it/codicefiscale'],
  [/^CHE\d{9}$/, 'ch/uid'],
  [/^ATU\d{8}$/, 'at/uid'],
  [/^NL\d{9}B\d\d$/, 'nl/btw'],
];

/** One number in ten has the right digit by chance. */
const ENOUGH = 4;
const CHECKED = 50;

// All of stdnum takes longer to load than a small ingest does to run.
const load = createRequire(import.meta.url);

/** Whether nearly all of these distinct values are the numbers of some country's businesses or people. */
export function haveCheckDigits(values: string[]): boolean {
  const written = values.slice(0, CHECKED).map((value) =>
    value
      .replace(/[ ./-]/g, '')
      .toUpperCase()
      .replace(/^[A-Z]{2}(?=\d{8,11}$)/, ''),
  );
  if (written.length < ENOUGH) return false;
  // A column of numbers has lost its leading zeros.
  const width = Math.max(...written.map(({ length }) => length));
  const padded = written.map((number) => (/^\d+$/.test(number) ? number.padStart(width, '0') : number));
  const spellings = padded.join() === written.join() ? [written] : [written, padded];
  return REGISTERS.some(([form, modules]) =>
    spellings.some(
      (numbers) =>
        nearlyAll(numbers, (number) => form.test(number)) &&
        modules.split(' ').some((module) => {
          const { validate }: { validate(number: string): { isValid: boolean } } = load(`stdnum/lib/cjs/${module}.js`);
          return nearlyAll(numbers, (number) => form.test(number) && validate(number).isValid);
        }),
    ),
  );
}

/** Gives up once over a tenth have failed. */
function nearlyAll(numbers: string[], test: (number: string) => boolean): boolean {
  let failed = 0;
  return numbers.every((number) => test(number) || ++failed <= numbers.length / 10);
}
