import { EARLIER_NAMES, isKnown, KNOWN_PROPERTIES } from '../../fields/fiboa.js';
import { determines, shareOf } from '../../fields/together.js';
import { type Choice, choose, type Evidence, ranked } from './evidence.js';

export const FLIK = /^(DE|LU)[A-Z]{4}[A-Z0-9]{10}$/;

/** The columns that have fiboa's own names, and values that fit them. `category` is too common a word to mean fiboa's. */
export function chooseFiboa(columns: Evidence[]): Choice[] {
  return columns.flatMap((column) => {
    const { name, cells } = column;
    const lower = name.toLowerCase();
    const target = EARLIER_NAMES.get(lower) ?? lower;
    if (target === 'category' || !isKnown(target)) return [];
    // The mapper moves this method of fiboa 0.2 to the category.
    const misfits = (cell: string): boolean =>
      KNOWN_PROPERTIES[target].read(cell) === undefined &&
      !(target === 'determination:method' && /^administrative$/i.test(cell));
    if (
      shareOf(
        cells.filter((cell) => cell !== null),
        misfits,
      ) > 0.05
    )
      return [];
    return choose(target, column, "it has fiboa's name");
  });
}

/** EuroCrops adds a class of HCAT, its name, and the source's own crop in English. */
export function chooseHcat(columns: Evidence[]): Choice[] {
  const code = columns.find(
    ({ says, values }) =>
      !says('other') &&
      shareOf(values, (value) => /^3\d{9}$/.test(value)) >= 0.9 &&
      (says('hcat') ||
        (values.every((value) => /^33(0[1-9]|99)/.test(value)) && shareOf(values, (v) => /00$/.test(v)) >= 0.3)),
  );
  if (!code) return [];
  const texts = columns.filter(({ values }) => shareOf(values, (value) => /\p{L}{3}/u.test(value)) >= 0.9);
  const name = texts.find(({ says, cells }) => says('hcat') && !says('english') && determines(code.cells, cells));
  const english = texts.find(({ name }) => /^(ec.|hcat.)?trans(lated)?.n(ame)?$/i.test(name));
  return [
    choose('hcat:code', code, "its values are codes of HCAT, EuroCrops' classes of crops"),
    name && choose('hcat:name', name, `it names the classes in ${code.name}`),
    english && choose('hcat:name_en', english, "it is EuroCrops' translation of the crop"),
  ].filter((choice) => choice !== undefined);
}

export function chooseIdentifiers(columns: Evidence[]): Choice[] {
  const fliks = columns.filter(
    ({ says, values, filled }) => filled > 0.9 && !says('other') && values.every((value) => FLIK.test(value)),
  );
  const [flik] = ranked(fliks, ({ filled }) => filled);
  const mentions = (column: Evidence | undefined): boolean => /inspire/i.test(column?.values[0] ?? '');
  // GML has the register that an identifier belongs to in an attribute, which is the same in every row.
  const register = ({ name }: Evidence): Evidence | undefined =>
    columns.find((one) => one.name === `${name}_codeSpace`);
  const uris = columns.filter(
    (column) =>
      column.says('id') &&
      column.values.length === column.cells.length &&
      column.values.every((value) => /^(https?:\/\/|urn:)\S+$/.test(value)) &&
      !/codespace$/i.test(column.name) &&
      (column.says('inspire') || mentions(column) || mentions(register(column))),
  );
  const [inspire] = ranked(uris, ({ says }) => Number(says('inspire')));
  return [
    flik && choose('flik', flik, "its values have the form of a FLIK, a field block's id"),
    inspire && choose('inspire:id', inspire, 'each row has its own URI, under INSPIRE'),
  ].filter((choice) => choice !== undefined);
}
