import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import type { Session } from './session.js';

export interface FailureFacts {
  /** `unreachable`: no answer began. `passing`: it may work later. `refused`: the server will not do it. */
  kind: 'unreachable' | 'passing' | 'refused';
  status?: number | undefined;
  /** How long the server asks to be left alone. */
  pauseMs?: number | undefined;
  /** It shows that there is a service at the URL, or that it has moved. */
  fromService?: boolean | undefined;
  /** Fewer retries than usual are worth it. */
  retries?: number | undefined;
}

/** A request went wrong. The message is a clause, for the caller to say what it was for. */
export class Failure extends InputError {
  readonly facts: FailureFacts;

  constructor(message: string, facts: FailureFacts) {
    super(message);
    this.facts = facts;
  }
}

/** An error that a service gives in its own words. It may be about the request, or about its database just now. */
export function serviceError(text: string, status?: number): Failure {
  const words = text.replace(/\s+/g, ' ').trim().slice(0, 400);
  return new Failure(`the service answers ${JSON.stringify(words)}`, {
    kind: 'refused',
    status,
    fromService: true,
    retries: 2,
  });
}

export const DEFAULT_RETRIES = 5;
const FIRST_PAUSE_MS = 500;
const LONGEST_OWN_PAUSE_MS = 60_000;
const LONGEST_PAUSE_MS = 600_000;

/** Runs `attempt` again after a failure that may pass, with pauses that double. */
export async function retrying<T>(session: Session, attempt: () => Promise<T>, most = Infinity): Promise<T> {
  const { signal, retries = DEFAULT_RETRIES } = session.options;
  for (let tried = 0; ; tried++) {
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof Failure)) throw error;
      const { kind, pauseMs = 0, retries: worthwhile = kind === 'refused' ? 0 : Infinity } = error.facts;
      if (pauseMs > LONGEST_PAUSE_MS) error.message += `, and asks to wait for ${Math.ceil(pauseMs / 60_000)} minutes`;
      if (pauseMs > LONGEST_PAUSE_MS || tried >= Math.min(retries, worthwhile, most)) throw error;
      const pause = Math.max(pauseMs, Math.min(FIRST_PAUSE_MS * 2 ** tried, LONGEST_OWN_PAUSE_MS));
      session.waiting(error.message, pause);
      await sleep(pause, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
}

/** What `work` gives, or undefined if the server fails to give it. */
export async function optional<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error) => (error instanceof Failure ? undefined : Promise.reject(error)));
}
