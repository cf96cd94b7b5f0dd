import { InputError, quote } from '../errors.js';
import type { Declaration } from '../fields/columns.js';
import { keysOf } from '../fields/field.js';
import { idFromShape, segmentFor } from '../fields/ids.js';
import { count } from '../fields/summary.js';
import { type Properties, printable, printableValue, stringifyJson } from '../fields/value.js';
import { typeName } from '../geo/shape.js';
import type { Mapper } from '../mapping/apply.js';
import { fiboaMapper, type MappedRow, type Note } from '../mapping/fiboa.js';
import type { Source, SourceRow } from '../read/source.js';
import { readBlob } from '../store/geopackage.js';
import type { StagedField } from '../store/staging.js';
import { checkArea, createChecker, declaredVersion, type Report } from '../validate/checker.js';
import { joinGroup } from './groups.js';
import { metadataOf, type SourceFile, stemOf } from './inputs.js';
import type { Job } from './job.js';
import { record, recordCheck } from './report.js';
import type { Measured } from './shape-batch.js';

/** JSON writes the characters that XML cannot carry in one of these ways. */
const MAY_BE_UNPRINTABLE = /\\[ubf]|[\ufffe\uffff]/;

type RowStager = (row: SourceRow, measured: Measured, repair: string | undefined) => StagedField;

/** Makes the function that maps, checks and counts one row. `place` says where the current one stands. */
export function rowStager(
  source: Source,
  mapper: Mapper | undefined,
  file: SourceFile,
  { options, files, groups, report }: Job,
  place: () => string,
): RowStager {
  const metadata = metadataOf(file, (mapper ?? source).header);
  const declarations = mergeDeclarations(metadata.declarations, (mapper ?? source).declarations);
  options.part?.writer.layers.push({ file: files.indexOf(file), metadata, declarations });
  const note: Note = (message, example) =>
    record(report.notes, message, () => (example === undefined ? place() : `${place()}: ${example}`));
  let id: string | undefined;
  const finding: Report = (severity, message, example) => recordCheck(report.checks, severity, message, id, example);
  const check = createChecker(metadata, finding);
  const map = fiboaMapper(metadata, note);
  const fallbackName = metadata.name ?? stemOf(file);
  report.versions.push({ source: place(), version: declaredVersion(metadata) });

  return (written, measured, shapeRepair) => {
    const row = mapper ? mapper.map(written, note) : written;
    const mapped = map(row);
    const { identifier, properties, json, named, changed } = printableRow(mapped, options.collection);
    const repair = shapeRepair ?? (changed ? 'control characters, now shown as symbols' : undefined);
    if (repair) {
      report.repaired++;
      record(report.repairs, repair, place);
    }
    if (identifier === undefined) note('the id is missing, so one is made from the shape');
    const wanted = mapped.uriId === undefined ? identifier : printable(mapped.uriId);
    id = wanted === undefined ? idFromShape(measured.boundary) : segmentFor(wanted);
    const sourceId = identifier === undefined || identifier === id ? null : identifier;
    if (wanted !== undefined && wanted !== id)
      note('the id cannot stand in a URI as it is, so the URI has a digest of it', quote(wanted));

    // A mapping's result is checked as it is published. Any other file is checked as it is written.
    check(mapper ? { ...row, id, properties } : row, () => typeName(readBlob(measured.blob)));
    checkArea(properties['metrics:area'], measured.area, finding);
    if (shapeRepair) finding('error', `the geometry is not valid: ${shapeRepair}`);
    try {
      const group = joinGroup(groups, printable(named ?? fallbackName), properties);
      group.sources.set(file, metadata);
      const { blob, box, position, area, perimeter, cell, boundary } = measured;
      const keys = keysOf(properties);
      const field = {
        group: group.index,
        id,
        sourceId,
        json,
        keys,
        blob,
        box,
        position,
        area,
        perimeter,
        cell,
        boundary,
      };
      count(group.tally, field, properties, declarations);
      return field;
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${place()}: ${error.message}.`, { cause: error }) : error;
    }
  };
}

interface PrintableRow extends MappedRow {
  json: string;
  /** The collection that the row or the user names. */
  named: string | undefined;
  changed: boolean;
}

function printableRow({ identifier, properties }: MappedRow, collection: string | undefined): PrintableRow {
  const named = collection ?? takeCollection(properties);
  const json = stringifyJson(properties);
  const shown = identifier && printable(identifier);
  if (!MAY_BE_UNPRINTABLE.test(json))
    return { identifier: shown, properties, json, named, changed: shown !== identifier };
  const clean = printableValue(properties) as Properties;
  const cleanJson = stringifyJson(clean);
  return {
    identifier: shown,
    properties: clean,
    json: cleanJson,
    named,
    changed: shown !== identifier || cleanJson !== json,
  };
}

function takeCollection(properties: Properties): string | undefined {
  const { collection } = properties;
  if (collection === undefined || typeof collection === 'object') return undefined;
  delete properties.collection;
  return String(collection).trim() || undefined;
}

/** The format's own types count first; a fiboa schema adds descriptions, and types where the format has none. */
function mergeDeclarations(
  schema: Map<string, Declaration>,
  format: Map<string, Declaration>,
): Map<string, Declaration> {
  const merged = new Map(schema);
  for (const [name, { type, rdf }] of format)
    merged.set(name, { ...merged.get(name), type: type ?? merged.get(name)?.type, rdf });
  return merged;
}
