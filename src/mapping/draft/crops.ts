import { quote } from '../../errors.js';
import { determines, goTogether, shareOf } from '../../fields/together.js';
import { abbreviatesCropCode, cropColumns, isLink, type Named, nameScore, saysCrop } from './crop-columns.js';
import { type Choice, choose, type Evidence, perhaps, ranked } from './evidence.js';

/** One reading of a table: this code, this name, or both. */
interface Candidate {
  code?: Evidence | undefined;
  name?: Named | undefined;
  sure: boolean;
}

/** How many rows repeat a value. Only those can show that two columns go together. */
const repeats = ({ cells, values, filled }: Evidence): number => Math.round(filled * cells.length) - values.length;

function isCodeOf(code: Evidence, name: Evidence): boolean {
  const hinted = saysCrop(code) || code.says('use') || [...code.meanings].join() === 'code';
  const shown = code.values.length >= 3 && repeats(code) >= (code.says('code') ? 2 : 5);
  const elsewhere = code.name === name.name || (code.says('field', 'block') && !hinted);
  return (
    (hinted || shown) && !elsewhere && code.says('group') <= name.says('group') && goTogether(code.cells, name.cells)
  );
}

function namesCrops(column: Named): boolean {
  const { says, words, values } = column;
  if (saysCrop(column)) return words.known > 0 || !says('id', 'number', 'type', 'unknown');
  if (says('use', 'plant')) return words.known >= 0.25;
  // Fields and farms are named after crops too, but each has a name of its own.
  if (says('field', 'name') && repeats(column) === 0 && words.crops < 0.8) return false;
  if (values.length >= 3 && words.known >= 0.75 && repeats(column) >= values.length) return true;
  // A whole country has many rare crops that no list of words knows.
  if (words.kinds >= 8 && words.known >= 0.25) return true;
  return words.kinds >= Math.min(3, Math.max(2, values.length)) && words.crops >= 0.25 && words.known >= 0.45;
}

function codesCrops(column: Evidence): boolean {
  const { says, values } = column;
  // "crop_id" may number the rows, and not the crops.
  if (says('id', 'number') && repeats(column) < column.values.length / 2) return false;
  if (says('group') || !(saysCrop(column) || says('use'))) return false;
  if (abbreviatesCropCode(column.name)) return true;
  // A word that is not known may make it any number about the crop, but hardly a few capital letters.
  return says('code', 'main') || !says('unknown') || values.every((value) => /^\p{Lu}{2,4}$/u.test(value));
}

/** Whether one only sorts the other's crops into broader classes. */
function isGroupOf(one: Candidate, { name, sure }: Candidate): boolean {
  const broad = (one.name ?? one.code)!;
  return (
    sure &&
    name !== undefined &&
    name.words.crops >= 0.25 &&
    name.values.length > 1.3 * broad.values.length &&
    name.filled >= 0.8 * broad.filled &&
    repeats(name) >= 5 &&
    determines(name.cells, broad.cells)
  );
}

/** As where each month has a column. */
function isOneOfSeries(column: Named, names: Named[]): boolean {
  const values = new Set(column.values);
  const alike = (other: Named): boolean => shareOf(other.values, (value) => values.has(value)) >= 0.6;
  return !saysCrop(column) && !column.says('use', 'main') && names.filter(alike).length >= 4;
}

function score({ code, name, sure }: Candidate): number {
  const lead = (name ?? code)!;
  return (
    (sure ? 20 : 0) +
    Math.max(...[code, name].map((column) => (column ? nameScore(column) : -Infinity))) +
    (name
      ? 3 * name.words.crops +
        name.words.known +
        nameScore(name) / 10 -
        Number(name.says('english') || (name.says('code') && !name.says('name')))
      : 1.5) +
    (code ? (name ? 1 : 0) + Number(code.says('code')) / 2 : 0) +
    0.4 * Math.log2(Math.min(lead.values.length, 64)) +
    3 * lead.filled
  );
}

