import type { Pattern, Table } from '../../model/query.js';
import type { Requirement } from '../glossary.js';

/** The place in a group before the pattern that binds the last of the variables. `own` is the group's requirements. */
export function placeFor(variables: string[], own: Requirement[]): number {
  return Math.max(
    0,
    ...variables.map((name) => own.find((requirement) => requirement.variables.includes(name))?.at ?? 0),
  );
}

export function addTable(table: Table, patterns: Pattern[], own: Requirement[]): void {
  patterns.splice(placeFor(table.variables, own), 0, table);
}
