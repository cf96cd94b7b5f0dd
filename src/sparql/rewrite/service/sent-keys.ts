// Keys are the local values of the variables that a SERVICE shares with the patterns around it. They are sent along
// only to leave out solutions that could not join. Each solution that does come must be one of the pattern's own.
import { DATATYPES } from '../../../rdf/literals.js';
import { callOf, type Pattern, type Row, type Table } from '../../model/query.js';
import { certainIn, inScope, isRandom, isSliced, patternsIn } from '../../model/walk.js';
import { numberIn, readLiteral } from '../../terms.js';
import { isBuiltInService, labelRequestsIn } from './labels.js';

/** How the keys get into the remote pattern. */
export interface Keying {
  variables: string[];
  /** The pattern has no meaning without them, so they are sent however many they are. */
  needed: boolean;
  /** `isFirst` is true for exactly one of the requests. */
  narrowed(keys: Row[], isFirst: boolean): Pattern[];
}

/** It only narrows the pattern after it, so a further row that matches nothing does no harm. */
interface KeyTable extends Table {
  holdsKeys: true;
}

export function isKeyTable(pattern: Pattern): pattern is KeyTable {
  return 'holdsKeys' in pattern;
}

function certain(patterns: Pattern[]): string[] {
  return patterns.flatMap((pattern) =>
    pattern.kind === 'service' && !pattern.silent && !isBuiltInService(pattern)
      ? certain(pattern.patterns)
      : certainIn(pattern),
  );
}

/** The variables that only Blazegraph's services mention, such as the one whose label is wanted. */
export function inputsOf(patterns: Pattern[]): string[] {
  const labels = labelRequestsIn(patterns).map(({ object }) => object);
  const others = [...labels, ...inScope(patterns.filter((pattern) => !isBuiltInService(pattern)))];
  return inScope(patterns).filter((variable) => !others.includes(variable));
}

/** Each request would evaluate such a pattern anew, and might get other solutions. */
function isUnsteady(patterns: Pattern[]): boolean {
  return isRandom(patterns) || patternsIn(patterns).some(isSliced);
}

function byTable(patterns: Pattern[], variables: string[], inputs: string[]): Keying {
  const end = patterns.findIndex(({ kind }) => kind === 'optional' || kind === 'minus' || kind === 'bind');
  const early = [...inputs, ...certain(end < 0 ? patterns : patterns.slice(0, end))];
  // The table stands in the pattern's own group where that means the same, since optimisers and hints go by groups.
  const rest: Pattern[] = variables.every((name) => early.includes(name)) ? patterns : [{ kind: 'group', patterns }];
  const table = (rows: Row[]): KeyTable => ({ kind: 'values', variables, rows, holdsKeys: true });
  return { variables, needed: inputs.length > 0, narrowed: (rows) => [table(rows), ...rest] };
}

/** A table would fill the variable in where the pattern leaves it unbound, once for each key. */
function byFilter(patterns: Pattern[], variable: string): Keying {
  return {
    variables: [variable],
    needed: false,
    narrowed(keys, isFirst) {
      const among = callOf('in', variable, ...keys.map(([key]) => key!));
      const expr = isFirst ? callOf('||', callOf('!', callOf('bound', variable)), among) : among;
      return [
        { kind: 'group', patterns },
        { kind: 'filter', expr },
      ];
    },
  };
}

/** `shared` is the variables whose local values are known. Undefined if the whole pattern must be fetched. */
export function keyingFor(patterns: Pattern[], shared: string[]): Keying | undefined {
  const inputs = inputsOf(patterns).filter((variable) => shared.includes(variable));
  if (shared.length === 0 || (inputs.length === 0 && isUnsteady(patterns))) return undefined;
  const safe = [...inputs, ...certain(patterns)];
  const variables = shared.filter((variable) => safe.includes(variable));
  return variables.length > 0 ? byTable(patterns, variables, inputs) : byFilter(patterns, shared[0]!);
}

/** Virtuoso turns a truth value in a table into an integer, which would then join nothing. */
export function isSendable(term: string): boolean {
  return readLiteral(term)?.datatype !== DATATYPES.boolean;
}

/** Some stores match 1 with 1.0, and would give a solution twice if one request had both. */
export function batchesOf(keys: Row[], size: number): Row[][] {
  const seen = new Map<string, number>();
  const layers: Row[][] = [];
  for (const key of keys) {
    const value = key.map((term) => numberIn(term!) ?? term).join(' ');
    const layer = seen.get(value) ?? 0;
    seen.set(value, layer + 1);
    layers[layer] ??= [];
    layers[layer].push(key);
  }
  return layers.flatMap((layer) =>
    Array.from({ length: Math.ceil(layer.length / size) }, (_, i) => layer.slice(i * size, (i + 1) * size)),
  );
}