/** The crop's code and name. `hcat` is the column of EuroCrops' classes, which the source's own crop determines. */
export function chooseCrop(columns: Evidence[], hcat?: Evidence): Choice[] {
  const { names, codes } = cropColumns(columns);
  const classed = (column: Evidence): boolean =>
    hcat !== undefined && hcat.values.length >= 3 && repeats(column) >= 10 && determines(column.cells, hcat.cells);
  const byName = ranked(codes, (code) => nameScore(code) + Number(code.says('code')));
  const candidates: Candidate[] = [
    ...names.flatMap((name) => {
      const likely = nameScore(name) > 0 || name.words.known >= 0.3;
      const code = (likely ? byName : byName.filter(codesCrops)).find((one) => isCodeOf(one, name));
      const shown = code && codesCrops(code) && name.values.length >= 3 && repeats(name) >= 3;
      const sure = namesCrops(name) || Boolean(shown) || (name.words.known >= 0.3 && classed(name));
      return sure || likely ? { name, code, sure } : [];
    }),
    ...codes.flatMap((code) => {
      const sure = codesCrops(code) || (code.says('code') && !code.says('field', 'block') && classed(code));
      return sure || nameScore(code) > 0 ? { code, sure } : [];
    }),
  ];
  const usable = candidates.map((one) => ({ ...one, sure: one.sure && (one.name ?? one.code)!.filled >= 0.2 }));
  const finest = usable.filter((one) => !usable.some((other) => isGroupOf(one, other)));
  const [best] = ranked(finest, score);
  if (!best) return [];
  // A code alone may score best, and still have a name.
  const whole = best.name ? best : (usable.find(({ code, name, sure }) => sure && name && code === best.code) ?? best);
  const choices = choicesFor(whole, names);
  if (whole.sure && whole.name && isOneOfSeries(whole.name, names))
    return [
      perhaps({
        ...choices.at(-1)!,
        why: 'but other columns have the same crops, and no name tells which is the main one',
      }),
    ];
  return whole.sure ? choices : choices.slice(-1).map((choice) => perhaps({ ...choice, why: `since ${choice.why}` }));
}

function reasonFor(column: Evidence | Named): string | undefined {
  const examples = 'words' in column && column.words.known >= 0.25 ? column.words.examples : [];
  const reasons = [
    saysCrop(column) ? 'its name says "crop"' : column.says('use') && 'its name says "land use"',
    examples.length > 0 && `it has values such as ${examples.map(quote).join(' and ')}`,
  ];
  return reasons.filter(Boolean).join(', and ') || undefined;
}

function choicesFor({ code, name }: Candidate, names: Named[]): Choice[] {
  const choices: Choice[] = [];
  if (code) {
    const paired = name && `each of its values goes with one crop's name in ${name.name}`;
    const why = [reasonFor(code), paired].filter(Boolean).join(', and ') || 'it may tell the crop';
    choices.push(choose('crop:code', code, why, code.values.every(isLink) ? { extract: '[\\w-]+$' } : {}));
  }
  if (!name) return choices;
  if (!code) choices.push(choose('crop:code', name, 'no column has a code for it, so its name stands for one'));
  const why = reasonFor(name) ?? (code ? `it names the codes in ${code.name}` : 'it may tell the crop');
  const language = name.says('english') && name.words.language === undefined ? 'en' : name.words.language;
  choices.push(choose('crop:name', name, why, { language }));
  const english = names.find(
    (other) =>
      language !== 'en' &&
      other !== name &&
      (other.words.language === 'en' || (other.says('english') && other.words.known > 0)) &&
      goTogether(other.cells, name.cells) &&
      (repeats(name) >= 3 || other.says('english')),
  );
  return english ? [choose('crop:name_en', english, `it is ${name.name} in English`), ...choices] : choices;
}
