// Expressions: https://www.w3.org/TR/sparql11-query/#evaluation. An error is NULL, and SQL's logic of three values is SPARQL's.
import { all, any, FALSE, holds, NULL, not, type Sql, sql, TRUE } from '../../../../sql.js';
import { type Call, callOf, type Expr, type Row } from '../../../model/query.js';
import { isPure, variablesIn } from '../../../model/walk.js';
import { describeExpr } from '../../../model/write.js';
import { FALSE as FALSE_TERM, isConstant, isVariable, TRUE as TRUE_TERM } from '../../../terms.js';
import { inOxigraph, inSql, OPERATORS } from './calls.js';
import { type Place, Unsupported } from './compiler.js';
import { matchesIn } from './exists.js';
import { lookedUp } from './look-up.js';
import { effectiveTruth } from './operators/comparisons.js';
import type { Operator } from './operators/operator.js';
import { bindingOf, filtered, newColumns, UNBOUND, valueIn, widened, withBinding } from './relation.js';
import type { Relation } from './solutions.js';
import { constantCell, steadied } from './tables.js';
import { cellIn, chosen, constantOf, either, isBound, truthValue, type Value, verdict } from './values.js';

/** An expression may need further columns and joins, so the relation changes while it is compiled. */
interface Evaluation {
  relation: Relation;
  place: Place;
  /** It may not change the relation. */
  fixed?: boolean;
}

class NeedsMore extends Error {}
class NeedsSteady extends Error {}

/** Longer SQL gets a column. An operator may write its operand several times, which would multiply at each level. */
const MAX_REPEATED = 250;

/** A look-up reads the relation twice. So one that is unsteady goes into a table, and the work starts again. */
async function attempt<T>(
  relation: Relation,
  place: Place,
  work: (evaluation: Evaluation) => Promise<T>,
): Promise<[Relation, T]> {
  const evaluation = { relation, place };
  try {
    const found = await work(evaluation);
    return [evaluation.relation, found];
  } catch (error) {
    if (!(error instanceof NeedsSteady)) throw error;
    if (!relation.unsteady) throw new Unsupported('Oxigraph would have to compute with a random value');
    return attempt(await steadied(relation, place.compiler), place, work);
  }
}

/** The relation with the variable bound to the expression's value. */
export async function extended(relation: Relation, variable: string, expr: Expr, place: Place): Promise<Relation> {
  if (isVariable(expr)) return withBinding(relation, variable, relation.bindings.get(expr as string) ?? UNBOUND);
  const [wider, value] = await attempt(relation, place, (evaluation) => operand(expr, evaluation));
  return withBinding(wider, variable, bindingOf(value));
}

/** A condition in SQL, unless that takes more than the relation's columns. */
export async function nativeTruth(relation: Relation, expr: Expr, place: Place): Promise<Sql | undefined> {
  try {
    return await truthOf(expr, { relation, place, fixed: true });
  } catch (error) {
    if (error instanceof NeedsMore) return undefined;
    throw error;
  }
}

/** Those that SQL decides by itself go first, so that Oxigraph sees only the values that they leave. */
export async function applyFilters(given: Relation, conditions: Expr[], place: Place): Promise<Relation> {
  let relation = given;
  const later: Expr[] = [];
  for (const condition of conditions) {
    const truth = await nativeTruth(given, condition, place);
    if (truth === undefined) later.push(condition);
    else relation = filtered(relation, truth === NO_TRUTH ? FALSE : truth);
  }
  for (const condition of later)
    relation = filtered(...(await attempt(relation, place, (evaluation) => truthOf(condition, evaluation))));
  return relation;
}

function requireChange({ fixed }: Evaluation): void {
  if (fixed) throw new NeedsMore();
}

function inColumn(value: Value, evaluation: Evaluation): Value {
  requireChange(evaluation);
  const columns = newColumns(evaluation.place.compiler);
  const named = columns.addValue(value);
  evaluation.relation = widened(evaluation.relation, columns);
  return named;
}

async function operand(expr: Expr, evaluation: Evaluation): Promise<Value> {
  return shortened(await compiled(expr, evaluation), evaluation);
}

function shortened(value: Value, evaluation: Evaluation): Value {
  const isLong = value.some((variant) => variant.constant === undefined && variant.sql.length > MAX_REPEATED);
  return isLong ? inColumn(value, evaluation) : value;
}

const NO_TRUTH = sql`${NULL}::BOOLEAN`;

async function truthOf(expr: Expr, evaluation: Evaluation): Promise<Sql> {
  const value = await compiled(expr, evaluation);
  const isTruth = value.every(({ kind }) => kind === 'boolean');
  const asked = (term: Expr): Expr => callOf('if', term, TRUE_TERM, FALSE_TERM);
  const [truth] = isTruth
    ? value
    : await strictly(effectiveTruth, asked, [value], `the truth of ${describeExpr(expr)}`, evaluation);
  return truth?.sql ?? NO_TRUTH;
}

async function inTurn<T>(args: Expr[], compile: (arg: Expr) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (const arg of args) results.push(await compile(arg));
  return results;
}

