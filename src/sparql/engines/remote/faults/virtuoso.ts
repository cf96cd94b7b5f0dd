// What Virtuoso 7.2 gets wrong, as a store and as a SERVICE. Other servers are not given these changes.
import type { IncomingMessage } from 'node:http';
import { PREFIXES } from '../../../../rdf/namespaces.js';
import { quoted } from '../../../../rdf/write/ntriples.js';
import { copyOf } from '../../../model/copy.js';
import {
  type Call,
  callOf,
  type Expr,
  HIDDEN,
  type Pattern,
  type Row,
  type Select,
  selectOf,
  type Table,
} from '../../../model/query.js';
import { callsIn, expressionsOf, patternsIn } from '../../../model/walk.js';
import type { ResultTerm } from '../../../request.js';
import type { Solutions } from '../../../results/solutions.js';
import { isKeyTable } from '../../../rewrite/service/sent-keys.js';
import { isVariable, readLiteral } from '../../../terms.js';
import { mendGeometries, STAND_INS, WKT } from './virtuoso-geometries.js';

const { xsd } = PREFIXES;
/** Before a variable's name, it names the column with all the digits of that variable's numbers. */
const DIGITS = `${HIDDEN.slice(1)}digits_`;

const TESTS = new Set(
  `|| && ! = != < > <= >= in notin exists notexists bound sameterm isiri isuri isblank isliteral isnumeric
  regex contains strstarts strends langmatches`.split(/\s+/),
);

export function isVirtuoso({ headers }: IncomingMessage): boolean {
  return /^Virtuoso\b/.test(String(headers.server)) || 'x-sparql-default-graph' in headers;
}

/**
 * With `timeout` in its address it gives what it has found after so many milliseconds. It does not say so if it went on
 * to another branch of a UNION, which leaves only the clock to tell by.
 */
export function mayBeInterrupted(url: string, tookMs: number): boolean {
  const timeout = Number(new URL(url).searchParams.get('timeout'));
  return timeout >= 1000 && tookMs >= timeout;
}

function isTruthValue(expr: Expr): boolean {
  if (typeof expr === 'string') return readLiteral(expr)?.datatype === `${xsd}boolean`;
  return expr.op === 'if' ? expr.args.slice(1).every(isTruthValue) : TESTS.has(expr.op);
}

/** A truth value that it has computed is 1 or 0, unless it is cast. */
function asBoolean(expr: Expr): Expr {
  return callOf(`<${xsd}boolean>`, expr);
}

/** Outside a FILTER, `||` and `&&` take a variable that is false for true. */
function testOperands(call: Call): void {
  if (call.op === '||' || call.op === '&&')
    call.args = call.args.map((arg) => (isVariable(arg) ? callOf('if', arg, '1', '0') : arg));
}

function spellChoices(call: Call): void {
  if (call.op === 'in')
    call.args = call.args.flatMap((arg, at): Expr[] => (at > 0 && typeof arg === 'string' ? spellingsOf(arg) : [arg]));
}

/** It holds "a" and "a"^^xsd:string to be different terms, so a value that is looked for is sent in both spellings. */
function spellingsOf(term: string): string[] {
  const literal = readLiteral(term);
  if (literal?.datatype !== `${xsd}string`) return [term];
  return [quoted(literal.value), `${quoted(literal.value)}^^<${xsd}string>`];
}

function spellingsOfRow([first, ...others]: Row): Row[] {
  if (first === undefined) return [[]];
  return spellingsOf(first).flatMap((term) => spellingsOfRow(others).map((rest) => [term, ...rest]));
}

/** A path of any length cannot start from a table, but it can from a subquery. */
function mendedKeys(pattern: Pattern): Pattern {
  if (!isKeyTable(pattern)) return pattern;
  const { variables, rows } = pattern;
  return selectOf(variables, [{ kind: 'values', variables, rows: rows.flatMap(spellingsOfRow) }]);
}

/** A truth value in a table comes out as 1 or 0 too. */
function castTruthColumns(table: Table): void {
  const isTruth = table.variables.map((_, at) => table.rows.every((row) => row[at] && isTruthValue(row[at])));
  if (!isTruth.includes(true)) return;
  const variables = table.variables.map((name, at) => (isTruth[at] ? `${HIDDEN}truth_${name.slice(1)}` : name));
  const projection = table.variables.map((variable, at) =>
    isTruth[at] ? { variable, expr: asBoolean(variables[at]!) } : { variable },
  );
  Object.assign(table, selectOf([], [{ kind: 'values', variables, rows: table.rows }], { projection }));
}

/** The same question in words that Virtuoso answers rightly. Its answer must go through `readFromVirtuoso`. */
export function askedOfVirtuoso(original: Select): Select {
  const select = copyOf(original);
  mendGeometries(select);
  select.patterns = select.patterns.map(mendedKeys);
  for (const pattern of patternsIn([select])) {
    if (pattern.kind === 'values') castTruthColumns(pattern);
    for (const call of expressionsOf(pattern).flatMap(callsIn)) {
      spellChoices(call);
      if (pattern.kind !== 'filter') testOperands(call);
    }
    for (const holder of pattern.kind === 'select' ? pattern.projection : pattern.kind === 'bind' ? [pattern] : [])
      if (holder.expr !== undefined && isTruthValue(holder.expr)) holder.expr = asBoolean(holder.expr);
  }
  // It writes a double with six digits, but STR gives sixteen.
  const digits = select.projection.map(({ variable }) => ({
    variable: `?${DIGITS}${variable.slice(1)}`,
    expr: callOf('if', callOf('isnumeric', variable), callOf('str', variable), '""'),
  }));
  if (digits.length === 0) return select;
  const columns = select.projection.map(({ variable }) => ({ variable }));
  return selectOf([], [select], { projection: [...columns, ...digits] });
}

function mended(term: ResultTerm, digits: string | undefined): ResultTerm {
  switch (term.datatype) {
    case `${xsd}double`:
    case `${xsd}float`:
      return digits && Number.isFinite(Number(digits)) ? { ...term, value: digits } : term;
    case `${xsd}boolean`:
      return { ...term, value: term.value.replace(/^1$/, 'true').replace(/^0$/, 'false') };
    default:
      return STAND_INS.includes(term.datatype!) ? { ...term, datatype: WKT } : term;
  }
}

export function readFromVirtuoso(piece: Solutions): Solutions {
  const vars = piece.vars.filter((name) => !name.startsWith(DIGITS));
  for (const binding of piece.bindings) {
    for (const name of vars) {
      const term = binding.get(name);
      if (term) binding.set(name, mended(term, binding.get(DIGITS + name)?.value));
      binding.delete(DIGITS + name);
    }
  }
  return { ...piece, vars };
}

/** It answers an ASK with a table, which has a row if the answer is yes. */
export function virtuososBoolean({ vars, bindings }: Solutions): boolean | undefined {
  const [name = ''] = vars;
  return name.toUpperCase() === '__ASK_RETVAL' ? bindings.some((row) => row.get(name)?.value === '1') : undefined;
}
