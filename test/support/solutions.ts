// Compares the solutions of two engines.

export type Cell = { kind: string; value: string | number };

/** The rows of SPARQL's JSON results. */
export function cellsIn(text: string): Cell[][] {
  const { head, results } = JSON.parse(text);
  const cell = (name: string, { value = '', datatype = '', type = '', 'xml:lang': language = '' } = {}): Cell => ({
    kind: `${name} ${datatype.replace(/.*#(string)?/, '') || language.toLowerCase() || ''} ${type}`,
    value: /#(integer|decimal|double|float)$/.test(datatype) ? Number(value.replace('INF', 'Infinity')) + 0 : value,
  });
  return results.bindings.map((row) =>
    head.vars.toSorted().flatMap((name) => (row[name] ? cell(name, row[name]) : [])),
  );
}

/** Jena's decimals have 24 places where ours have 18, and doubles are summed in another order. */
function sameCell(a: Cell, b: Cell | undefined) {
  if (a.kind !== b?.kind || typeof a.value === 'string' || Object.is(a.value, b.value))
    return a.kind === b?.kind && Object.is(a.value, b.value);
  const share = a.kind.includes('float') ? 1e-4 : 1e-9;
  return Number.isFinite(a.value) && Math.abs(a.value - Number(b.value)) <= share * Math.max(Math.abs(a.value), 1e-2);
}

/** The rows of each that the other lacks. */
export function differences(ours: Cell[][], theirs: Cell[][], ordered: boolean) {
  const same = (a: Cell[], b: Cell[] = []) => a.length === b.length && a.every((cell, i) => sameCell(cell, b[i]));
  const missing = [...theirs];
  const extra = ours.filter((row) => {
    const at = ordered ? Number(same(row, missing[0])) - 1 : missing.findIndex((other) => same(row, other));
    return at < 0 || !missing.splice(at, 1);
  });
  const shown = (rows: Cell[][]) =>
    rows.slice(0, 2).map((row) => row.map(({ kind, value }) => `${kind.replace(/ +\w+$/, '')}=${value}`).join(', '));
  return extra.length + missing.length === 0 ? undefined : { here: shown(extra), there: shown(missing) };
}