async function compiled(expr: Expr, evaluation: Evaluation): Promise<Value> {
  const { compiler } = evaluation.place;
  if (isVariable(expr)) return valueIn(evaluation.relation, expr as string);
  if (typeof expr === 'string') return [constantOf(await constantCell(expr, compiler))];
  if (isPure(expr) && variablesIn(expr).length === 0) {
    const [term] = await inOxigraph(expr, [], [[]], compiler);
    return term === undefined ? [] : [constantOf(cellIn(term))];
  }
  const form = FORMS.get(expr.op);
  if (form) return form(expr, evaluation);
  const args = await inTurn(expr.args, (arg) => operand(arg, evaluation));
  const asked = (...terms: Expr[]): Expr => ({
    ...expr,
    args: expr.args.map((arg, i) => (isConstant(arg) ? arg : terms[i]!)),
  });
  return strictly(OPERATORS.get(expr.op), asked, args, describeExpr(expr), evaluation);
}

/** `asked` is the same call as Oxigraph gets it, with variables for the arguments. */
async function strictly(
  operator: Operator | undefined,
  asked: (...terms: Expr[]) => Expr,
  args: Value[],
  what: string,
  evaluation: Evaluation,
): Promise<Value> {
  const [value, left] = inSql(operator, args);
  if (left === FALSE) return value;
  requireChange(evaluation);
  const { compiler } = evaluation.place;
  if (evaluation.relation.unsteady) throw new NeedsSteady();
  const variables = args.map((_, i) => `?a${i}`);
  const compute = (rows: Row[]): Promise<Row> => inOxigraph(asked(...variables), variables, rows, compiler);
  const [wider, computed] = await lookedUp(evaluation.relation, args, what, compute, compiler, left);
  evaluation.relation = wider;
  return either([value, computed]);
}

type Form = (call: Call, evaluation: Evaluation) => Promise<Value>;

function connective(connect: (conditions: Sql[]) => Sql): Form {
  return async ({ args }, evaluation) => truthValue(connect(await inTurn(args, (arg) => truthOf(arg, evaluation))));
}

const member: Form = async ({ op, args: [first, ...list] }, evaluation) => {
  const value = await operand(first!, evaluation);
  const items = await inTurn(list, (item) => operand(item, evaluation));
  const tests: Sql[] = [];
  for (const [i, item] of items.entries()) {
    const asked = (a: Expr, b: Expr): Expr => callOf('=', a, isConstant(list[i]) ? list[i]! : b);
    tests.push(
      (await strictly(OPERATORS.get('='), asked, [value, item], `IN for ${describeExpr(first!)}`, evaluation))[0]
        ?.sql ?? NO_TRUTH,
    );
  }
  return truthValue(op === 'in' ? anyEqual(tests) : not(anyEqual(tests)));
};

/** Many comparisons of one column with constants are one look-up in a list. */
function anyEqual(tests: Sql[]): Sql {
  const parts = tests
    .filter((test) => test !== FALSE)
    .map((test) => /^\((\w+) = ('(?:[^']|'')*'(?:::\w+)?)\)$/.exec(test));
  if (parts.length < 4 || !parts.every((part) => part && part[1] === parts[0]![1])) return any(tests);
  return sql`(${parts[0]![1] as Sql} IN (${parts.map((part) => part![2] as Sql)}))`;
}

const test: Form = async (call, evaluation) => {
  const { place } = evaluation;
  const [relation, matches] = await matchesIn(evaluation.relation, call.patterns!, place, (readsTwice) => {
    requireChange(evaluation);
    if (readsTwice && evaluation.relation.unsteady) throw new NeedsSteady();
  });
  evaluation.relation = relation;
  return verdict(call.op === 'exists' ? matches : not(holds(matches)));
};

function drawn(value: Value): Form {
  return async (_, evaluation) => {
    const named = inColumn(value, evaluation);
    evaluation.relation = { ...evaluation.relation, unsteady: true };
    return named;
  };
}

/** What does not simply fail with an argument. */
const FORMS = new Map<string, Form>([
  ['&&', connective(all)],
  ['||', connective(anyEqual)],
  ['!', connective(([condition]) => not(condition!))],
  [
    'bound',
    async ({ args }, { relation }) =>
      verdict(relation.bindings.get(args[0] as string)?.certain ? TRUE : isBound(valueIn(relation, args[0] as string))),
  ],
  [
    'if',
    async ({ args: [condition, ...branches] }, evaluation) => {
      const [truth] = shortened(truthValue(await truthOf(condition!, evaluation)), evaluation);
      const [yes, no] = await inTurn(branches, (branch) => operand(branch, evaluation));
      return chosen([
        [truth!.sql, yes!],
        [not(truth!.sql), no!],
      ]);
    },
  ],
  [
    'coalesce',
    async ({ args }, evaluation) =>
      chosen((await inTurn(args, (arg) => operand(arg, evaluation))).map((value) => [isBound(value), value])),
  ],
  ['in', member],
  ['notin', member],
  ['exists', test],
  ['notexists', test],
  ['rand', drawn([{ kind: 'double', sql: sql`random()`, regular: true, always: true }])],
  ['struuid', drawn([{ kind: 'string', sql: sql`uuid()::VARCHAR`, regular: true, always: true }])],
  ['uuid', drawn([{ kind: 'iri', sql: sql`('urn:uuid:' || uuid())`, regular: true, always: true }])],
  ['bnode', () => Promise.reject(new Unsupported('it makes blank nodes'))],
]);
