// The operators and functions that Oxigraph gets wrong for some values, each with an expression that is right for all.
// Most try Oxigraph's own first, so that they cost little.
import { xsd } from '../../../../rdf/namespaces.js';
import { quoted } from '../../../../rdf/write/ntriples.js';
import { type Call, callOf, type Expr } from '../../../model/query.js';
import { type Share, template } from '../../../model/template.js';
import { FALSE, iriTerm, isConstant, literalTerm, numberIn, TRUE } from '../../../terms.js';
import { isNumber, kindOf, mayBeNumber } from './kinds.js';
import { inRustSyntax, replacementFor } from './regular-expressions.js';

/** `filters` says that having no value is as good as being false. Undefined leaves the call as it is. */
type Mended = (call: Call, share: Share, filters: boolean) => Expr | undefined;

/**
 * A decimal has 18 places. A product that needs more has no value, nor has one of a zero and a fraction. This takes
 * both factors apart at the point, and scales the fractions up so that their product fits.
 */
const product = template(`COALESCE(?a * ?b,
  IF(FLOOR(?a) = 0, ?b - ?b, FLOOR(?a) * ?b) + COALESCE((?a - FLOOR(?a)) * FLOOR(?b), 0.0)
  + COALESCE(((?a - FLOOR(?a)) * 1000000000) * ((?b - FLOOR(?b)) * 1000000000) / 1000000000000000000, 0))`);

/**
 * A quotient has no value if the dividend is zero or over 170, and the divisor has many places. This takes the whole
 * part from doubles, and divides what remains after scaling it down.
 */
const WHOLE = 'FLOOR(xsd:decimal(?a * 1e0 / ?b) + 0.5)';
const quotient = template(`COALESCE(?a / ?b,
  ${WHOLE} + COALESCE((?a - COALESCE(${WHOLE} * ?b, 0)) / CEIL(ABS(?b)) / (?b / CEIL(ABS(?b))), 0))`);

/** The optimiser may swap the operands of a sum, and a duration plus a date has no value. */
const sum = template('COALESCE(?a + ?b, ?a - -?b, ?b - -?a)');

/** Below zero it rounds -2.55 to -2, and -2.5e0 to -3. */
const rounded = template('COALESCE(IF(?a < 0, IF(?a - FLOOR(?a) < 0.5, FLOOR(?a), CEIL(?a)), ROUND(?a)), ROUND(?a))');

/** A double is cast by multiplying it by 10¹⁸, which makes 20,102 of 20,103. Its text is exact. */
const integer = template(`COALESCE(
  IF(isNumeric(?a), xsd:integer(STRBEFORE(CONCAT(STR(?a), "."), ".")), xsd:integer(?a)),
  IF(DATATYPE(?a) = xsd:string, xsd:integer(REPLACE(?a, "^\\\\s+|\\\\s+$", "", "")), 1 / 0))`);

/** Likewise, and a text with more than 18 places is not read. */
const decimal = template(`COALESCE(IF(isNumeric(?a), xsd:decimal(STR(?a)), xsd:decimal(?a)),
  IF(DATATYPE(?a) IN (xsd:string, xsd:decimal, xsd:double, xsd:float),
    xsd:decimal(REPLACE(STR(?a), "^\\\\s+|\\\\s+$|(\\\\.\\\\d{18})\\\\d+", "$1", "")), 1 / 0))`);

/** A cast of a text must pass over the spaces around it. */
const trimmed = template('IF(DATATYPE(?a) = xsd:string, REPLACE(?a, "^\\\\s+|\\\\s+$", "", ""), 1 / 0)');

/** A comparison with NaN has no value, where it is false. */
const unordered = template('IF(isNumeric(?a) && isNumeric(?b), false, 1 / 0)');

/** Of two times that are under 14 hours apart, and have a timezone and none, it cannot be said that they differ. */
const simultaneous = template('IF(isLiteral(?a) && DATATYPE(?a) = DATATYPE(?b), ?a <= ?b && ?a >= ?b, ?a = ?b)');
const TIME = /^"\d{4}-\d\d-\d\d[^"]*"\^\^<http:\/\/www\.w3\.org\/2001\/XMLSchema#date(Time)?>$/;

/** A start before the first character, a length below zero and a number that is no integer give no value. */
const position = template('xsd:integer(STR(FLOOR(?a + 0.5)))');
const firstOf = template('IF(?a < 1, 1, ?a)');
const lengthOf = template('IF(?b < 0 || ?a + ?b < 1, 0, IF(?a < 1, ?a + ?b - 1, ?b))');
const TO_THE_END = literalTerm('2000000000', xsd('integer'));

/** `BNODE("a")` is the same node in every solution, and has no value unless the text could be its label. */
const SOLUTION = callOf('struuid');
const blankNode = template('BNODE(MD5(CONCAT(?a, IF(LANG(?b) = "", ?b, 1 / 0))))');

