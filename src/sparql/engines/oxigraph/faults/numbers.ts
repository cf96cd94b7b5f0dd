import { xsd } from '../../../../rdf/namespaces.js';
import { QueryError } from '../../../errors.js';
import type { Expr, Select } from '../../../model/query.js';
import { allCalls, patternsIn } from '../../../model/walk.js';
import { describeExpr } from '../../../model/write.js';
import { literalTerm, readLiteral } from '../../../terms.js';

const MAX_INTEGER = 2n ** 63n - 1n;
const MAX_DECIMAL = (2n ** 127n - 1n) / 10n ** 18n;

/** What needs a number's value, and not just its term. */
const COMPUTES = /^([-+*/]|[<>]=?|uminus|uplus|abs|ceil|floor|round|sum|avg|<.*#(integer|decimal|double|float)>)$/;
const LONG = /^"[-+]?[\d.]{19}/;

const WHOLE: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
};

/**
 * An integer has 64 bits, and a decimal 18 places. Oxigraph takes a longer constant for no number at all, so this cuts
 * the places that are too many, as XPath allows, and refuses what is too large.
 */
export function fitNumbers(root: Select): void {
  const calls = allCalls([root]);
  const computed = new Set<Expr>();
  for (const call of calls) {
    if (COMPUTES.test(call.op)) for (const arg of call.args) computed.add(arg);
    if (call.op !== 'str' && call.op !== 'sameterm')
      call.args = call.args.map((arg) => fitted(arg, COMPUTES.test(call.op)));
  }
  for (const call of calls) wholeValueOf(call);
  for (const pattern of patternsIn([root])) {
    if (pattern.kind === 'bind' && computed.has(pattern.variable)) pattern.expr = fitted(pattern.expr, true);
    for (const item of pattern.kind === 'select' ? pattern.projection : [])
      if (item.expr !== undefined && computed.has(item.variable)) item.expr = fitted(item.expr, true);
    if (pattern.kind !== 'values' || !pattern.variables.some((variable) => computed.has(variable))) continue;
    pattern.rows = pattern.rows.map((row) =>
      row.map((term, i) => (term && computed.has(pattern.variables[i]!) ? fitted(term, true) : term)),
    );
  }
}

function tooLarge(expr: Expr, most: bigint): QueryError {
  return new QueryError(
    'invalid',
    `${describeExpr(expr)} is too large to compute with: such numbers end at ${most.toLocaleString('en')}. Write a double, such as 1e19.`,
  );
}

function fitted<E extends Expr>(expr: E, computed: boolean): E | string {
  const literal = typeof expr === 'string' && LONG.test(expr) ? readLiteral(expr) : undefined;
  const most =
    literal?.datatype === xsd('integer') ? MAX_INTEGER : literal?.datatype === xsd('decimal') ? MAX_DECIMAL : 0n;
  const [, whole] = /^[-+]?(\d*)(\.\d*)?$/.exec(literal?.value ?? 'none') ?? [];
  if (!most || whole === undefined) return expr;
  if (computed && BigInt(whole) > most) throw tooLarge(expr, most);
  return literalTerm(literal!.value.replace(/(\.\d{18})\d+/, '$1'), literal!.datatype);
}

/** The value of an expression of constant integers. It is there to refuse one that overflows. */
function wholeValueOf(expr: Expr): bigint | undefined {
  if (typeof expr === 'string') {
    const literal = expr[0] === '"' ? readLiteral(expr) : undefined;
    return literal?.datatype === xsd('integer') && /^[-+]?\d+$/.test(literal.value) ? BigInt(literal.value) : undefined;
  }
  if (!Object.hasOwn(WHOLE, expr.op)) return undefined;
  const b = wholeValueOf(expr.args[1]!);
  const a = b === undefined ? undefined : wholeValueOf(expr.args[0]!);
  if (a === undefined || b === undefined) return undefined;
  const value = WHOLE[expr.op]!(a, b);
  if (value > MAX_INTEGER || value < -MAX_INTEGER - 1n) throw tooLarge(expr, MAX_INTEGER);
  return value;
}
