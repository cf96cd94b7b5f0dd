// What an ingest's summary says about what the collection remembers and withholds.
import type { CollectionReport } from '../ingest/report.js';

export function memoryLines(report: CollectionReport): string[] {
  const { slug, mapping, droppedMapping, recalled = [], remembers = [], memoryNotes = [] } = report;
  const { newlyWithheld = [], newColumns = [] } = report;
  const asBefore = (names: string[] = []): string[] => names.filter((name) => !newlyWithheld.includes(name));
  const [hidden, erased] = [asBefore(report.hidden), asBefore(report.erased)];
  const listed = (parts: string[]): string =>
    parts
      .map((part) => (part === 'mapping' ? `mapping ${mapping ?? ''}`.trim() : part === 'license' ? 'licence' : part))
      .join(', ');
  const fresh = remembers.filter((part) => !recalled.includes(part));
  const shown =
    newColumns.length > 0 ? `These columns become public: ${newColumns.join(', ')}` : 'No other column becomes public.';
  return [
    recalled.length > 0 && `Remembered from before: ${listed(recalled)}`,
    fresh.length > 0 && report.current !== false && `Remembered for the next ingest: ${listed(fresh)}`,
    droppedMapping && `The mapping ${droppedMapping} is dropped. ${shown}`,
    ...memoryNotes,
    hidden.length > 0 &&
      `Hidden, as before: ${hidden.join(', ')}. To publish one: fieldgraph edit ${slug} --unhide COLUMN`,
    erased.length > 0 && `Not stored, since erased before: ${erased.join(', ')}`,
  ].flatMap((line) => (line ? `  ${line}` : []));
}
