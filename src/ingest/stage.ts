import { rangeOf, WHOLE } from '../chunks.js';
import { InputError } from '../errors.js';
import { createMapper, type Mapper } from '../mapping/apply.js';
import type { Source, SourceRow } from '../read/source.js';
import type { StagedField } from '../store/staging.js';
import { advise } from './advice.js';
import { confirmGuess } from './guess.js';
import { type SourceFile, stemOf } from './inputs.js';
import type { Job } from './job.js';
import { columnsOf, peek, placeSource } from './placement.js';
import { appendRejected, type Rejected } from './rejects.js';
import { record } from './report.js';
import { rowStager } from './row.js';
import { measuredAt } from './shape-batch.js';

/** Maps and normalises a source's rows, and stages, rejects or filters out each. */
export async function stageSource(source: Source, label: string, file: SourceFile, job: Job): Promise<void> {
  const { options, report, workers } = job;
  if (source.rowCount === 0) throw new InputError(`${label} holds no features.`);
  const columns = options.mapping ? await columnsOf(source) : [];
  const [first, batches] = await peek(source.batches());
  if (options.guess) confirmGuess(options.guess, source, columns, first);
  const mapper = options.mapping && createMapper(options.mapping, source, columns, stemOf(file));
  const placement = await placeSource(source, label, first, options, workers);
  const counts = { read: 0, filtered: 0 };
  const [start, end] = rangeOf(options.part?.chunk ?? WHOLE, source.rowCount);
  // The last chunk reads on to the end, to see that the rows are as many as the file says.
  const range = { start, end: end < source.rowCount ? end : Infinity };
  let row: SourceRow | undefined;
  const place = (): string => (row ? `${label}, row ${row.number}${row.line ? ` (line ${row.line})` : ''}` : label);
  const stageRow = rowStager(source, mapper, file, job, place);
  // Only the start of the first source is looked at, in whichever chunk it is.
  let advised = mapper !== undefined || report.read > 0 || start > 0;

  for await (const [rows, shapes] of workers.normalise(numbered(batches, range, mapper, counts), placement)) {
    options.signal?.throwIfAborted();
    if (!advised) report.advice.push(...advise(source, first, shapes, rows.length, job));
    advised = true;
    const staged: StagedField[] = [];
    const rejected: Rejected[] = [];
    for (const [index, current] of rows.entries()) {
      row = current;
      const reason = row.fault?.reason ?? shapes.rejections.get(index);
      if (reason === undefined) staged.push(stageRow(row, measuredAt(shapes, index), shapes.repairs.get(index)));
      else if (options.strict)
        throw new InputError(`${place()}: ${reason}. Mend the row, or leave out --strict to publish the others.`);
      else {
        record(report.rejections, reason, place);
        rejected.push({ source: label, reason, row });
      }
    }
    (options.part?.writer ?? job.staging).add(staged);
    appendRejected(job.rejectedFile, rejected);
    report.published += staged.length;
    report.rejected += rejected.length;
    options.onProgress?.({
      stage: 'reading',
      label: file.name,
      done: (row?.number ?? start) - start,
      total: end - start,
    });
  }
  if (Math.min(counts.read, range.end) !== end) {
    throw new InputError(
      `${label} should have ${source.rowCount} rows but gave ${counts.read}. It is damaged, or changed while it was read.`,
    );
  }
  report.read += end - start;
  report.filtered += counts.filtered;
  for (const note of source.notes) record(report.notes, note, () => label, 0);
}

/** Numbers the rows, and leaves out those outside the range and those that the mapping's filter does. */
async function* numbered(
  batches: AsyncIterable<SourceRow[]>,
  { start, end }: { start: number; end: number },
  mapper: Mapper | undefined,
  counts: { read: number; filtered: number },
): AsyncGenerator<SourceRow[]> {
  for await (const all of batches) {
    for (const row of all) row.number = ++counts.read;
    const rows = all.filter(({ number }) => number! > start && number! <= end);
    const kept = mapper ? rows.filter(mapper.keeps) : rows;
    counts.filtered += rows.length - kept.length;
    yield kept;
    if (counts.read >= end) return;
  }
}
