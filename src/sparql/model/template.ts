import { PREFIXES } from '../../rdf/namespaces.js';
import { parseQuery } from '../parse/parse.js';
import { modelOf } from './from-ast.js';
import type { Expr } from './query.js';
import { callsIn, replaceIn } from './walk.js';

/** Gives an expression that has the same value and may be written many times: a variable, if need be. */
export type Share = (expr: Expr) => Expr;

export type Template = (share: Share, ...args: Expr[]) => Expr;

const PARAMETERS = ['?a', '?b'];

/** An expression in SPARQL, to put arguments into for ?a and ?b. In these, `1 / 0` is how to have no value. */
export function template(text: string): Template {
  let body: Expr | undefined;
  let repeated: boolean[];
  return (share, ...args) => {
    if (body === undefined) {
      body = modelOf(parseQuery(`SELECT (${text} AS ?x) {}`, 'urn:x', PREFIXES)).select.projection[0]!.expr!;
      const operands = callsIn(body).flatMap((call) => call.args);
      repeated = PARAMETERS.map((name) => operands.indexOf(name) < operands.lastIndexOf(name));
    }
    const values = args.map((arg, i) => (repeated[i] ? share(arg) : arg));
    return replaceIn(body, (part) => values[PARAMETERS.indexOf(part as string)]);
  };
}

/** For arguments that cost nothing to repeat. */
export const asItIs: Share = (expr) => expr;
