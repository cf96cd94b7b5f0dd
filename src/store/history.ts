import type { Field } from '../fields/field.js';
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
  return history.filter(({ withdrawn }) => !withdrawn);
}

/** From the first release that has the field. Withdrawn releases play no part. */
export function historyOf(collection: Collection, id: string): FieldEvent[] {
  const events: FieldEvent[] = [];
  let last: Field | undefined;
  for (const entry of publishedReleases(collection)) {
    const field = collection.open(entry).field(id);
    if (field && !(last && sameState(last, field))) events.push({ kind: last ? 'changed' : 'added', entry, field });
    if (!field && last) events.push({ kind: 'retired', entry, field: last });
    last = field;
  }
  return events;
}
