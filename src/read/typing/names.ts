// What a column's name says about its numbers. The words are model-labelled, like those that `meaningsOf` knows.
import { fold, type Meaning, meaningsOf } from '../../fields/words.js';
import { remembering } from '../../remember.js';

/** Whole words, and after them the ends of compounds. */
function words(whole: string, endings: string): RegExp {
  return new RegExp(` (?:${whole.replaceAll(' ', '|')}) |(?:${endings.replaceAll(' ', '|')}) `);
}

/** These make a code whatever stands beside them. */
const CODE = words(
  'id ids uid gid fid oid pk key no nr nro num cod code cd kod zip plz name title label description folder version ver revision',
  'code kode nummer number nr kennung ident tunnus name',
);

const COORDINATE = words('lat lon lng long x y breite', 'latitude longitude latitud longitud easting northing wert');

const AMOUNT = words(
  'm km cm mm ft kg t dt g l ton tons tonnes bu pct percent share rate ratio width height depth distance slope elevation ' +
    'altitude weight mass volume amount yield price cost eur usd value mean avg min max sum total ph ndvi moisture temp ' +
    'temperature rain rendement rendimiento resa opbrengst udbytte plon vynos prix precio poids peso pente',
  'ertrag menge preis gewicht anteil gehalt',
);

/** A name that has only such words is that of a code. One that is called after a thing holds the thing's number. */
const NAMING: Meaning[] = ['id', 'number', 'code', 'name', 'type', 'own', 'main', 'group'];
const THINGS: Meaning[] = ['field', 'block', 'place', 'crop', 'use', 'business', 'application', 'register'];

/** Such as N, C, NO3 and NH4. */
const CHEMICAL = /^[a-z]\d*$| n[oh]\d/i;

/** In lower case and without accents, each between spaces. */
function wordsIn(name: string): string {
  const spaced = fold(name.replace(/(?<=\p{Ll})(?=\p{Lu})(?!H\b)/gu, ' ')).replace(/[^\p{L}\d]+/gu, ' ');
  return ` ${spaced.replace(/(?<=\p{L}{3})\d+\b/gu, '').trim()} `;
}

const says = (name: string, ...meanings: Meaning[]): boolean => meanings.some((one) => meaningsOf(name).has(one));

export const namesDate = (name: string): boolean => says(name, 'date', 'event', 'valid', 'changed');

export const namesYear = (name: string): boolean => says(name, 'year');

/** Such as "id", "parcel" and "Schlagnummer", but not "crop_id". */
export const namesKey = (name: string): boolean =>
  /^(key|ur[il]|iri)$/i.test(name) ||
  (says(name, 'id', 'field') && !says(name, 'crop', 'use', 'type', 'business', 'person') && roleOf(name) === 'code');

/** It is called after a field, or has no word but those for an id. "OBJECTID" and "Sample No" count something else. */
export const namesFieldId = (name: string): boolean =>
  /^(key|ur[il]|iri)$/i.test(name) ||
  (says(name, 'field', 'block') && roleOf(name) === 'code') ||
  (says(name, 'id', 'number') && [...meaningsOf(name)].every((one) => ['id', 'number', 'own'].includes(one)));

/** "yield_kg_ha" is none. */
export const namesArea = (name: string): boolean => says(name, 'area', 'unit') && !AMOUNT.test(wordsIn(name));

/** A GIS writes these with points, whatever a spreadsheet does with the other columns. */
export const namesCoordinate = (name: string): boolean => COORDINATE.test(wordsIn(name));

export const roleOf = remembering((name: string): 'code' | 'measure' | '' => {
  const [text, meanings] = [wordsIn(name), [...meaningsOf(name)]];
  const code = CODE.exec(text);
  if (says(name, 'area', 'unit', 'perimeter') || AMOUNT.test(text) || COORDINATE.test(text)) {
    // "area_code" is a code, and "no_till_ha" a measure.
    const last = code !== null && code.index + code[0].length === text.length;
    return last || / (id|cod|code) /.test(text) ? 'code' : 'measure';
  }
  if (code) return 'code';
  const plain = meanings.length > 0 && meanings.every((one) => NAMING.includes(one) || THINGS.includes(one));
  return plain && !CHEMICAL.test(name) && !CHEMICAL.test(text) ? 'code' : '';
});
