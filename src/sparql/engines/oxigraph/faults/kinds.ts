import { xsd } from '../../../../rdf/namespaces.js';
import type { Expr } from '../../../model/query.js';
import { iriTerm, isVariable, readLiteral } from '../../../terms.js';

/**
 * What an expression gives if it has a value, as far as its text tells. `float` is a double too, `number` is any of
 * the three before it, and `other` is an IRI, a date or anything else that no other kind covers.
 */
export type Kind = 'integer' | 'decimal' | 'float' | 'number' | 'boolean' | 'string' | 'text' | 'other' | undefined;

const DATATYPES: Record<string, Kind> = {
  [xsd('integer')]: 'integer',
  [xsd('decimal')]: 'decimal',
  [xsd('double')]: 'float',
  [xsd('float')]: 'float',
  [xsd('boolean')]: 'boolean',
  [xsd('string')]: 'string',
  [xsd('date')]: 'other',
  [xsd('dateTime')]: 'other',
};

const NAMES: [Kind, string][] = [
  ['integer', 'count strlen year month day hours minutes'],
  ['decimal', 'seconds'],
  ['float', 'rand'],
  ['boolean', '|| && ! = != < > <= >= in notin exists notexists bound sameterm regex langmatches'],
  ['boolean', 'isiri isuri isblank isliteral isnumeric contains strstarts strends'],
  ['string', 'str lang tz encode_for_uri struuid md5 sha1 sha256 sha384 sha512'],
  ['text', 'concat substr replace ucase lcase strbefore strafter strlang group_concat'],
  ['other', 'iri uri bnode uuid datatype now'],
];

const RESULTS = new Map<string, Kind>([
  ...NAMES.flatMap(([kind, names]) => names.split(' ').map((name): [string, Kind] => [name, kind])),
  ...Object.entries(DATATYPES).map(([datatype, kind]): [string, Kind] => [iriTerm(datatype), kind]),
]);

export function isNumber(kind: Kind): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float' || kind === 'number';
}

export function mayBeNumber(kind: Kind): boolean {
  return kind === undefined || isNumber(kind);
}

export function kindOf(expr: Expr): Kind {
  if (typeof expr !== 'string') return RESULTS.get(expr.op) ?? resultOf(expr.op, expr.args);
  if (isVariable(expr)) return undefined;
  const literal = readLiteral(expr);
  return !literal ? 'other' : literal.language ? 'text' : DATATYPES[literal.datatype];
}

function resultOf(op: string, args: Expr[]): Kind {
  switch (op) {
    case '+':
    case '-':
    case '*':
    case '/':
      return arithmeticOf(op, args.map(kindOf));
    case 'abs':
    case 'ceil':
    case 'floor':
    case 'round':
      return kindOf(args[0]!) ?? 'number';
    case 'uminus':
    case 'uplus':
    case 'min':
    case 'max':
    case 'sample':
      return kindOf(args[0]!);
    // Those of an empty group are the integer 0.
    case 'sum':
    case 'avg':
      return op === 'sum' && kindOf(args[0]!) === 'integer' ? 'integer' : 'number';
    case 'if':
    case 'coalesce':
      return common(args.slice(op === 'if' ? 1 : 0).map(kindOf));
    default:
      return undefined;
  }
}

function arithmeticOf(op: string, kinds: Kind[]): Kind {
  if (kinds.includes('float')) return 'float';
  if (kinds.every((kind) => kind === 'integer')) return op === '/' ? 'decimal' : 'integer';
  if (kinds.every((kind) => kind === 'integer' || kind === 'decimal')) return 'decimal';
  // Dates and durations can be added and subtracted too.
  return op === '*' || op === '/' || kinds.some(isNumber) ? 'number' : undefined;
}

function common(kinds: Kind[]): Kind {
  if (kinds.every((kind) => kind === kinds[0])) return kinds[0];
  return kinds.every(isNumber) ? 'number' : undefined;
}
