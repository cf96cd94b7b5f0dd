import type { Fresh, Row, Select } from '../../../model/query.js';

/** What the workarounds need to know of one Oxigraph. */
export interface Engine {
  /** Runs a query as it is. */
  rows(query: string): Promise<Row[]>;
  /** Whether a property is known to have only numbers for values, or none. */
  isUniform(property: string): boolean;
}

/** Changes a query in place. */
export type Mend = (select: Select, fresh: Fresh, engine: Engine) => void;
