// The classes in a table's column of values. Whether they are numbers or texts is known only when all are read.
import { InputError, quote } from '../../errors.js';
import { printable } from '../../fields/value.js';
import type { SeriesDescription } from '../../store/series.js';

export const MAX_CLASSES = 65_535;
const MAX_LABEL_LENGTH = 1000;

/** As R, pandas, databases and spreadsheets write that there is no value. */
export const NOTHING = /^(NA|<NA>|NaN|nan|NULL|null|None|\\N|#N\/A)$/;

/** 007 is a code, and stays text. pandas writes 7.0 in a column that has a gap. */
const WHOLE = /^(0|-?[1-9]\d{0,14})([.,]0{1,2})?$/;

export interface Classes {
  /** The place of a text among those seen so far. `place` names its file and line. */
  add(text: string, place: () => string): number;
  /** `values` has what is stored for each place, or NaN for nothing. */
  settle(notes: string[]): Pick<SeriesDescription, 'type' | 'labels'> & { values: number[] };
}

export function classesAfter(earlier: SeriesDescription | undefined): Classes {
  const seen = new Map<string, { at: number; place: string }>();
  return {
    add(text, place) {
      const known = seen.get(text);
      if (known) return known.at;
      if (seen.size === MAX_CLASSES)
        throw new InputError(
          `${place()}: there are more than ${MAX_CLASSES.toLocaleString('en')} classes. If they are measures, leave out --classes.`,
        );
      if (text.length > MAX_LABEL_LENGTH)
        throw new InputError(`${place()}: a class has more than ${MAX_LABEL_LENGTH} characters.`);
      return seen.set(text, { at: seen.size, place: place() }).size - 1;
    },
    settle(notes) {
      const texts = [...seen.keys()];
      const nothing = texts.find((text) => NOTHING.test(text));
      const real = texts.filter((text) => !NOTHING.test(text));
      const [odd, ...odds] = real.filter((text) => !WHOLE.test(text));
      if (earlier?.type !== 'string' && odd === undefined) {
        if (nothing) notes.push(`${quote(nothing)} is read as no value.`);
        return { type: 'integer', values: texts.map((text) => Number(WHOLE.exec(text)?.[1])) };
      }
      if (earlier?.type === 'integer')
        throw new InputError(
          `${seen.get(odd!)!.place}: ${quote(odd)} is no whole number, as the classes of ${earlier.name} are. If it means no value, say so with --null ${quote(odd)}.`,
        );
      const lone = !earlier && odds.length === 0 && real.length > 1 && !/\d/.test(odd!) ? odd : undefined;
      for (const stray of [lone, nothing].filter(Boolean))
        notes.push(
          `${quote(stray)} is read as a class, and the classes as texts. If it means no value, say so with --null ${quote(stray)}.`,
        );
      const places = new Map(earlier?.labels?.map((label, at) => [label, at]));
      const labels = texts.map(printable);
      if (labels.some((label, at) => label !== texts[at]))
        notes.push('Control characters in classes are replaced by their pictures.');
      for (const label of labels.toSorted()) if (!places.has(label)) places.set(label, places.size);
      return { type: 'string', labels: [...places.keys()], values: labels.map((label) => places.get(label)!) };
    },
  };
}
