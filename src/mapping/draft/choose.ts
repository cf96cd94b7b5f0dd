import type { ColumnProfile, ProfiledRow } from '../profile.js';
import { chooseCrop } from './crops.js';
import { chooseDate } from './dates.js';
import { type Choice, type Evidence, evidenceOf } from './evidence.js';
import { chooseId } from './ids.js';
import { chooseMeasures } from './measures.js';
import { chooseFiboa, chooseHcat, chooseIdentifiers } from './standard.js';

/** Crops are told from so many rows, taken evenly from all. */
const CROP_ROWS = 4000;

/** The crop alone, for a quick look at a few rows. */
export function chooseCropColumns(rows: ProfiledRow[], profiles: ColumnProfile[]): Choice[] {
  const columns = profiles
    .filter(({ personal, filled }) => !personal && filled > 0)
    .map((one) => evidenceOf(rows, one));
  const hcat = chooseHcat(columns);
  const others = columns.filter(
    ({ name, values }) => values.length > 0 && !hcat.some((one) => one.columns[0] === name),
  );
  return [
    ...chooseCrop(
      others,
      columns.find(({ name }) => name === hcat[0]?.columns[0]),
    ),
    ...hcat,
  ];
}

/** Which columns are the id, the crop, the area and the date. Personal data is none of them. */
export function chooseColumns(rows: ProfiledRow[], profiles: ColumnProfile[], format: string): Choice[] {
  const usable = profiles.filter(({ personal, filled }) => !personal && filled > 0);
  const step = Math.ceil(rows.length / CROP_ROWS);
  const some = rows.filter((_, row) => row % step === 0);
  const all = usable.map((profile) => evidenceOf(rows, profile));
  const few = step > 1 ? usable.map((profile) => evidenceOf(some, profile)) : all;

  const choices = chooseFiboa(all);
  const free = (columns: Evidence[]): Evidence[] =>
    columns.filter(
      ({ name, values }) => values.length > 0 && !choices.some((one) => !one.perhaps && one.columns.includes(name)),
    );
  const has = (target: string): boolean => choices.some((choice) => choice.target === target);
  const add = (more: Choice[]): unknown => choices.push(...more.filter(({ target }) => !has(target)));

  add(chooseHcat(free(few)));
  const hcat = choices.find(({ target }) => target === 'hcat:code')?.columns[0];
  if (!has('crop:code')) {
    const crop = chooseCrop(
      [...free(few), ...few.filter(({ name }) => name.toLowerCase() === 'crop:name')],
      few.find(({ name }) => name === hcat),
    );
    add(crop);
  }
  add(chooseMeasures(free(all)));
  add(chooseDate(free(all)));
  // The id may be a FLIK or a URI as well.
  const rest = [...free(all), ...all.filter(({ name }) => /^(flik|inspire:id)$/i.test(name))];
  const personal = profiles.filter((profile) => profile.personal).map((profile) => evidenceOf(rows, profile));
  add(chooseId(rest, personal, format));
  add(chooseIdentifiers(rest));
  return choices;
}
