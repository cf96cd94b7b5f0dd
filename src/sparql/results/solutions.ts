import type { ResultTerm } from '../request.js';

/** The values of a row, by the names of their variables without the question mark. */
export type Binding = Map<string, ResultTerm>;

/** Some rows of a result, or the answer to an ASK. */
export interface Solutions {
  vars: string[];
  bindings: Binding[];
  boolean?: boolean | undefined;
  /** In the last piece: how many rows the whole has, where the server says so, as QLever does. */
  total?: number;
}
