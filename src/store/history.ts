import type { Field } from '../fields/field.js';
import { notWithdrawn } from './catalogue.js';
import type { Collection } from './folder.js';
import type { ReleaseEntry } from './format.js';
import { sameState } from './records.js';

/** What a release did to a field. A retired field has the state that it had last. */
export interface FieldEvent {
  kind: 'added' | 'changed' | 'retired';
  entry: ReleaseEntry;
  field: Field;
}

export function publishedReleases({ history }: Collection): ReleaseEntry[] {
  return notWithdrawn(history);
}

/** From the first release that has the field. Withdrawn releases play no part. */
export function historyOf(collection: Collection, id: string, releases = publishedReleases(collection)): FieldEvent[] {
  const events: FieldEvent[] = [];
  let last: Field | undefined;
  for (const entry of releases) {
    const field = collection.open(entry).field(id);
    if (field && !(last && sameState(last, field))) events.push({ kind: last ? 'changed' : 'added', entry, field });
    if (!field && last) events.push({ kind: 'retired', entry, field: last });
    last = field;
  }
  return events;
}

/**
 * The same as time went by. A release that filled in a past season was never what the URI gave, and so counts only for
 * a field that no other has.
 */
export function historyInTime(collection: Collection, id: string): FieldEvent[] {
  const releases = publishedReleases(collection);
  const once = releases.filter(({ created }, i) => releases.slice(i).every((later) => later.created >= created));
  const events = historyOf(collection, id, once);
  return events.length > 0
    ? events
    : historyOf(collection, id).sort((a, b) => a.entry.created.localeCompare(b.entry.created));
}
