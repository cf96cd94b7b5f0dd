import { DECIMAL_PLACES, decimalText } from '../../../../../columns/kinds.js';
import { xsd } from '../../../../../rdf/namespaces.js';
import { onlyIf, type Sql, sql, sqlText } from '../../../../../sql.js';
import { iriTerm } from '../../../../terms.js';
import { literalOf, type Variant } from '../values.js';
import { isForeign, isNumeric, NO_VALUE, type Operator, type Result, result } from './operator.js';

const ONE = literalOf('decimal', `1${'0'.repeat(DECIMAL_PLACES)}`);
const HALF = literalOf('decimal', `5${'0'.repeat(DECIMAL_PLACES - 1)}`);

export function asDouble({ kind, sql: value, constant }: Variant): Sql {
  if (kind === 'double') return value;
  if (constant !== undefined) return literalOf('double', kind === 'decimal' ? decimalText(constant) : constant);
  // Dividing by 10¹⁸ would round twice.
  return kind === 'decimal' ? sql`(${value}::VARCHAR || 'e-18')::DOUBLE` : sql`${value}::DOUBLE`;
}

export function asDecimal({ kind, sql: value }: Variant): Sql {
  return kind === 'decimal' ? value : sql`(${value} * ${ONE})`;
}

/** Numbers in the widest of their types. */
export function promoted(numbers: Variant[]): ['integer' | 'decimal' | 'double', Sql[]] {
  if (numbers.some(({ kind }) => kind === 'double')) return ['double', numbers.map(asDouble)];
  if (numbers.some(({ kind }) => kind === 'decimal')) return ['decimal', numbers.map(asDecimal)];
  return ['integer', numbers.map((number) => number.sql)];
}

/** A result that is too large has no value. */
function checked(kind: 'integer' | 'decimal', value: Sql): Result {
  return result(kind, sql`TRY(${value})`, { mayFail: true });
}

/** Dates and durations can be added too. */
function numeric(operator: Operator): Operator {
  return (...args) => {
    if (args.every(isNumeric)) return operator(...args);
    return args.some(isForeign) || args.every(({ kind }) => kind[0] === '^') ? undefined : NO_VALUE;
  };
}

function isPositive({ constant }: Variant): boolean {
  return Number(constant) > 0 && Number(constant) < Infinity;
}

function additive(sign: Sql): Operator {
  return numeric((a, b) => {
    const [kind, [x, y]] = promoted([a, b]);
    const value = sql`(${x!} ${sign} ${y!})`;
    return kind === 'double' ? result(kind, value) : checked(kind, value);
  });
}

function scaled(sign: Sql, a: Variant, b: Variant): Result {
  const regular = (a.regular || a.kind !== 'double') && isPositive(b);
  return result('double', sql`(${asDouble(a)} ${sign} ${asDouble(b)})`, { regular });
}

const multiply = numeric((a, b) => {
  const [kind] = promoted([a, b]);
  if (kind === 'double') return scaled(sql`*`, a, b);
  return a.kind === 'decimal' && b.kind === 'decimal' ? undefined : checked(kind, sql`${a.sql} * ${b.sql}`);
});

export const divide = numeric((a, b) => {
  if (promoted([a, b])[0] === 'double') return scaled(sql`/`, a, b);
  // A division by zero is NULL.
  return b.kind === 'integer' ? checked('decimal', sql`${asDecimal(a)} // ${b.sql}`) : undefined;
});

function floorOf(decimal: Sql): Sql {
  return sql`(${decimal} - (${decimal} % ${ONE} + ${ONE}) % ${ONE})`;
}

function rounding(double: (value: Sql) => Sql, decimal: (value: Sql) => Sql, keepsZeros = false): Operator {
  return numeric((a) => {
    if (a.kind === 'double') return result('double', double(a.sql), { regular: keepsZeros && a.regular });
    return a.kind === 'integer' ? a : checked('decimal', decimal(a.sql));
  });
}

function unary(write: (value: Sql) => Sql): Operator {
  return numeric((a) =>
    a.kind === 'double' ? result('double', write(a.sql)) : checked(a.kind as 'integer', write(a.sql)),
  );
}

/** A text that SQL and SPARQL read as the same number. */
function parsed(kind: 'integer' | 'double', pattern: string, text: Variant): Result {
  const fits = sql`regexp_full_match(${text.sql}, ${sqlText(pattern)})`;
  const type = kind === 'integer' ? sql`BIGINT` : sql`DOUBLE`;
  return result(kind, onlyIf(fits, sql`TRY_CAST(${text.sql} AS ${type})`), { unless: sql`NOT ${fits}` });
}

const toInteger: Operator = (a) => {
  if (a.kind === 'string') return parsed('integer', '-?[0-9]{1,18}', a);
  if (a.kind === 'integer') return a;
  const whole = a.kind === 'double' ? sql`trunc(${a.sql})` : a.kind === 'decimal' ? sql`${a.sql} // ${ONE}` : undefined;
  return whole && result('integer', sql`TRY_CAST(${whole} AS BIGINT)`, { mayFail: true });
};

const toDouble: Operator = (a) => {
  if (a.kind === 'string') return parsed('double', '-?[0-9]{1,18}([.][0-9]{1,18})?', a);
  return isNumeric(a) ? result('double', asDouble(a), { regular: a.regular || a.kind !== 'double' }) : undefined;
};

/** Between these, SQL writes a double without an exponent, and with at most 18 places. */
export function isPlainDouble(value: Sql): Sql {
  return sql`(abs(${value}) BETWEEN 0.01 AND 1e14)`;
}

const toDecimal: Operator = (a) => {
  if (a.kind !== 'double') return isNumeric(a) ? result('decimal', asDecimal(a)) : undefined;
  const part = (n: number): Sql => sql`split_part(${a.sql}::VARCHAR, '.', ${n})`;
  const count = sql`TRY_CAST(${part(1)} || rpad(${part(2)}, ${DECIMAL_PLACES}, '0') AS HUGEINT)`;
  return result('decimal', onlyIf(isPlainDouble(a.sql), count), { unless: sql`NOT ${isPlainDouble(a.sql)}` });
};

export const NUMBER_OPERATORS: Record<string, Operator> = {
  '+': additive(sql`+`),
  '-': additive(sql`-`),
  '*': multiply,
  '/': divide,
  uplus: numeric((a) => a),
  uminus: unary((value) => sql`(- ${value})`),
  abs: unary((value) => sql`abs(${value})`),
  floor: rounding((value) => sql`floor(${value})`, floorOf, true),
  ceil: rounding(
    (value) => sql`ceil(${value})`,
    (value) => sql`- ${floorOf(sql`(- ${value})`)}`,
  ),
  // A half is rounded up, also below zero.
  round: rounding(
    (value) => sql`CASE WHEN ${value} - floor(${value}) < 0.5 THEN floor(${value}) ELSE ceil(${value}) END`,
    (value) => floorOf(sql`(${value} + ${HALF})`),
  ),
  [iriTerm(xsd('integer'))]: toInteger,
  [iriTerm(xsd('decimal'))]: toDecimal,
  [iriTerm(xsd('double'))]: toDouble,
};
