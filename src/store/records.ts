import type { Collection } from './folder.js';

/** When a field last changed, as a harvester needs to know. */
export interface FieldRecord {
  id: string;
  /** In seconds from 1970. */
  stamp: number;
  retired: boolean;
}

export function secondsOf(time: string): number {
  return Math.floor(Date.parse(time) / 1000);
}

export function recordOf({ release, changed }: Collection, id: string): FieldRecord | undefined {
  return release.field(id) && { id, stamp: secondsOf(changed), retired: false };
}

/** The next records in the order of their stamps and ids, up to the stamp `until`. It costs the same at any depth. */
export function recordsAfter(
  { release, changed }: Collection,
  after: Omit<FieldRecord, 'retired'>,
  until: number,
  limit: number,
): FieldRecord[] {
  const stamp = secondsOf(changed);
  if (stamp < after.stamp || stamp > until) return [];
  return release
    .ids('id > ? ORDER BY id LIMIT ?', [stamp === after.stamp ? after.id : '', limit])
    .map((id) => ({ id, stamp, retired: false }));
}
