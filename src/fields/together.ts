/** A column's values as text, row by row. Null is no value. */
export type Cells = (string | null)[];

export function distinctOf(cells: Cells): string[] {
  return [...new Set(cells)].filter((cell) => cell !== null);
}

/** The share of the items that pass the test, or 0 of none. */
export function shareOf<T>(items: T[], test: (item: T) => unknown): number {
  return items.filter(test).length / (items.length || 1);
}

/**
 * Whether a row's value in one column tells its value in the other. Only the rows that repeat a value can show that, and
 * a few of them may differ, as a name that is spelt in two ways does.
 */
export function determines(one: Cells, other: Cells): boolean {
  const counts = new Map<string, Map<string, number>>();
  let rows = 0;
  for (const [row, key] of one.entries()) {
    const value = other[row];
    if (key === null || value == null) continue;
    const seen = counts.get(key) ?? counts.set(key, new Map()).get(key)!;
    seen.set(value, (seen.get(value) ?? 0) + 1);
    rows++;
  }
  // Each value counts alike, or one that most rows have would settle it.
  const kept = [...counts.values()].map((seen) => {
    const all = [...seen.values()];
    const total = all.reduce((sum, count) => sum + count);
    return total > 1 ? (all.reduce((most, count) => Math.max(most, count)) - 1) / (total - 1) : undefined;
  });
  const repeated = kept.filter((share) => share !== undefined);
  return rows > 0 && repeated.reduce((sum, share) => sum + share, 0) >= 0.9 * repeated.length;
}

/** Whether two columns are a code and its name: each tells the other, and they are filled in much the same rows. */
export function goTogether(one: Cells, other: Cells): boolean {
  const both = one.filter((cell, row) => cell !== null && other[row] !== null).length;
  const either = one.filter((cell, row) => cell !== null || other[row] !== null).length;
  return both >= 0.7 * either && determines(one, other) && determines(other, one);
}
