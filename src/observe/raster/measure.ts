import { mkdirSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { sha256Of } from '../../checksum.js';
import { InputError, quote, UsageError } from '../../errors.js';
import { UNDATED } from '../../fields/days.js';
import { dayInName, subjectOf } from '../../read/raster/dates.js';
import type { RasterOptions } from '../../read/raster/raster.js';
import { isUrl } from '../../read/remote/address.js';
import type { Statistic } from '../../store/series.js';
import { saysUndated } from '../checks.js';
import { type Findings, type Measurement, noteOnSuspect } from '../measurement.js';
import type { ObserveOptions } from '../options.js';
import { onlyDays, type Round, roundsOf } from './calendar.js';
import { scheduleOf } from './jobs.js';
import { runJobs } from './lanes.js';
import { inDegrees, listed, type Scene, sceneOf, whereabouts } from './scenes.js';
import type { RasterSource } from './sources.js';

const MAX_NOTES_OF_FILES = 5;

export async function measureRasters(found: RasterSource[], measurement: Measurement): Promise<Findings> {
  const { options: given, day, statistics, workspace } = measurement;
  const options: RasterOptions = {
    ...given,
    subject: given.name,
    scratch: workspace.file('rasters'),
    onTransfer: (label, done, total) => given.onProgress?.({ label, done, total, unit: 'kB' }),
  };
  mkdirSync(options.scratch!);
  if (options.variable !== undefined && !found.some(({ format }) => format === 'zarr'))
    throw new UsageError("--variable is for Zarr stores. Choose a GeoTIFF's band with --band.");
  const scenes: Scene[] = [];
  for (const source of found) {
    given.signal?.throwIfAborted();
    given.onProgress?.({ label: 'opening', done: scenes.length, total: found.length, unit: 'files' });
    scenes.push(await sceneOf(source, scenes.length, options));
  }
  const notes: string[] = [];
  const rounds = roundsOf(scenes, saysUndated(given) ? UNDATED : day, notes);
  const unit = unitOf(scenes, given.unit);
  const used = await measureAll(measurement, scenes, rounds, options, notes);

  const described: Findings['sources'] = [];
  const dayOfScene = onlyDays(rounds);
  for (const scene of used) described.push({ ...(await describe(scene, given)), day: dayOfScene.get(scene.number) });
  const titles = new Set(used.map((scene) => scene.title));
  notes.push(...doubtsAbout(used, statistics));
  const [type, dated] = [statistics[0] === 'majority' ? 'integer' : 'double', rounds[0]!.days[0] !== UNDATED] as const;
  return { type, dated, title: titles.size === 1 ? used[0]!.title : undefined, unit, sources: described, notes };
}

function unitOf(scenes: Scene[], given: string | undefined): string | undefined {
  const [first, ...rest] = scenes.filter(({ unit }) => unit !== undefined);
  const other = rest.find(({ unit }) => unit !== first!.unit);
  if (!other || given !== undefined) return first?.unit;
  throw new InputError(
    `${first!.label} is in ${quote(first!.unit)}, and ${other.label} in ${quote(other.unit)}. If that is one unit, name it with --unit.`,
  );
}

function doubtsAbout(scenes: Scene[], statistics: Statistic[]): string[] {
  const [first, ...rest] = scenes.filter(({ title }) => title !== undefined && dayInName(title) === undefined);
  const other = rest.find(({ title }) => subjectOf(title!) !== subjectOf(first!.title!));
  const coloured = statistics[0] === 'majority' ? undefined : scenes.find(({ hasPalette }) => hasPalette);
  return [
    other &&
      `WARNING: ${first!.label} holds ${quote(first!.title)}, and ${other.label} ${quote(other.title)}. They are now one series.`,
    coloured && `${coloured.label} has a table of colours. If its values are classes, observe it with --classes.`,
  ].filter((note) => note !== undefined);
}

/** Warnings come first, since there may be a note for each of thousands of files. */
function fewOf(all: Set<string>): string[] {
  const notes = [...all].sort((a, b) => Number(b.startsWith('WARNING')) - Number(a.startsWith('WARNING')));
  const more = notes.splice(MAX_NOTES_OF_FILES).length;
  return more > 0 ? [...notes, `There are ${more.toLocaleString('en')} more such notes on the files.`] : notes;
}

/** Gives the scenes that were asked for a field's value. */
async function measureAll(
  { release, statistics, sink, options: { onProgress } }: Measurement,
  scenes: Scene[],
  rounds: Round[],
  options: RasterOptions,
  notes: string[],
): Promise<Scene[]> {
  const schedule = await scheduleOf(release, scenes, rounds, options.signal);
  const [met, needed, infinite] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const [others, ofFiles] = [new Map<number, number>(), new Set(scenes.flatMap((scene) => scene.notes))];
  let [done, suspect]: [number, number | undefined] = [0, undefined];
  const report = (): void =>
    onProgress?.({
      label: 'measuring',
      done: Math.floor(done / rounds.length),
      total: schedule.fields,
      unit: 'fields',
    });
  report();
  await runJobs(release, { scenes, statistics, options }, schedule, (job, answer) => {
    sink(answer.records);
    for (const scene of answer.met) met.add(scene);
    for (const scene of answer.needed) needed.add(scene);
    for (const note of answer.notes) ofFiles.add(note);
    for (const scene of answer.infinite) infinite.add(scene);
    others.set(job.batch, answer.others);
    suspect ??= answer.suspect;
    done += job.fids.length * job.rounds.length;
    report();
  });

  const asked = new Set(rounds.flatMap(({ layers }) => layers.map(({ scene }) => scene)));
  const missing = scenes.filter(({ number }) => asked.has(number) && !met.has(number));
  const labels = (some: Scene[]): string => listed(some.map(({ label }) => label));
  const pointsAndLines = [...others.values()].reduce((sum, count) => sum + count, 0);
  if (release.info.polygons === 0)
    throw new InputError('The fields are points or lines, which cover no pixel. Give them values from a table.');
  if (met.size === 0 && pointsAndLines === 0)
    throw new InputError(
      `No raster meets a field. ${missing.slice(0, 3).map(whereabouts).join('; ')}. The fields lie at ${inDegrees(release.info.extent)}. If a raster's CRS is wrong, name the right one with --crs.`,
    );
  notes.unshift(...fewOf(ofFiles));
  const needless = scenes.filter(({ number }) => met.has(number) && !needed.has(number));
  if (needless.length > 0)
    notes.push(`Left out, since the files before had data for all their fields: ${labels(needless)}.`);
  if (missing.length > 0) notes.push(`Left out, with no field in their area: ${labels(missing)}.`);
  if (pointsAndLines > 0)
    notes.push(
      `Points and lines cover no pixel, and get no value: ${pointsAndLines.toLocaleString('en')} of the fields.`,
    );
  if (infinite.size > 0)
    notes.push(`Infinite values count as no data: ${labels(scenes.filter(({ number }) => infinite.has(number)))}.`);
  if (suspect !== undefined) notes.push(noteOnSuspect(suspect));
  return scenes.filter(({ number }) => needed.has(number));
}

async function describe(
  { source, label, format }: Scene,
  { signal, onProgress }: ObserveOptions,
): Promise<Findings['sources'][number]> {
  if (isUrl(source)) return { name: label };
  const name = basename(resolve(source));
  if (format === 'zarr') return { name };
  const report = (bytes: number): void =>
    onProgress?.({ label: 'taking the checksum', done: Math.ceil(bytes / 1000), total: 0, unit: 'kB' });
  return { name, sha256: await sha256Of(source, signal, report) };
}
