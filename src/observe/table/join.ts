import { basename } from 'node:path';
import { InputError, quote } from '../../errors.js';
import { type Day, dateOf, UNDATED } from '../../fields/days.js';
import { type Country, countryOfMost } from '../../geo/countries.js';
import { plainTables } from '../../read/plain/open.js';
import { type PlainContext, plainName } from '../../read/plain/table.js';
import { dayInName, refuseDoubtfulDate } from '../../read/raster/dates.js';
import { SITE_ROWS } from '../../read/site.js';
import type { Release } from '../../store/release.js';
import { type Findings, type Measurement, noteOnSuspect } from '../measurement.js';
import { classesAfter } from './classes.js';
import { namesGiven } from './columns.js';
import { keysOf } from './keys.js';
import { type Merged, merge } from './merge.js';
import { type Join, type Scanned, scan } from './scan.js';
import { choose } from './sheets.js';
import { locate } from './sources.js';
import { spoolIn } from './spool.js';
import { unmatchedRows } from './unmatched.js';

const EXAMPLES = 5;
const OTHER_COLUMN =
  'If the keys are another column of the fields, ingest those with a mapping that makes it their id.';

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Gives each field the values of the rows that have its id. */
export async function joinTables(measurement: Measurement): Promise<Findings> {
  const { slug, release, options, day, earlier, workspace, sink } = measurement;
  const hasClasses = options.classes || (earlier !== undefined && earlier.type !== 'double');
  const join: Join = {
    options,
    day,
    keys: keysOf(release, slug, options.ids),
    spool: spoolIn(workspace),
    unmatched: unmatchedRows(options.unmatched, measurement.sources),
    classes: hasClasses ? classesAfter(earlier) : undefined,
    country: () => countryOf(release),
    counts: { matched: 0, undated: 0, shared: 0 },
    examples: {},
  };
  const notes: string[] = [];
  const { tables, sources, dated } = await scanAll(measurement, join, notes);
  const { keys, unmatched, counts } = join;
  const subject = tables.length > 1 ? 'the tables' : (tables[0]?.label ?? sources.map(({ name }) => name).join(', '));
  const examples = [...unmatched.keys].slice(0, EXAMPLES);
  if (counts.matched + unmatched.rows === 0) throw new InputError(`There are no rows below the header of ${subject}.`);
  const misses = unmatched.rows > 0 ? keys.nearMisses([...unmatched.keys]) : [];
  if (counts.matched === 0) {
    const ids = release.page(0, EXAMPLES).map(({ identifier }) => identifier);
    const sides = `The keys are such as ${examples.map(quote).join(', ')}, and the fields' ids such as ${ids.map(quote).join(', ')}.`;
    throw new InputError(
      [
        `No row of ${subject} names a field of ${slug}. ${sides}`,
        ...(misses.length > 0
          ? misses
          : [options.key === undefined ? 'Name the column of ids with --key.' : OTHER_COLUMN]),
      ].join(' '),
    );
  }
  if (unmatched.rows > examples.length && options.unmatched === undefined)
    misses.push('--unmatched FILE lists all rows that match no field.');
  misses.push(...keys.doubt());
  const classes = join.classes?.settle(notes);
  const merged = await merge(join, tables, classes, sink);
  const { rows: others, first, last } = merged.others;
  if (others > 0 && merged.taken === 0)
    throw new InputError(
      `No row of ${subject} has the date ${dateOf(day!)}. The dates are from ${dateOf(first)} to ${dateOf(last)}. To give every row that date, add --time-column none.`,
    );
  return {
    type: classes?.type ?? 'double',
    labels: classes?.labels,
    dated,
    sources,
    notes: [...misses, ...new Set(notes), ...notesOn(join, merged, tables)],
    unmatched: unmatched.rows > 0 ? { rows: unmatched.rows, examples } : undefined,
  };
}

