import { RowError } from '../../../errors.js';
import { call, orUnbound } from '../../functions/call.js';
import { GEO_FUNCTIONS, type Result } from '../../functions/geosparql.js';
import { type Expr, type Pattern, type Row, selectOf } from '../../model/query.js';
import { isGeoCall, variablesIn } from '../../model/walk.js';
import { isVariable, numberIn, readLiteral } from '../../terms.js';
import { rowsUpTo } from '../analysis/counts.js';
import { anchorFor } from '../analysis/requirements.js';
import type { Requirement, Session } from '../glossary.js';

/** The values of an expression's leaves: the parts of it that the engine evaluates. */
export type Leaves = Map<Expr, Result | undefined>;

const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '=': (a, b) => a === b,
};

export function numberOf(value: Result): number | undefined {
  return typeof value === 'number' ? value : typeof value === 'string' ? numberIn(value) : undefined;
}

/** Evaluates GeoSPARQL calls, and the comparisons and logic that `conditions.ts` lets through. Throws RowError. */
export function evaluate(expr: Expr, leaves: Leaves): Result {
  if (leaves.has(expr)) return leaves.get(expr) ?? fail();
  if (typeof expr === 'string') return expr;
  const { op, args } = expr;
  if (op === '&&' || op === '||') {
    const values = args.map((arg) => orUnbound(() => evaluate(arg, leaves)));
    return values.includes(op === '||') ? op === '||' : values.includes(undefined) ? fail() : op === '&&';
  }
  const values = args.map((arg) => evaluate(arg, leaves));
  if (op === '!') return !values[0];
  const definition = GEO_FUNCTIONS.get(op);
  if (definition) return call(definition, values);
  const [a, b] = values.map((value) => numberOf(value) ?? fail());
  return COMPARISONS[op]!(a!, b!);
}

export function isTrue(expr: Expr): boolean {
  return (
    typeof expr === 'string' && /^(true|1)$/.test(readLiteral(expr)?.value ?? '') && /^true$|#boolean>$/.test(expr)
  );
}

function fail(): never {
  throw new RowError('an argument has no value');
}

/** The arguments of nested GeoSPARQL calls that are no such calls themselves, and no constants. */
export function leavesOf(expr: Expr): Expr[] {
  if (typeof expr === 'string') return isVariable(expr) ? [expr] : [];
  return isGeoCall(expr) ? [...new Set(expr.args.flatMap(leavesOf))] : [expr];
}

export interface Sample {
  /** The values of the key's variables. */
  key: Row;
  /** Reads the leaves' values, which may be long. */
  leaves(): Leaves;
}

/** Asks the engine for the distinct values of some leaves. */
export interface Probe {
  /** Variables whose values decide those of the leaves. A geometry's IRI stands for its literal where it can. */
  key: string[];
  /** Undefined if there are more than `limit`. */
  run(patterns: Pattern[], limit: number): Promise<Sample[] | undefined>;
}

/** `requirements` must bind the variables of the leaves, unless `key` is given: then it must decide them. */
export function probeFor(leaves: Expr[], requirements: Requirement[], session: Session, key?: string): Probe {
  const { index } = session;
  const standIn = (variable: Expr): string | undefined => {
    const anchor = typeof variable === 'string' ? anchorFor(requirements, variable) : undefined;
    return anchor && index.isFunctional(anchor.properties) ? anchor.subject : undefined;
  };
  const keys = key ? [key] : [...new Set(leaves.flatMap(variablesIn).map((variable) => standIn(variable) ?? variable))];
  const columns = leaves.map((leaf) => standIn(leaf) ?? (typeof leaf === 'string' ? leaf : session.fresh()));
  const variables = [...new Set([...keys, ...columns])];
  const computed = leaves.flatMap((expr, i): Pattern[] =>
    typeof expr === 'string' ? [] : [{ kind: 'bind', expr, variable: columns[i]! }],
  );
  const leavesIn = (row: Row): Leaves => {
    const values = leaves.map((leaf, i): [Expr, Result | undefined] => {
      const term = row[variables.indexOf(columns[i]!)];
      return [
        leaf,
        term && standIn(leaf)
          ? index.entriesOf(term, anchorFor(requirements, leaf as string)!.properties)[0]?.value
          : term,
      ];
    });
    return new Map(values);
  };
  return {
    key: keys,
    async run(patterns, limit) {
      const where: Pattern[] = computed.length > 0 ? [{ kind: 'group', patterns }, ...computed] : patterns;
      const rows =
        leaves.length === 0 ? [[]] : await rowsUpTo(limit, selectOf(variables, where, { distinct: true }), session);
      return rows?.map((row: Row) => ({ key: row.slice(0, keys.length), leaves: () => leavesIn(row) }));
    },
  };
}
