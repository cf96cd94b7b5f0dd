import { MIB } from './limits.js';

/**
 * `invalid`: the query is wrong. `refused`: it asks for what is not offered. `too-large`: it, its result or its
 * need of memory passes a limit. `busy` and `unavailable`: the engine cannot take it now. `remote`: a SERVICE or the publisher's store failed.
 */
export type QueryFault =
  'invalid' | 'refused' | 'too-large' | 'not-acceptable' | 'timeout' | 'busy' | 'unavailable' | 'remote';

export interface Position {
  line: number;
  column: number;
}

export class QueryError extends Error {
  override name = 'QueryError';
  readonly fault: QueryFault;
  readonly position: Position | undefined;

  constructor(fault: QueryFault, message: string, position?: Position) {
    super(message);
    this.fault = fault;
    this.position = position;
  }
}

/** The columns cannot answer a query, and its worker has no store of every triple. The message says why they cannot. */
export class StoreNeeded extends Error {
  override name = 'StoreNeeded';
}

export function tooLargeForColumns({ message }: StoreNeeded): QueryError {
  return new QueryError(
    'too-large',
    `The query cannot be answered over so many fields: ${message}. Narrow it with a further condition, or with a LIMIT in a subquery. The publisher can also install native Oxigraph, which has no such limit.`,
  );
}

export function seasonsTooLarge({ message }: StoreNeeded): QueryError {
  return new QueryError(
    'too-large',
    `The query cannot be answered over whole seasons: ${message}. Narrow it with a further condition, or with a LIMIT in a subquery. The publisher can also serve with --no-columns, which has no such limit.`,
  );
}

export function seasonsNotHeld(isRemote: boolean): QueryError {
  const why = isRemote
    ? 'Its store has not been filled by "fieldgraph sync"'
    : 'Only the columns have them at this size, and those cannot answer it';
  return new QueryError(
    'refused',
    `This endpoint cannot answer the query over whole seasons. ${why}. Each field's crop in each season is under fg:cultivation.`,
  );
}

export function syntaxError(position: Position, problem: string): QueryError {
  return new QueryError(
    'invalid',
    `Syntax error at line ${position.line}, column ${position.column}: ${problem}.`,
    position,
  );
}

export function resultTooLarge(maxBytes: number): QueryError {
  return new QueryError(
    'too-large',
    `The result is larger than ${maxBytes / MIB} MiB. Add a LIMIT, or download a dump.`,
  );
}

export function notForXml(what: string): QueryError {
  return new QueryError('invalid', `The result has ${what}, which XML cannot hold. Ask for another format.`);
}

export function outOfMemory(): QueryError {
  return new QueryError(
    'too-large',
    'The query or its result needs more memory than it may have. Simplify it, add a LIMIT, or download a dump.',
  );
}

export function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n');
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

export const UPDATES_REFUSED =
  'This endpoint is read-only and takes no updates. Change the data with "fieldgraph ingest".';