async function scanAll(
  { sources, options, day, earlier, workspace }: Measurement,
  join: Join,
  notes: string[],
): Promise<Pick<Findings, 'sources' | 'dated'> & { tables: Scanned[] }> {
  let files = 0;
  const context: PlainContext = {
    ...options,
    clues: { names: namesGiven(options), isKey: (text) => join.keys.find(text) > 0 },
    country: join.country,
    scratch: (name) => workspace.file(`${name}-${files++}`),
  };
  const [tables, named]: [Scanned[], Findings['sources']] = [[], []];
  const labels: { dated?: string; undated?: string } = {};
  /** The names of the columns of values, each with a table that has it. */
  const valueNames = new Map<string, string>();
  for (const source of new Set(sources)) {
    const place = await locate(source, options, notes);
    const days = new Set<Day | undefined>();
    for await (const found of plainTables(place, context)) {
      // Spark writes parts without rows.
      if (found.every(({ sample }) => sample[0]!.length === 0)) {
        notes.push(`${found[0]!.label} has no rows.`);
        continue;
      }
      const chosen = choose(found, join.keys, options);
      const { table, guesses, values } = chosen;
      const time = chosen.time ?? values[0]!.date;
      if (values[0]!.date === undefined) valueNames.set(plainName(table.names[values[0]!.at]!), table.label);
      const mayBeNamed =
        time === undefined &&
        options.time === undefined &&
        options.timeColumn === undefined &&
        earlier?.dated !== false;
      const inName = mayBeNamed ? dayInName(basename(table.file.replace(/\?.*/, ''))) : undefined;
      if (mayBeNamed && inName === undefined) refuseDoubtfulDate(table.file);
      if (inName !== undefined)
        table.notes.push(`it is of ${dateOf(inName)} by its name. To give another date, use --time`);
      labels[(time ?? day ?? inName) === undefined ? 'undated' : 'dated'] = table.label;
      if (labels.dated && labels.undated)
        throw new InputError(
          `${labels.dated} has dates, and ${labels.undated} has none. Observe that by itself, with --time.`,
        );
      days.add(day ?? inName);
      tables.push(await scan(chosen, tables.length, day ?? inName ?? UNDATED, join));
      if (guesses.length > 0) notes.push(`Took ${new Intl.ListFormat('en-GB').format(guesses)}.`);
      notes.push(...table.notes.map((note) => `${table.label}: ${note}.`));
    }
    named.push({ ...place.named, day: days.size === 1 ? [...days][0] : undefined });
  }
  const [one, other] = [...valueNames].map(([name, label]) => `${quote(name)} of ${label}`);
  if (other) notes.push(`WARNING: ${one} and ${other} have different names, and are now one series.`);
  return { tables, sources: named, dated: labels.dated !== undefined };
}

function notesOn(
  { counts, examples }: Join,
  { empty, repeated, others, suspect }: Merged,
  tables: Scanned[],
): string[] {
  const rows = (count: number): string => counted(count, tables.some(({ isWide }) => isWide) ? 'cell' : 'row');
  const without = empty + counts.undated;
  return [
    without > 0 &&
      `Found no value in ${rows(without)}${examples.nothing ? `, counting those with ${quote(examples.nothing)}` : ''}.`,
    others.rows > 0 && `Left out ${rows(others.rows)} of other dates.`,
    repeated > 0 && `Left out ${rows(repeated)} with the same field, date and value as another.`,
    counts.shared > 0 &&
      `Several fields share the id of ${counted(counts.shared, 'row')}, such as ${quote(examples.shared)}, and each of them gets the whole value. A field's URI as the key names it alone.`,
    suspect !== undefined && noteOnSuspect(suspect),
  ].filter((note) => note !== false);
}

/** By some fields from all over the collection. */
function countryOf(release: Release): Country | undefined {
  const fids = Array.from({ length: SITE_ROWS }, (_, i) => 1 + Math.floor((i * release.info.fields) / SITE_ROWS));
  return countryOfMost([...release.shapesOf(fids).values()].flatMap(({ parts }) => parts[0]?.[0]?.slice(0, 2) ?? []));
}
