import { InputError, quote } from '../errors.js';
import type { Declaration } from '../fields/columns.js';
import { idFromShape, segmentFor } from '../fields/ids.js';
import { type Metadata, readMetadata } from '../fields/metadata.js';
import { count } from '../fields/summary.js';
import { type Properties, printable, printableValue, stringifyJson } from '../fields/value.js';
import { CRS84 } from '../geo/crs.js';
import { NOT_DEGREES } from '../geo/normalise.js';
import { fiboaMapper, type MappedRow } from '../mapping/fiboa.js';
import type { Source, SourceRow } from '../read/source.js';
import type { StagedField, Staging } from '../store/staging.js';
import { type Group, joinGroup, type SourceFile } from './groups.js';
import type { IngestOptions } from './options.js';
import { appendRejected, type Rejected } from './rejects.js';
import { type IngestReport, record } from './report.js';
import { type Measured, measuredAt, type ShapeWorkers } from './shapes.js';

/** What all the sources of one ingest share. */
export interface Job {
  options: IngestOptions;
  workers: ShapeWorkers;
  staging: Staging;
  groups: Map<string, Group>;
  rejectedFile: string;
  report: IngestReport;
}

/** JSON writes the characters that XML cannot carry in one of these ways. */
const MAY_BE_UNPRINTABLE = /\\[ubf]|[\ufffe\uffff]/;

/** Maps and normalises a source's rows, and stages or rejects each. */
export async function stageSource(source: Source, file: SourceFile, job: Job): Promise<void> {
  const { options, report } = job;
  const crs = options.crs ?? source.crs ?? CRS84;
  await job.workers.prepare(crs, source.rowCount).catch((error: unknown) => {
    throw placed(error, file.path, ' Name one that is, for example --crs EPSG:25832.');
  });
  let number = 0;
  let row: SourceRow | undefined;
  const place = (): string => (row ? `${file.path}, row ${number}${row.line ? ` (line ${row.line})` : ''}` : file.path);
  const stageRow = rowStager(source, file, job, place);

  for await (const [rows, shapes] of job.workers.normalise(source.batches(), crs)) {
    options.signal?.throwIfAborted();
    if (number === 0 && shapes.blobs.length === 0 && [...shapes.rejections.values()].includes(NOT_DEGREES)) {
      const stated = options.crs ?? (source.crs === undefined ? 'no CRS' : 'no projected CRS');
      throw new InputError(
        `${file.path} has ${stated}, and ${NOT_DEGREES}. Name the CRS, for example --crs EPSG:25832.`,
      );
    }
    const staged: StagedField[] = [];
    const rejected: Rejected[] = [];
    for (const [index, current] of rows.entries()) {
      row = current;
      number++;
      const reason = row.fault?.reason ?? shapes.rejections.get(index);
      if (reason === undefined) staged.push(stageRow(row, measuredAt(shapes, index), shapes.repairs.get(index)));
      else if (options.strict)
        throw new InputError(`${place()}: ${reason}. Mend the row, or leave out --strict to publish the others.`);
      else {
        record(report.rejections, reason, place);
        rejected.push({ source: file.path, number, reason, row });
      }
    }
    job.staging.add(staged);
    appendRejected(job.rejectedFile, rejected);
    report.read += rows.length;
    report.published += staged.length;
    report.rejected += rejected.length;
    options.onProgress?.({ stage: 'reading', label: file.name, done: number, total: source.rowCount });
  }
  if (number !== source.rowCount) {
    throw new InputError(
      `${file.path} should have ${source.rowCount} rows but gave ${number}. It is damaged, or changed while it was read.`,
    );
  }
}

type RowStager = (row: SourceRow, measured: Measured, repair: string | undefined) => StagedField;

function rowStager(source: Source, file: SourceFile, { options, groups, report }: Job, place: () => string): RowStager {
  const metadata = readMetadata(source.header);
  const declarations = declarationsOf(source, metadata);
  const note = (message: string, example?: string): void =>
    record(report.notes, message, () => (example === undefined ? place() : `${place()}: ${example}`));
  const map = fiboaMapper(metadata, note);
  const fallbackName = metadata.name ?? file.name.replace(/(.)\.\w+$/, '$1');

  return (row, measured, shapeRepair) => {
    let mapped = map(row);
    const named = options.collection === undefined ? takeCollection(mapped.properties) : options.collection;
    let json = stringifyJson(mapped.properties);
    let repair = shapeRepair;
    if (MAY_BE_UNPRINTABLE.test(json) || (mapped.identifier && printable(mapped.identifier) !== mapped.identifier)) {
      const [before, identifier] = [json, mapped.identifier];
      mapped = withPrintableText(mapped);
      json = stringifyJson(mapped.properties);
      if (json !== before || identifier !== mapped.identifier) repair ??= 'control characters, now shown as symbols';
    }
    const { identifier, properties } = mapped;
    if (repair) {
      report.repaired++;
      record(report.repairs, repair, place);
    }
    if (source.crs === undefined && options.crs === undefined)
      note('the file names no CRS, so its degrees are taken as WGS 84');
    if (identifier === undefined) note('the id is missing, so one is made from the shape');
    const id = identifier === undefined ? idFromShape(measured.boundary) : segmentFor(identifier);
    const sourceId = identifier === undefined || identifier === id ? null : identifier;
    if (sourceId !== null)
      note('the id cannot stand in a URI as it is, so the URI has a digest of it', quote(sourceId));
    try {
      const group = joinGroup(groups, printable(named ?? fallbackName), properties);
      group.sources.set(file, metadata);
      const { blob, box, position, area, perimeter, cell, boundary } = measured;
      const field = { group: group.index, id, sourceId, json, blob, box, position, area, perimeter, cell, boundary };
      count(group.tally, field, properties, declarations);
      return field;
    } catch (error) {
      throw placed(error, place());
    }
  };
}

function takeCollection(properties: Properties): string | undefined {
  const { collection } = properties;
  if (collection === undefined || typeof collection === 'object') return undefined;
  delete properties.collection;
  return String(collection).trim() || undefined;
}

function withPrintableText({ identifier, properties }: MappedRow): MappedRow {
  return { identifier: identifier && printable(identifier), properties: printableValue(properties) as Properties };
}

/** The format's own types count first; a fiboa schema adds descriptions, and types for a format without any. */
function declarationsOf(source: Source, metadata: Metadata): Map<string, Declaration> {
  const declarations = new Map(metadata.declarations);
  for (const [name, { type }] of source.declarations) declarations.set(name, { ...declarations.get(name), type });
  return declarations;
}

function placed(error: unknown, place: string, advice = ''): unknown {
  return error instanceof InputError ? new InputError(`${place}: ${error.message}.${advice}`, { cause: error }) : error;
}
