import { InputError } from '../errors.js';
import { createMapper, type Mapper } from '../mapping/apply.js';
import type { Source, SourceRow } from '../read/source.js';
import type { StagedField } from '../store/staging.js';
import { type SourceFile, stemOf } from './inputs.js';
import type { Job } from './job.js';
import { columnsOf, peek, placeSource } from './placement.js';
import { appendRejected, type Rejected } from './rejects.js';
import { record } from './report.js';
import { rowStager } from './row.js';
import { measuredAt } from './shapes.js';

/** Maps and normalises a source's rows, and stages, rejects or filters out each. */
export async function stageSource(source: Source, label: string, file: SourceFile, job: Job): Promise<void> {
  const { options, report, workers } = job;
  if (source.rowCount === 0) throw new InputError(`${label} holds no features.`);
  const mapper = options.mapping && createMapper(options.mapping, source, await columnsOf(source), stemOf(file));
  const [first, batches] = await peek(source.batches());
  const placement = await placeSource(source, label, first, options, workers);
  const counts = { read: 0, filtered: 0 };
  let row: SourceRow | undefined;
  const place = (): string => (row ? `${label}, row ${row.number}${row.line ? ` (line ${row.line})` : ''}` : label);
  const stageRow = rowStager(source, mapper, file, job, place);

  for await (const [rows, shapes] of workers.normalise(numbered(batches, mapper, counts), placement)) {
    options.signal?.throwIfAborted();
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
    job.staging.add(staged);
    appendRejected(job.rejectedFile, rejected);
    report.published += staged.length;
    report.rejected += rejected.length;
    options.onProgress?.({ stage: 'reading', label: file.name, done: row?.number ?? 0, total: source.rowCount });
  }
  if (counts.read !== source.rowCount) {
    throw new InputError(
      `${label} should have ${source.rowCount} rows but gave ${counts.read}. It is damaged, or changed while it was read.`,
    );
  }
  report.read += counts.read;
  report.filtered += counts.filtered;
  for (const note of source.notes) record(report.notes, note, () => label, 0);
}

/** Numbers the rows, and leaves out those that the mapping's filter does. */
async function* numbered(
  batches: AsyncIterable<SourceRow[]>,
  mapper: Mapper | undefined,
  counts: { read: number; filtered: number },
): AsyncGenerator<SourceRow[]> {
  for await (const rows of batches) {
    for (const row of rows) row.number = ++counts.read;
    const kept = mapper ? rows.filter(mapper.keeps) : rows;
    counts.filtered += rows.length - kept.length;
    yield kept;
  }
}
