// What stands for solutions while a query is compiled. `relation.ts` and `scan.ts` work on these.

import type { Sql } from '../../../../sql.js';
import type { Node, Source } from '../facts.js';
import type { Value } from './values.js';

/** One pass over the rows of some sources. Columns may be added to it until the query is written. */
export interface Scan {
  name: Sql;
  sources: Source[];
  /** A value that each source has in its own columns, in its own way. */
  read(valueIn: (source: Source) => Value): Value;
  /** The conditions that it has been given for lists of terms. */
  restrictions: Map<string[], Sql>;
  written(): Sql;
  /** For cultivations that are read from the rows of their fields: the scan of those. */
  parent?: Scan;
  /** See `ownersOf`. */
  owners?: Scan;
}

export interface Binding {
  value: Value;
  /** Every solution binds it. */
  certain: boolean;
  /** It is a node of a scan's row, so that what else is said about it can be read without a join. */
  row?: { scan: Scan; node: Node } | undefined;
  /** A scan whose row has only this value for it. */
  columnOf?: Scan | undefined;
  /** All the values that it may have, if they are few. */
  terms?: string[] | undefined;
}

export interface Relation {
  from: Sql;
  where: Sql[];
  bindings: Map<string, Binding>;
  /** It may give other rows when it is evaluated again, as after a LIMIT or a sum of doubles. */
  unsteady?: boolean | undefined;
  /** It joins patterns that share no variable, and so may have far more rows than the data. */
  isProduct?: boolean | undefined;
  /** DuckDB's threads may give its rows in another order each time. That of a `growing` join may be too many to sort. */
  shuffled?: 'plainly' | 'growing' | undefined;
  /** The keys of the ORDER BY that it comes from. */
  order?: Sql[] | undefined;
  /** How many SELECTs stand inside one another. */
  depth?: number | undefined;
}

/** A relation in a table, whose columns are its variants in their order. */
export interface Stored {
  table: Sql;
  bindings: Map<string, Binding>;
}
