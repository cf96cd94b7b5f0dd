import type { Pattern, Table } from '../../model/query.js';
import type { Requirement } from '../glossary.js';

/**
 * Joins a table to a group, before the pattern that binds the last of its variables. `own` is the group's requirements.
 */
export function addTable(table: Table, patterns: Pattern[], own: Requirement[]): void {
  const places = table.variables.map(
    (variable) => own.find((requirement) => requirement.variables.includes(variable))?.at ?? 0,
  );
  patterns.splice(Math.max(0, ...places), 0, table);
}
