import { isVariable } from '../terms.js';
import type { Expr, Pattern, Table } from './query.js';

type Rename = (variable: string) => string;

/**
 * A copy that can be changed without changing the pattern, with each variable under the name that `rename` gives it.
 * The rows of tables are shared, since they may be millions, and nothing changes them in place.
 */
export function copyOf<P extends Pattern>(pattern: P, rename: Rename = (variable) => variable): P {
  const term = <T extends string | undefined>(text: T): T => (isVariable(text) ? (rename(text!) as T) : text);
  const expr = (part: Expr): Expr =>
    typeof part === 'string'
      ? term(part)
      : { ...part, args: part.args.map(expr), ...(part.patterns && { patterns: part.patterns.map(copy) }) };
  const item = <I extends { expr?: Expr | undefined; variable?: string | undefined }>(held: I): I => ({
    ...held,
    ...(held.expr !== undefined && { expr: expr(held.expr) }),
    ...(held.variable !== undefined && { variable: term(held.variable) }),
  });
  const table = (held: Table): Table => ({ ...held, variables: held.variables.map(term), matchesOnce: undefined });

  function copy(part: Pattern): Pattern {
    switch (part.kind) {
      case 'triple':
        return { ...part, subject: term(part.subject), predicate: term(part.predicate), object: term(part.object) };
      case 'values':
        return table(part);
      case 'bind':
      case 'filter':
        return item(part);
      case 'union':
        return { ...part, patterns: part.patterns.map(copy) as typeof part.patterns };
      case 'select':
        return {
          ...part,
          projection: part.projection.map(item),
          patterns: part.patterns.map(copy),
          groupBy: part.groupBy.map(item),
          having: part.having.map(expr),
          orderBy: part.orderBy.map(item),
          values: part.values && table(part.values),
        };
      default:
        return { ...part, name: term(part.name), patterns: part.patterns.map(copy) };
    }
  }
  return copy(pattern) as P;
}

export function copiesOf(patterns: Pattern[]): Pattern[] {
  return patterns.map((pattern) => copyOf(pattern));
}

/** How often each variable is written in the pattern, at any depth. */
export function occurrencesIn(pattern: Pattern): Map<string, number> {
  const counts = new Map<string, number>();
  copyOf(pattern, (variable) => {
    counts.set(variable, (counts.get(variable) ?? 0) + 1);
    return variable;
  });
  return counts;
}
