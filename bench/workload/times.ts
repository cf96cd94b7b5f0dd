import type { Result } from '../harness.js';
import type { Answers } from './answers.js';

/** Our time for each question, and how many were refused. `selectiveMs` is the target of the selective ones. */
export function* timesOf(answers: Answers, selectiveMs?: number): Generator<Result> {
  for (const [{ name, selective }, { ms, rows, refusal }] of answers) {
    yield {
      what: `${name}, in ms`,
      detail:
        refusal ??
        (rows.length === 1 ? `1 row${rows[0]!.n ? `, which counts ${rows[0]!.n}` : ''}` : `${rows.length} rows`),
      value: ms,
      ...(selective && selectiveMs !== undefined && { atMost: selectiveMs }),
    };
  }
  const refused = [...answers.values()].filter(({ refusal }) => refusal !== undefined);
  yield { what: 'Questions that were refused', detail: `of ${answers.size}`, value: refused.length, atMost: 0 };
}
