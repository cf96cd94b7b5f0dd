// Fetches the solutions of a SERVICE, and sends the local values along so that only those which can join come back.
//
//     ?f fg:crop ?c SERVICE <…> { ?c rdfs:label ?name }
//     ?f fg:crop ?c VALUES (?c ?name) { (<wheat> "Wheat") … }
import { type AnswerError, CapError } from '../../engines/remote/answer-error.js';
import { QueryError } from '../../errors.js';
import { type Block, type Pattern, type Row, selectOf, type Table } from '../../model/query.js';
import { inScope } from '../../model/walk.js';
import { binds, componentOf } from '../analysis/requirements.js';
import { MAX_TABLE_ROWS, type Requirement, type Session } from '../glossary.js';
import { labelRequestsIn } from './labels.js';
import { batchesOf, inputsOf, isSendable, type Keying, keyingFor } from './sent-keys.js';

/** Up to so many local values are sent along, a batch at a time. With more, the whole remote pattern is fetched. */
const MAX_SENT = 5000;
const BATCH = 250;

export class ServiceError extends QueryError {
  readonly capped: boolean;

  constructor(endpoint: string, cause: AnswerError) {
    super('remote', `The SERVICE ${endpoint} failed: it ${cause.message}.`);
    this.capped = cause instanceof CapError;
  }
}

export function tooManyRows(endpoint: string): QueryError {
  return new QueryError('too-large', `The SERVICE ${endpoint} gives too many rows. Narrow its pattern.`);
}

/**
 * The label service gives nothing for a variable that reaches it unbound, which would look as if there were no label.
 */
function requireLabelSubjects(patterns: Pattern[], known: Requirement[]): void {
  const inputs = inputsOf(patterns);
  const lost = labelRequestsIn(patterns).find(({ subject }) => inputs.includes(subject) && !binds(known, subject));
  if (!lost) return;
  throw new QueryError(
    'invalid',
    `The label service cannot be given the values of ${lost.subject}. Bind it in every solution, inside the SERVICE or before it.`,
  );
}

/** The local values to send along, and how. Undefined if the whole remote pattern is to be fetched. */
async function keysFor(
  patterns: Pattern[],
  known: Requirement[],
  session: Session,
): Promise<[Keying, Row[]] | undefined> {
  requireLabelSubjects(patterns, known);
  const inputs = inputsOf(patterns).filter((variable) => binds(known, variable));
  const candidates = inScope(patterns).filter((variable) => binds(known, variable));
  // Variables of separate components would be sent as their product, so one is taken unless the pattern needs more.
  const local = componentOf(known, inputs.length > 0 ? inputs : candidates.slice(0, 1));
  let shared = candidates.filter((variable) => inScope(local).includes(variable));
  for (;;) {
    const keying = keyingFor(patterns, shared);
    if (!keying) return undefined;
    const most = keying.needed ? MAX_TABLE_ROWS : MAX_SENT;
    const keys = await session.rows(selectOf(keying.variables, local, { distinct: true, limit: most + 1 }));
    if (keys.length > most && keying.needed)
      throw new QueryError('too-large', `A SERVICE would be sent too many values of ${inputs[0]}. Narrow the query.`);
    if (keys.length > most) return undefined;
    const unfit = keying.variables.filter(
      (name, at) => !inputs.includes(name) && !keys.every((key) => isSendable(key[at]!)),
    );
    if (unfit.length === 0) return [keying, keys];
    shared = shared.filter((variable) => !unfit.includes(variable));
  }
}

/** The answer to each request. A batch whose answer is capped is asked for in halves. */
async function* answersTo(
  [keying, keys]: [Keying, Row[]],
  ask: (patterns: Pattern[]) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  const batches = batchesOf(keys, BATCH);
  let isFirst = true;
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    try {
      yield await ask(keying.narrowed(batch, isFirst));
      isFirst = false;
    } catch (error) {
      if (!(error instanceof ServiceError && error.capped) || batch.length === 1) throw error;
      batches.unshift(batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1));
    }
  }
}

/** The solutions of a SERVICE that can join those of the requirements around it. */
export async function resolveService(
  { name, patterns, silent }: Block,
  known: Requirement[],
  session: Session,
): Promise<Table> {
  const variables = inScope(patterns);
  const keys = await keysFor(patterns, known, session);
  let requests = 0;
  const ask = (asked: Pattern[]): Promise<Row[]> => {
    requests++;
    return session.remoteRows(name!, selectOf(variables, asked));
  };
  let rows: Row[] = [];
  // A solution that matches keys of two batches has come with the first, as often as the pattern has it.
  const earlier = new Set<string>();
  try {
    for await (const answer of keys ? answersTo(keys, ask) : [ask(patterns)]) {
      rows = rows.concat(keys ? answer.filter((row) => !earlier.has(row.join('\t'))) : answer);
      if (rows.length > MAX_TABLE_ROWS) throw tooManyRows(name!);
      for (const row of keys ? answer : []) earlier.add(row.join('\t'));
    }
  } catch (error) {
    if (!silent || !(error instanceof ServiceError)) throw error;
    // The rows that have come are dropped too: https://www.w3.org/TR/sparql11-federated-query/#serviceFailure
    session.note(`${error.message} It is SILENT, so it binds nothing.`);
    return { kind: 'values', variables: [], rows: [[]] };
  }
  session.note(`The SERVICE ${name} gave ${rows.length} rows in ${requests} requests.`);
  return { kind: 'values', variables, rows };
}
