import { DATE, DATE_TIME } from '../../../../../columns/kinds.js';
import { any, FALSE, holds, not, onlyIf, type Sql, sql, TRUE } from '../../../../../sql.js';
import { WKT } from '../shapes.js';
import { constantOf, isThere, sameVariant, type Variant } from '../values.js';
import { promoted } from './numbers.js';
import { isForeign, isNumeric, isText, NO_VALUE, type Operator, type Result, result } from './operator.js';

export function truth(condition: Sql): Result {
  return condition === TRUE || condition === FALSE ? constantOf(['boolean', condition]) : result('boolean', condition);
}

/** A regular date or time as a text that sorts as it does. Its Z would come after the point of a fraction. */
export function inTimeOrder({ kind, sql: value }: Variant): Sql {
  return kind === DATE_TIME ? sql`rtrim(${value}, 'Z')` : value;
}

function compareNumbers(sign: Sql, a: Variant, b: Variant): Result {
  const [, [x, y]] = promoted([a, b]);
  const compared = sql`(${x!} ${sign} ${y!})`;
  // For SQL, NaN is the greatest number. `true > false` is the one pair that is true, and NULL stays NULL.
  const unordered = any(
    [a, b].filter(({ kind, regular }) => kind === 'double' && !regular).map(({ sql: value }) => sql`isnan(${value})`),
  );
  return truth(unordered === FALSE ? compared : sql`(${compared} > ${unordered})`);
}

function ordering(sign: Sql): Operator {
  return (a, b) => {
    if (isNumeric(a) && isNumeric(b)) return compareNumbers(sign, a, b);
    if (isForeign(a) || isForeign(b)) return undefined;
    if (a.kind !== b.kind) return [a, b].every(isOpaque) ? undefined : NO_VALUE;
    // IRIs have no order. Oxigraph still finds one equal to itself, as an extension of the operators may.
    if (a.kind === 'iri')
      return result('boolean', onlyIf(sameVariant(a, b), sign.endsWith('=') ? TRUE : FALSE), { mayFail: true });
    const isOrdered = isText(a) || a.kind === DATE || a.kind === DATE_TIME;
    return isOrdered ? truth(sql`(${inTimeOrder(a)} ${sign} ${inTimeOrder(b)})`) : undefined;
  };
}

/** Of a datatype whose values SPARQL does not know. */
function isOpaque({ kind, regular }: Variant): boolean {
  return kind === 'shape' || (kind[0] === '^' && !regular);
}

const sameTerm: Operator = (a, b) => {
  const isWkt = ({ kind }: Variant): boolean => kind === 'shape' || kind === WKT;
  if (isWkt(a) && isWkt(b) && (a.kind === 'shape' || b.kind === 'shape')) return undefined;
  const same = sameVariant(a, b);
  // Two IRIs whose starts differ may be compared as NULL.
  const mayBeNull = same.includes('starts_with(');
  return truth(mayBeNull ? sql`CASE WHEN ${isThere(a)} AND ${isThere(b)} THEN ${holds(same)} END` : same);
};

const equal: Operator = (a, b) => {
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(sql`=`, a, b);
  const isSettled = [a, b].some(({ kind }) => kind === 'iri' || kind[0] === '@') || ![a, b].some(isOpaque);
  if (isSettled) return sameTerm(a, b);
  // Of such literals only one thing is known: that a term equals itself.
  const same = isForeign(a) || isForeign(b) ? undefined : sameTerm(a, b);
  if (typeof same !== 'object') return same;
  return same.sql === FALSE ? NO_VALUE : result('boolean', onlyIf(same.sql, TRUE), { mayFail: true });
};

const unequal: Operator = (a, b) => {
  const found = equal(a, b);
  return typeof found === 'object' ? { ...truth(not(found.sql)), mayFail: found.mayFail ?? false } : found;
};

/** https://www.w3.org/TR/sparql11-query/#ebv */
export const effectiveTruth: Operator = (a) => {
  if (a.kind === 'boolean') return a;
  if (isText(a)) return truth(sql`(${a.sql} <> '')`);
  if (isNumeric(a))
    return truth(a.kind === 'double' ? sql`(${a.sql} <> 0 AND NOT isnan(${a.sql}))` : sql`(${a.sql} <> 0)`);
  return isForeign(a) ? undefined : NO_VALUE;
};

const isKind =
  (test: (variant: Variant) => boolean): Operator =>
  (a) =>
    truth(test(a) ? TRUE : FALSE);

export const COMPARISONS: Record<string, Operator> = {
  '=': equal,
  '!=': unequal,
  '<': ordering(sql`<`),
  '<=': ordering(sql`<=`),
  '>': ordering(sql`>`),
  '>=': ordering(sql`>=`),
  sameterm: sameTerm,
  isiri: isKind(({ kind }) => kind === 'iri'),
  isuri: isKind(({ kind }) => kind === 'iri'),
  isliteral: isKind(({ kind }) => kind !== 'iri'),
  // No graph has a blank node, and BNODE is left to Oxigraph with all that it stands in.
  isblank: isKind(() => false),
  isnumeric: (a) => (isForeign(a) ? undefined : isKind(isNumeric)(a)),
};
