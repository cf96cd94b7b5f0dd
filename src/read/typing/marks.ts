// Whether the mark in a number such as 1.250 is that of decimals or of thousands.
import { quote } from '../../errors.js';
import type { Site } from '../site.js';
import type { Evidence, Example } from './evidence.js';
import { namesArea } from './names.js';
import { isSpeltWith, type Mark, numberFrom, otherMark } from './numbers.js';

/** What speaks for a decimal mark. `why` completes "since …". */
export interface Vote {
  mark: Mark;
  why: string;
}

export interface Surroundings {
  /** The marks that the file's measures show beyond doubt. */
  shown: Map<Mark, Example & { column: string }>;
  /** `point` if programs write the format with decimal points, `comma` if it is separated as decimal commas need. */
  habit: 'point' | 'comma' | undefined;
  site(): Promise<Site>;
  /** The column's values in the rows that the site is of. */
  sample: unknown[];
}

/** Square metres, hectares and acres. */
const AREA_UNITS = [1, 10_000, 4046.856];

/** The decimal mark of a column that has a value in doubt, or undefined if the evidence disagrees or there is none. */
export async function decideMark(name: string, { signs }: Evidence, around: Surroundings): Promise<Vote | undefined> {
  const own = (['.', ','] as const).filter((mark) => signs.has(mark));
  if (own.length > 0)
    return own.length === 1 ? { mark: own[0]!, why: `it has ${quote(signs.get(own[0]!)!.text)}` } : undefined;
  const used: Mark = signs.get('doubt')!.text.includes('.') ? '.' : ',';
  const [shown, ...others] = around.shown;
  if (shown && others.length === 0 && shown[0] === used) return fromColumn(...shown);
  const { country, areas } = await around.site();
  const measured = ([used, otherMark(used)] as const).filter((mark) =>
    isArea(around.sample, areas, mark, namesArea(name) ? 1 : 10),
  );
  if (measured.length === 1) return { mark: measured[0]!, why: "that agrees with the fields' areas" };
  if (shown && others.length === 0) return fromColumn(...shown);

  const votes: Vote[] = [];
  if (signs.has('large')) votes.push({ mark: used, why: `${signs.get('large')!.text} has no mark for its thousands` });
  // Three fixed decimals would have given 750.000.
  else if (signs.has('padded') && signs.has('small'))
    votes.push({ mark: otherMark(used), why: `${signs.get('small')!.text} has no decimals` });
  if (around.habit === 'point' && used === '.') votes.push({ mark: '.', why: 'this format has decimal points' });
  else if (country?.code) {
    const mark = decimalMarkIn(country.code, used);
    if (mark) votes.push({ mark, why: `the fields lie in ${country.name}` });
  }
  const marks = new Set(votes.map(({ mark }) => mark));
  // Programs write semicolons with decimal points too, so they can only contradict.
  if (around.habit === 'comma') marks.add(',');
  return marks.size === 1 && others.length === 0 ? votes.at(-1) : undefined;
}

function fromColumn(mark: Mark, { column, text }: Example & { column: string }): Vote {
  return { mark, why: `${quote(column)} has ${quote(text)}` };
}

/** Whether most of the values in doubt are within a fifth of their fields' areas, in one of the usual units. A few may be so by chance. */
function isArea(sample: unknown[], areas: Site['areas'], mark: Mark, least: number): boolean {
  const ratios = sample.flatMap((text, i) =>
    typeof text === 'string' && /[.,]/.test(text) && isSpeltWith(mark, text) && areas[i]
      ? areas[i] / numberFrom(text, mark)
      : [],
  );
  return (
    ratios.length >= least &&
    AREA_UNITS.some((unit) => ratios.filter((ratio) => Math.abs(ratio / unit - 1) < 0.2).length > ratios.length * 0.7)
  );
}

/** Undefined if the country uses the mark for neither decimals nor thousands, as France does the point. */
function decimalMarkIn(code: string, used: Mark): Mark | undefined {
  const locale = new Intl.Locale(`und-${code}`).maximize();
  if (Intl.NumberFormat.supportedLocalesOf(locale.baseName).length === 0) return undefined;
  const format = new Intl.NumberFormat(locale, { numberingSystem: 'latn', style: 'currency', currency: 'EUR' });
  const role = format.formatToParts(1234567.8).find(({ value }) => value === used)?.type;
  return role === 'decimal' ? used : role === 'group' ? otherMark(used) : undefined;
}