/** A text with a language is neither true nor false. */
const truth = template('COALESCE(?a && true, STRLEN(?a) > 0)');

export function asTruth(expr: Expr, share: Share): Expr {
  const kind = kindOf(expr);
  return kind === undefined || kind === 'text' ? truth(share, expr) : expr;
}

function isWhole(expr: Expr, least = -Infinity): boolean {
  return isConstant(expr) && kindOf(expr) === 'integer' && numberIn(expr as string)! >= least;
}

const multiply: Mended = ({ args }, share) => {
  const kinds = args.map(kindOf);
  const safe =
    kinds.includes('float') || kinds.every((kind) => kind === 'integer') || args.some((arg) => isWhole(arg, 1));
  return safe ? undefined : product(share, ...args);
};

const divide: Mended = ({ args }, share) => {
  const kinds = args.map(kindOf);
  return kinds.includes('float') || kinds.every((kind) => kind === 'integer') ? undefined : quotient(share, ...args);
};

const compare: Mended = ({ op, args }, share, filters) => {
  const kinds = args.map(kindOf);
  const mayBeNaN = kinds.map((kind) => kind === undefined || kind === 'float' || kind === 'number');
  if (!kinds.every(mayBeNumber) || !mayBeNaN.includes(true)) return undefined;
  // It takes NaN to be at most NaN.
  const reflexive =
    op.endsWith('=') &&
    args.every((arg, i) => mayBeNaN[i] && !(isConstant(arg) && numberIn(arg as string) !== undefined));
  if (filters && !reflexive) return undefined;
  const [a, b] = args.map(share) as [Expr, Expr];
  const compared = reflexive ? callOf('if', callOf(op, a, b), callOf('=', a, a), FALSE) : callOf(op, a, b);
  return callOf('coalesce', compared, unordered(share, a, b));
};

const equate: Mended = ({ op, args }, share) => {
  const at = args.findIndex((arg) => typeof arg === 'string' && TIME.test(arg));
  const same = at < 0 ? undefined : simultaneous(share, args[1 - at]!, args[at]!);
  return same && op === '!=' ? callOf('!', same) : same;
};

const cast: Mended = ({ op, args: [arg] }, share) => {
  const kind = kindOf(arg!);
  if (kind !== undefined && kind !== 'string' && kind !== 'text') return undefined;
  const value = share(arg!);
  return callOf('coalesce', callOf(op, value), callOf(op, trimmed(share, value)));
};

const substring: Mended = ({ args: [text, start, length = TO_THE_END] }, share) => {
  if (isWhole(start!, 1) && isWhole(length, 0)) return callOf('substr', text!, start!, length);
  const [from, count] = [start!, length].map((arg) => share(kindOf(arg) === 'integer' ? arg : position(share, arg)));
  return callOf('substr', text!, firstOf(share, from!), lengthOf(share, from!, count!));
};

/** Without its flags a call is parsed twice, which doubles the time at each level of nesting. */
const NO_FLAGS = quoted('');

const replace: Mended = ({ args: [text, pattern, replacement, flags = NO_FLAGS] }) =>
  callOf('replace', text!, inRustSyntax(pattern!, flags), replacementFor(replacement!, pattern!, flags), flags);

const member =
  (verdict: string): Mended =>
  ({ args }) =>
    // With an empty list it tests whether the value is true.
    args.length === 1 ? verdict : undefined;

const castTo = (name: string): string => iriTerm(xsd(name));

export const OPERATORS = new Map<string, Mended>([
  ['*', multiply],
  ['/', divide],
  ['+', ({ args }, share) => (args.map(kindOf).some(isNumber) ? undefined : sum(share, ...args))],
  ...['<', '>', '<=', '>='].map((op): [string, Mended] => [op, compare]),
  ['=', equate],
  ['!=', equate],
  ['in', member(FALSE)],
  ['notin', member(TRUE)],
  ['round', ({ args }, share) => rounded(share, ...args)],
  [castTo('integer'), ({ args }, share) => integer(share, ...args)],
  [castTo('decimal'), ({ args }, share) => decimal(share, ...args)],
  ...['double', 'float', 'boolean', 'dateTime'].map((name): [string, Mended] => [castTo(name), cast]),
  ['substr', substring],
  ['replace', replace],
  [
    'regex',
    ({ args: [text, pattern, flags = NO_FLAGS] }) => callOf('regex', text!, inRustSyntax(pattern!, flags), flags),
  ],
  ['bnode', ({ args: [label] }, share) => label && blankNode(share, share(SOLUTION), label)],
  // A filter with no variable is moved to the first pattern, and a list repeats what stands before IN.
  ['rand', (call, share) => share({ ...call })],
]);
